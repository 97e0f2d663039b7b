using System.CommandLine;
using CaptureRig.Compositing;
using CaptureRig.Delivery;
using CaptureRig.Shots;
using CaptureRig.Web;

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

    /// <summary>Far past any use: pixels from the background's corner, and times its size.</summary>
    private const double Furthest = 1e6;
    private const double Largest = 1000;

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
        "Where the layer's centre goes, in background pixels. Once, or once for each layer."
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
            look.Over,
            look.Preset,
            look.Crop,
            look.LineUp,
            look.Pad,
            look.Aspect,
            look.Pixels,
            at,
            size,
            side,
            normals,
            lamp,
            ambient,
            combine,
            look.File,
            output,
            look.Name,
            rate,
            format,
            keepLocation,
        };
        command.Validators.Add(result =>
        {
            if (result.GetResult(look.Over) is null && result.GetResult(look.File) is null)
                result.AddError($"Option '{look.Over.Name}' is required.");
        });
        return command.With(look.Dressing).Does(Run);
    }

    private void Run(ParseResult parsed)
    {
        string[] paths = parsed.GetRequiredValue(layers);
        Look chosen = look.In(parsed, terminal.Warn);
        Placement[] places = [.. Enumerable.Range(0, paths.Length).Select(layer => PlaceOf(parsed, layer))];
        var how = (PorterDuffOperator)Array.IndexOf(Operators, parsed.GetValue(combine) ?? "over");
        string target = parsed.GetRequiredValue(output);
        var opener = new LayerOpener(terminal, chosen, how) { Sides = parsed.GetValue(side) ?? [] };
        opener.RequireMatte(paths);
        Vector3[] lamps = Array.ConvertAll(parsed.GetValue(lamp) ?? [], LampOf);
        float? around = (float?)parsed.Number(ambient, 0, Largest);
        string? surface = parsed.GetValue(normals);
        if (surface is null != (lamps.Length == 0 && around is null))
            throw new CaptureRigException(
                "Relighting needs both the layer's normals and some light. Give --normals with --lamp or --ambient."
            );
        if (ClipComposite.IsCalledFor(paths, chosen.Over, target))
        {
            if (surface is not null)
                throw new CaptureRigException(
                    $"{surface} cannot light a clip. Light its frames first, from a folder into a folder, with --over none."
                );
            var run = new ClipRun(terminal, parsed, target, [chosen.Over, parsed.GetValue(look.File), .. paths]);
            string? fps = parsed.Number(rate, 1, 1000)?.ToString(System.Globalization.CultureInfo.InvariantCulture);
            new ClipComposite(
                terminal,
                chosen,
                (file, layer) => opener.Load(file) with { Placement = places[layer] },
                (picture, layer) => Layer.Of(picture, how) with { Placement = places[layer] }
            ).Run(run, paths, parsed.Extension(format), fps);
            return;
        }

        LineUp? frame = chosen.LineUp ? opener.FrameFor(paths[0]) : null;
        void Composite(BatchItem item)
        {
            string[] files =
            [
                item.Input,
                .. paths.Skip(1).Select(path => Shot.Exists(path) ? path : item.Companion(path)),
            ];
            opener.RequireMatte(files);
            Layer[] stack =
            [
                .. files.Select(
                    (file, n) =>
                        (
                            n == 0 && surface is not null
                                ? opener.Relit(file, item.Companion(surface), lamps, around ?? 0)
                                : opener.Open(file, n == 0 ? frame : null)
                        ) with
                        {
                            Placement = places[n],
                        }
                ),
            ];
            Scenery scenery = Handover.SceneryOf(item.Companion(chosen.Over), stack[0].Whole, terminal.Warn);
            scenery.Save(Layer.Compose(stack, chosen, scenery), item.Output, stack, parsed.GetValue(keepLocation));
        }

        var names = chosen.Name.Length == 0 ? null : new NamePattern(chosen.Name, parsed.Extension(format));
        Batch.Run(
            terminal,
            paths[0],
            target,
            parsed.Extension(format),
            [chosen.Over, surface, .. paths],
            Composite,
            new(names)
        );
    }

    private Vector3 LampOf(string text)
    {
        double[] given = Options.Numbers(text, lamp, text.Count(',') == 3 ? 4 : 3, -Largest, Largest);
        var towards = new Vector3((float)given[0], (float)given[1], (float)given[2]);
        return towards == default || given is [_, _, _, < 0]
            ? throw new CaptureRigException(
                $"--lamp is \"{text}\". Give a direction and, if you like, a strength above 0, as in -1,1,1,0.8."
            )
            : Vector3.Normalize(towards) * (given is [_, _, _, var strength] ? (float)strength : 1);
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
}
