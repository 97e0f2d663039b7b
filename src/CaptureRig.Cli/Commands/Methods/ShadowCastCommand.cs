using System.CommandLine;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class ShadowCastCommand(Terminal terminal)
{
    private readonly Argument<string> input = Options.Input("IMAGE", "The shadow matte. A folder gives a folder.");
    private readonly Option<string> lit = Options.Text("--lit", "IMAGE", "The scene in full light.", required: true);
    private readonly Option<string> shadowed = Options.Text(
        "--shadowed",
        "IMAGE",
        "The scene wholly in shadow.",
        required: true
    );
    private readonly Option<string> scan = Options.Text(
        "--scan",
        "SCAN.exr",
        "What \"shadow scan\" wrote, to bend the shadow over the scene's shapes."
    );
    private readonly Option<string> output = Options.Out("IMAGE", "The result; or a folder.");
    private readonly Option<string> format = Options.Format();

    public Command Create() =>
        new Command("cast", "Cast a shadow matte on a new scene.") { input, lit, shadowed, scan, output, format }.Does(
            Run
        );

    private void Run(ParseResult parsed) =>
        terminal.Do(
            ShadowJob.Cast,
            new ShadowCastRequest
            {
                Matte = parsed.GetRequiredValue(input),
                Lit = parsed.GetRequiredValue(lit),
                Shadowed = parsed.GetRequiredValue(shadowed),
                Scan = parsed.GetValue(scan),
                Output = parsed.GetRequiredValue(output),
                Format = parsed.FormatOf(format),
            }
        );
}
