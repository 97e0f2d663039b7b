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
        var output = Options.Out("IMAGE", "The result; or a folder.");
        var format = Options.Format();
        return new Command("merge", "Lay pictures over one another by their depth at each pixel.")
        {
            layer,
            depth,
            output,
            format,
        }.Does(parsed =>
        {
            string[] layers = parsed.GetValue(layer) ?? [];
            string[] depths = parsed.GetValue(depth) ?? [];
            if (layers.Length < 2 || layers.Length != depths.Length)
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
                        .Naming(layers.Concat(depths).Select(item.Companion), () => DepthMerge.Merge(loaded))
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
