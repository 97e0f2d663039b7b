using System.CommandLine;
using CaptureRig.Compositing;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class CompositeCommand(Terminal terminal)
{
    /// <summary>In the order of <see cref="PorterDuffOperator"/>.</summary>
    private static readonly string[] Operators =
    [
        "clear",
        "src",
        "dst",
        "over",
        "dst-over",
        "in",
        "dst-in",
        "out",
        "dst-out",
        "atop",
        "dst-atop",
        "xor",
        "add",
        "subtract",
        "multiply",
    ];

    private readonly Argument<string[]> layers = Options.Inputs(
        "MATTE",
        "Mattes, shots or cutouts, the nearest first. Each refracts all that is behind it. A folder or a video of them is a clip."
    );
    private readonly LookOptions look = new(
        "The background: a picture, which gives the result its size, a clip, a colour such as white, or none."
    );
    private readonly Option<string[]> at = Options.Repeated(
        "--at",
        "X,Y",
        "Where the centre of the whole matte goes, in background pixels; --foot places the object itself. Once, or once for each layer."
    );
    private readonly Option<string[]> size = Options.Repeated(
        "--size",
        "S",
        "The layer's size; 1, the default, just fits the background. Once, or once for each layer."
    );
    private readonly Option<string[]> side = Options.Repeated(
        "--side",
        "NAME=IMAGE|COLOUR",
        "What one of the matte's side screens shows. By default each continues the background."
    );
    private readonly Option<string> normals = Options.Text(
        "--normals",
        "IMAGE",
        "The first layer's surface normals, to light it anew with --lamp; or a folder of them, by name."
    );
    private readonly Option<string[]> lamp = Options.Repeated(
        "--lamp",
        "X,Y,Z[,STRENGTH]",
        "Where a lamp is: to the right, up, and towards the camera."
    );
    private readonly Option<string> ambient = Options.Text(
        "--ambient",
        "N",
        "With --normals, the light from all around; by default 0."
    );
    private readonly Option<string> combine = Options.Choice(
        "--operator",
        "NAME",
        "How cutouts are combined with what is behind them; by default over.",
        Operators
    );
    private readonly Option<string> output = Options.Out(
        "IMAGE",
        "The result: .png, .jpg, .tif or .exr; of clips, a folder, .mp4, or with alpha .mov or .webm."
    );
    private readonly Option<string> rate = Options.Text(
        "--fps",
        "N",
        "Frames a second. By default the source's, or else 24."
    );
    private readonly Option<string> format = Options.Format();
    private readonly Option<bool> keepLocation = Options.KeepLocation();

    public Command Create()
    {
        var command = new Command("composite", "Put mattes and cutouts over a picture or a colour.")
        {
            layers,
            at,
            size,
            side,
            normals,
            lamp,
            ambient,
            combine,
            output,
            rate,
            format,
            keepLocation,
        };
        command.Validators.Add(result =>
        {
            if (result.GetResult(look.Over) is null && result.GetResult(look.File) is null)
                result.AddError($"Option '{look.Over.Name}' is required.");
        });
        return command.With(look.All).Does(Run);
    }

    private void Run(ParseResult parsed) =>
        terminal.Do(
            DeliverJob.Composite,
            new CompositeRequest
            {
                Layers = parsed.GetRequiredValue(layers),
                Look = look.In(parsed),
                Placements = [.. parsed.GetRequiredValue(layers).Select((_, layer) => PlaceOf(parsed, layer))],
                Operator = (PorterDuffOperator)Array.IndexOf(Operators, parsed.GetValue(combine) ?? "over"),
                Sides = (parsed.GetValue(side) ?? []).Select(SideOf).DistinctBy(given => given.Name).ToDictionary(),
                Normals = parsed.GetValue(normals),
                Lamps = Array.ConvertAll(parsed.GetValue(lamp) ?? [], LampOf),
                Ambient = parsed.Single(ambient),
                FramesPerSecond = parsed.Number(rate),
                KeepLocation = parsed.GetValue(keepLocation),
                Output = parsed.GetRequiredValue(output),
                Format = parsed.FormatOf(format),
            }
        );

    private static (string Name, string Shown) SideOf(string text) =>
        text.Split('=', 2) is [var name, [_, ..] shown]
            ? (name, shown)
            : throw new UsageException(
                $"--side is \"{text}\". Give a screen's name and a picture or a colour, as in left=window.jpg."
            );

    private Vector3 LampOf(string text)
    {
        float[] given = Options.Singles(text, lamp, text.Count(',') == 3 ? 4 : 3);
        var towards = new Vector3(given);
        float strength = given.Length == 4 ? given[3] : 1;
        return towards == default || strength < 0
            ? throw new UsageException(
                $"--lamp is \"{text}\". Give a direction and, if you like, a strength above 0, as in -1,1,1,0.8."
            )
            : Vector3.Normalize(towards) * strength;
    }

    private Placement PlaceOf(ParseResult parsed, int layer) =>
        new(
            ValueFor(parsed, at, layer) is { } place ? new(Options.Singles(place, at, 2)) : null,
            ValueFor(parsed, size, layer) is { } text ? Options.Singles(text, size, 1)[0] : null
        );

    private string? ValueFor(ParseResult parsed, Option<string[]> option, int layer)
    {
        int count = parsed.GetRequiredValue(layers).Length;
        return parsed.GetValue(option) switch
        {
            null or [] => null,
            [var forAll] => forAll,
            var each when each.Length == count => each[layer],
            var given => throw new UsageException(
                $"{option.Name} is given {given.Length} times for {count} layers. Give it once, or once for each."
            ),
        };
    }
}
