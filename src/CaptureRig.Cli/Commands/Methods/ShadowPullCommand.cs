using System.CommandLine;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class ShadowPullCommand(Terminal terminal)
{
    private readonly Argument<string> input = Options.Input(
        "IMAGE",
        "The scene with the shadow. A folder or a video gives a folder."
    );
    private readonly Option<string> lit = Options.Text(
        "--lit",
        "IMAGE",
        "The scene in full light. By default, a clip's pixels at their brightest."
    );
    private readonly Option<string> shadowed = Options.Text(
        "--shadowed",
        "IMAGE",
        "The scene wholly in shadow. By default, a clip's pixels at their darkest."
    );
    private readonly Option<string> output = Options.Out("IMAGE", "The result; or a folder.");
    private readonly Option<string> format = Options.Format();

    public Command Create() =>
        new Command("pull", "Pull a shadow matte: white in the light, and black in the shadow.")
        {
            input,
            lit,
            shadowed,
            output,
            format,
        }.Does(Run);

    private void Run(ParseResult parsed) =>
        terminal.Do(
            ShadowJob.Pull,
            new ShadowPullRequest
            {
                Scene = parsed.GetRequiredValue(input),
                Lit = parsed.GetValue(lit),
                Shadowed = parsed.GetValue(shadowed),
                Output = parsed.GetRequiredValue(output),
                Format = parsed.FormatOf(format),
            }
        );
}
