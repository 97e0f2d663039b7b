using System.CommandLine;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class ShadowDifferentialCommand(Terminal terminal)
{
    private readonly Argument<string> input = Options.Input(
        "IMAGE",
        "The object rendered alone, with alpha. A folder gives a folder."
    );
    private readonly Option<string> proxy = Options.Text(
        "--proxy",
        "IMAGE",
        "A stand-in for the scene, rendered alone.",
        required: true
    );
    private readonly Option<string> together = Options.Text(
        "--together",
        "IMAGE",
        "The object and the stand-in, rendered together.",
        required: true
    );
    private readonly Option<string> over = Options.Text("--over", "IMAGE", "The photograph.", required: true);
    private readonly Option<string> output = Options.Out("IMAGE", "The result; or a folder.");
    private readonly Option<string> format = Options.Format();

    public Command Create() =>
        new Command("differential", "Put a rendered object, and its shadows, into a photograph.")
        {
            input,
            proxy,
            together,
            over,
            output,
            format,
        }.Does(Run);

    private void Run(ParseResult parsed) =>
        terminal.Do(
            ShadowJob.Differential,
            new DifferentialRequest
            {
                Subject = parsed.GetRequiredValue(input),
                Proxy = parsed.GetRequiredValue(proxy),
                Together = parsed.GetRequiredValue(together),
                Photo = parsed.GetRequiredValue(over),
                Output = parsed.GetRequiredValue(output),
                Format = parsed.FormatOf(format),
            }
        );
}
