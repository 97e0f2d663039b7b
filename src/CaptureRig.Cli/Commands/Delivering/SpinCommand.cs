using System.CommandLine;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class SpinCommand(Terminal terminal)
{
    private readonly Argument<string[]> inputs = Options.Inputs(
        "SPIN|MATTE",
        "A spin, by the name that it was shot under; or solved shots or mattes, in their order."
    );
    private readonly LookOptions look = new("The background. By default a painted landscape.");
    private readonly Option<bool> reverse = Options.Flag(
        "--reverse",
        "Turn the other way, if the object goes against the drag."
    );
    private readonly Option<string> output = Options.Out("PAGE.html", "The viewer, which opens offline.");

    public Command Create() =>
        new Command("spin", "Make a turntable's shots into one page, in which the object can be dragged round.")
        {
            inputs,
            reverse,
            output,
        }
            .With(look.Shared)
            .Does(Run);

    private void Run(ParseResult parsed) =>
        terminal.Do(
            DeliverJob.Spin,
            new SpinRequest
            {
                Views = parsed.GetRequiredValue(inputs),
                Look = look.In(parsed),
                Reverse = parsed.GetValue(reverse),
                Output = parsed.GetRequiredValue(output),
            }
        );
}
