using System.CommandLine;
using CaptureRig.Compositing;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;

namespace CaptureRig.Cli.Commands;

internal static class MergeCommand
{
    public static Command Create(Terminal terminal)
    {
        var layer = Options.Repeated(
            "--layer",
            "IMAGE",
            "A picture, usually with alpha; or a folder of them, by name. Give two or more."
        );
        var depth = Options.Repeated(
            "--depth",
            "Z",
            "Its depth, smaller being nearer: a grey picture, or an EXR with a Z channel."
        );
        var stereo = Options.Text(
            "--stereo",
            "PIXELS",
            "Make two eyes' views, side by side, in which the far distance is so far apart. One layer is then enough."
        );
        var screen = Options.Text(
            "--screen",
            "DEPTH",
            "With --stereo, the depth at which the views agree. By default the first layer's median."
        );
        var output = Options.Out("IMAGE", "The result; or a folder.");
        var format = Options.Format();
        return new Command(
            "merge",
            "Lay pictures over one another by their depth at each pixel, or make a stereo pair."
        )
        {
            layer,
            depth,
            stereo,
            screen,
            output,
            format,
        }.Does(parsed =>
        {
            string[] layers = parsed.GetValue(layer) ?? [];
            string[] depths = parsed.GetValue(depth) ?? [];
            float? apart = (float?)parsed.Number(stereo, 0, StereoPair.Widest);
            float? agreed = (float?)parsed.Number(screen, 1e-6, 1e9);
            if (agreed is not null && apart is null)
                throw new CaptureRigException("--screen is for a stereo pair. Add --stereo, or leave it out.");
            if (layers.Length < (apart is null ? 2 : 1) || layers.Length != depths.Length)
                throw new CaptureRigException(
                    $"There are {layers.Length} layers and {depths.Length} depths. "
                        + "Give two or more pairs of --layer and --depth."
                );
            Batch.Run(
                terminal,
                layers[0],
                parsed.GetRequiredValue(output),
                parsed.Extension(format),
                [.. layers, .. depths],
                item =>
                {
                    (Image, Image)[] loaded =
                    [
                        .. layers.Zip(depths, (picture, z) =>
                            (ImageFile.Load(item.Companion(picture), terminal.Warn), LoadDepth(item.Companion(z)))
                        ),
                    ];
                    Batch
                        .Naming(layers.Concat(depths).Select(item.Companion), () =>
                            apart is { } pixels ? StereoPair.Of(loaded, pixels, agreed) : DepthMerge.Merge(loaded)
                        )
                        .MadeFrom(loaded[0].Item1)
                        .Save(item.Output, 16);
                }
            );
        });
    }

    public static Image LoadDepth(string path) =>
        (ImageHeader.Sniff(path) == ImageFormat.Exr ? ExrImage.ReadDepth(InputFile.ReadBytes(path), path) : null)
        ?? ImageFile.LoadPainted(path);
}
