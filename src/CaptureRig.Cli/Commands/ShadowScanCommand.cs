using System.CommandLine;
using CaptureRig.Compositing.Scanning;
using CaptureRig.Imaging.Video;
using CaptureRig.Shots;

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

    private void Run(ParseResult parsed)
    {
        string[] sweeps = [parsed.GetRequiredValue(first), parsed.GetRequiredValue(second)];
        string mask = parsed.GetRequiredValue(plane);
        string target = OutputGuard.Check(parsed.GetRequiredValue(output), [mask, .. sweeps]);
        ScanFile.CheckName(target);
        Clip[] clips = Array.ConvertAll(sweeps, Open);
        ScanFile.Write(
            terminal.Track(progress => ShadowScan.Measure(clips[0], clips[1], mask, progress, terminal.Cancel)),
            target
        );
        terminal.Say($"Wrote {target}.");
    }

    private Clip Open(string sweep) =>
        Clip.IsClip(sweep) || !File.Exists(sweep)
            ? Clip.Open(sweep, terminal.Tell)
            : throw new CaptureRigException(
                $"{sweep} is not a clip. Give a video of the sweep, or a folder of its frames."
            );
}
