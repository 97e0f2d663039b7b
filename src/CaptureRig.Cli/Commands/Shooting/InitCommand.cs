using System.CommandLine;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class InitCommand(Terminal terminal)
{
    private readonly Option<string> file = Options.Text(
        "--rig",
        "FILE",
        "The rig file to write. By default ./rig.json."
    );
    private readonly Option<bool> force = Options.Flag(
        "--force",
        "Replace a rig file that is there. The old one is kept, with .bak added to its name."
    );

    public Command Create() =>
        new Command("init", "Write a commented rig file for this machine's monitors and cameras.") { file, force }.Does(
            Run
        );

    private void Run(ParseResult parsed)
    {
        var request = new InitRequest
        {
            Output = parsed.GetValue(file) ?? "rig.json",
            Replace = parsed.GetValue(force),
        };
        terminal.Say($"{terminal.Run(InitJob.Run, request).Summary} Check it with \"{Tool.Name} doctor\".");
    }
}
