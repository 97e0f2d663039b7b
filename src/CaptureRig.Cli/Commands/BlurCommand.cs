using System.CommandLine;
using CaptureRig.Compositing;
using CaptureRig.Imaging;

namespace CaptureRig.Cli.Commands;

internal sealed class BlurCommand(Terminal terminal)
{
    /// <summary>A film camera's, of 180 degrees.</summary>
    private const float UsualShutter = 0.5f;
    private const float UsualAperture = 8;

    private readonly Argument<string> image = Options.Input("IMAGE", "A sharp picture, or a folder of them.");
    private readonly Option<string> velocity = Options.Text(
        "--velocity",
        "EXR",
        "For motion blur: pixels moved in a frame, right in red and down in green."
    );
    private readonly Option<string> shutter = Options.Text(
        "--shutter",
        "FRAMES",
        "How long the shutter is open. By default 0.5."
    );
    private readonly Option<string> depth = Options.Text(
        "--depth",
        "Z",
        "Distances from the camera: a grey picture, or an EXR with a Z channel."
    );
    private readonly Option<string> focus = Options.Text(
        "--focus",
        "DISTANCE",
        "For depth of field: the depth that is sharp."
    );
    private readonly Option<string> aperture = Options.Text(
        "--aperture",
        "PIXELS",
        "The radius to which the far distance is blurred. By default 8."
    );
    private readonly Option<string> output = Options.Out("IMAGE", "The result; or a folder.");
    private readonly Option<string> format = Options.Format();

    public Command Create() =>
        new Command("blur", "Add motion blur from a velocity image, or depth of field from a depth image.")
        {
            image,
            velocity,
            shutter,
            depth,
            focus,
            aperture,
            output,
            format,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        var (velocities, depths) = (parsed.GetValue(velocity), parsed.GetValue(depth));
        float? sharp = (float?)parsed.Number(focus, 1e-6, 1e9);
        float open = (float?)parsed.Number(shutter, 0, 100) ?? UsualShutter;
        float radius = (float?)parsed.Number(aperture, 0, LensBlur.Widest) ?? UsualAperture;
        if (velocities is null == sharp is null || sharp is not null && depths is null)
            throw new CaptureRigException(
                "Give either --velocity, for motion blur, or --depth with --focus, for depth of field. For both, run it twice."
            );
        Batch.Run(
            terminal,
            parsed.GetRequiredValue(image),
            parsed.GetRequiredValue(output),
            parsed.Extension(format),
            [velocities, depths],
            item =>
            {
                Image picture = ImageFile.Load(item.Input, terminal.Warn);
                Image? z = item.Companion(depths) is { } file ? MergeCommand.LoadDepth(file) : null;
                Image Blurred() =>
                    sharp is { } distance
                        ? LensBlur.OfFocus(picture, z!, distance, radius)
                        : LensBlur.OfMotion(picture, LoadVelocity(item.Companion(velocities)!), open, z);
                Batch
                    .Naming([item.Input, item.Companion(velocities), item.Companion(depths)], Blurred)
                    .Save(item.Output, 16);
            }
        );
    }

    private static Image LoadVelocity(string path) =>
        ImageFile.LoadPainted(path) is { Channels: >= 3 } moves
        && Imaging.Formats.ImageHeader.Sniff(path) == Imaging.Formats.ImageFormat.Exr
            ? moves
            : throw new CaptureRigException(
                $"{path} cannot hold velocities, which have a sign. Save them as the red and green of an OpenEXR file."
            );
}
