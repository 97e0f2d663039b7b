using System.CommandLine;
using CaptureRig.Compositing;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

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
    ];

    /// <summary>Far past any use: pixels from the background's corner, and times its size.</summary>
    private const double Furthest = 1e6;
    private const double Largest = 1000;

    private readonly Argument<string[]> layers = Options.Inputs(
        "MATTE",
        "Mattes or cutouts, the nearest first. Each refracts all that is behind it. A folder gives a folder."
    );
    private readonly Option<string> over = Options.Text(
        "--over",
        "IMAGE",
        "The background, which gives the result its size.",
        required: true
    );
    private readonly Option<string[]> at = Options.Repeated(
        "--at",
        "X,Y",
        "Where the layer's centre goes, in background pixels. Once, or once for each layer."
    );
    private readonly Option<string[]> size = Options.Repeated(
        "--size",
        "S",
        "The layer's size; 1, the default, just fits the background. Once, or once for each layer."
    );
    private readonly Option<string> combine = Options.Choice(
        "--operator",
        "NAME",
        "The Porter-Duff operator for cutouts; by default over.",
        Operators
    );
    private readonly MatteLook look = new();
    private readonly Option<string> output = Options.Out("IMAGE", "The result: .png, .jpg, .tif or .exr.");
    private readonly Option<string> format = Options.Format();

    public Command Create() =>
        new Command("composite", "Put mattes and cutouts over a picture.")
        {
            layers,
            over,
            at,
            size,
            combine,
            look.Stand,
            look.Surround,
            output,
            format,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        string[] paths = parsed.GetRequiredValue(layers);
        string background = parsed.GetRequiredValue(over);
        Placement[] places = [.. Enumerable.Range(0, paths.Length).Select(layer => PlaceOf(parsed, layer))];
        var how = (PorterDuffOperator)Array.IndexOf(Operators, parsed.GetValue(combine) ?? "over");
        Func<Matte, Matte> dress = look.In(parsed);
        void Composite(BatchItem item)
        {
            string behind = item.Companion(background);
            var (picture, bits) = ImageFile.Decode(InputFile.ReadBytes(behind), behind, terminal.Warn);
            string[] files = [item.Input, .. paths.Skip(1).Select(path => item.Companion(path))];
            for (int layer = files.Length - 1; layer >= 0; layer--)
                picture = Lay(files[layer], picture, places[layer], how, dress);
            picture.Save(item.Output, bits);
        }

        string target = parsed.GetRequiredValue(output);
        Batch.Run(terminal, paths[0], target, parsed.Extension(format), [background, .. paths], Composite);
    }

    private Placement PlaceOf(ParseResult parsed, int layer)
    {
        double[]? centre = ValueFor(parsed, at, layer) is { } place
            ? Options.Numbers(place, at, 2, -Furthest, Furthest)
            : null;
        double? scale = ValueFor(parsed, size, layer) is { } text
            ? Options.Numbers(text, size, 1, 1 / Largest, Largest)[0]
            : null;
        return new(centre is [var x, var y] ? new((float)x, (float)y) : null, (float?)scale);
    }

    private string? ValueFor(ParseResult parsed, Option<string[]> option, int layer)
    {
        int count = parsed.GetRequiredValue(layers).Length;
        return parsed.GetValue(option) switch
        {
            null or [] => null,
            [var forAll] => forAll,
            var each when each.Length == count => each[layer],
            var given => throw new CaptureRigException(
                $"{option.Name} is given {given.Length} times for {count} layers. Give it once, or once for each."
            ),
        };
    }

    private Image Lay(string path, Image picture, Placement place, PorterDuffOperator how, Func<Matte, Matte> dress)
    {
        if (MatteFile.Peek(path) is not null)
        {
            return how == PorterDuffOperator.Over
                ? dress(Matte.Load(path)).DrawnOn(picture, place)
                : throw new CaptureRigException(
                    $"{path} is an environment matte, which can only go over. "
                        + "For other operators, use the cutout that \"export\" writes."
                );
        }
        Image cutout = ImageFile.Load(path, terminal.Warn);
        if (cutout.Channels < 4)
            terminal.Warn($"{path} has no alpha, so it hides what is behind it.");
        return how == PorterDuffOperator.Over
            ? cutout.Over(picture, place)
            : PorterDuff.Combine(cutout.PlacedOn(picture, place), picture, how);
    }
}
