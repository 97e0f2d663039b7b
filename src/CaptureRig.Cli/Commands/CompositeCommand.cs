using System.CommandLine;
using CaptureRig.Compositing;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Cli.Commands;

internal static class CompositeCommand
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

    public static Command Create(Terminal terminal)
    {
        var layers = Options.Inputs(
            "MATTE",
            "Mattes or cutouts, the nearest first. Each refracts all that is behind it. A folder gives a folder."
        );
        var over = Options.Text("--over", "IMAGE", "The background, which gives the result its size.", required: true);
        var at = Options.Repeated(
            "--at",
            "X,Y",
            "Where the layer's centre goes, in background pixels. Once, or once for each layer."
        );
        var size = Options.Repeated(
            "--size",
            "S",
            "The layer's size; 1, the default, just fits the background. Once, or once for each layer."
        );
        var how = Options.Choice(
            "--operator",
            "NAME",
            "The Porter-Duff operator for cutouts; by default over.",
            Operators
        );
        var output = Options.Out("IMAGE", "The result: .png, .jpg, .tif or .exr.");
        var format = Options.Format();
        return new Command("composite", "Put mattes and cutouts over a picture.")
        {
            layers,
            over,
            at,
            size,
            how,
            output,
            format,
        }.Does(parsed =>
        {
            string[] paths = parsed.GetRequiredValue(layers);
            string background = parsed.GetRequiredValue(over);
            double[]? Each(Option<string[]> option, int layer, int count, double min, double max) =>
                parsed.GetValue(option) is not { Length: > 0 } given ? null
                : given.Length == 1 || given.Length == paths.Length
                    ? Options.Numbers(given[layer % given.Length], option, count, min, max)
                : throw new CaptureRigException(
                    $"{option.Name} is given {given.Length} times for {paths.Length} layers. "
                        + "Give it once, or once for each."
                );
            Placement[] places =
            [
                .. paths.Select(
                    (_, i) =>
                        new Placement(
                            Each(at, i, 2, -1e6, 1e6) is [var x, var y] ? new((float)x, (float)y) : null,
                            (float?)Each(size, i, 1, 0.001, 1000)?[0]
                        )
                ),
            ];
            var combine = (PorterDuffOperator)Array.IndexOf(Operators, parsed.GetValue(how) ?? "over");
            Batch.Run(
                terminal,
                paths[0],
                parsed.GetRequiredValue(output),
                $".{parsed.GetValue(format) ?? "png"}",
                [background, .. paths],
                item =>
                {
                    var (picture, bits) = ImageFile.Decode(
                        InputFile.ReadBytes(item.Companion(background)),
                        item.Companion(background),
                        terminal.Warn
                    );
                    foreach (
                        var (path, place) in paths
                            .Skip(1)
                            .Select(item.Companion)
                            .Prepend(item.Input)
                            .Zip(places)
                            .Reverse()
                    )
                        picture = Lay(path, picture, place, combine, terminal);
                    picture.Save(item.Output, bits);
                }
            );
        });
    }

    private static Image Lay(string path, Image picture, Placement place, PorterDuffOperator how, Terminal terminal)
    {
        if (MatteFile.Peek(path) is not null)
        {
            return how == PorterDuffOperator.Over
                ? Matte.Load(path).Over(picture, place)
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
