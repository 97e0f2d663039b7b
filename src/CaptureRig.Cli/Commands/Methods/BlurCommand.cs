using System.CommandLine;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class BlurCommand(Terminal terminal)
{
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

    private void Run(ParseResult parsed) =>
        terminal.Do(
            RenderJob.Blur,
            new BlurRequest
            {
                Picture = parsed.GetRequiredValue(image),
                Velocity = parsed.GetValue(velocity),
                Shutter = parsed.Single(shutter),
                Depth = parsed.GetValue(depth),
                Focus = parsed.Single(focus),
                Aperture = parsed.Single(aperture),
                Output = parsed.GetRequiredValue(output),
                Format = parsed.FormatOf(format),
            }
        );
}
