using System.CommandLine;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class ShadowScanCommand(Terminal terminal)
{
    private readonly Argument<string> first = Options.Input(
        "SWEEP",
        "A stick's shadow sweeping over the scene: a video, or a folder of frames."
    );
    private readonly Argument<string> second = Options.Input(
        "CROSSWISE",
        "The same, with the stick turned by about a right angle."
    );
    private readonly Option<string> plane = Options.Text(
        "--plane",
        "MASK",
        "White where the ground is flat.",
        required: true
    );
    private readonly Option<string> output = Options.Out("SCAN.exr", "The map, for \"shadow cast --scan\".");

    public Command Create() =>
        new Command("scan", "Measure how a scene's shapes bend a shadow.") { first, second, plane, output }.Does(Run);

    private void Run(ParseResult parsed) =>
        terminal.Do(
            ShadowJob.Scan,
            new ShadowScanRequest
            {
                First = parsed.GetRequiredValue(first),
                Second = parsed.GetRequiredValue(second),
                Plane = parsed.GetRequiredValue(plane),
                Output = parsed.GetRequiredValue(output),
            }
        );
}
