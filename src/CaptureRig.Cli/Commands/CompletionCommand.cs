using System.CommandLine;
using System.CommandLine.Parsing;

namespace CaptureRig.Cli.Commands;

internal static class CompletionCommand
{
    public static Command Create(Terminal terminal)
    {
        var shell = Options.Input("SHELL", "bash, zsh, fish or powershell.");
        var line = new Option<string>("--line") { Hidden = true };
        return new Command("completion", "Print a script that completes commands, options and sequences in a shell.")
        {
            shell,
            line,
        }.Does(parsed =>
        {
            if (parsed.GetValue(line) is not { } typed)
            {
                terminal.Say(Script(parsed.GetRequiredValue(shell)));
                return;
            }
            // The scripts call back with the line so far. Where nothing is offered, the shell completes file names.
            string rest = typed.TrimStart().Split(' ', 2) is [_, var after] ? after : "";
            string word = rest.Split(' ')[^1];
            foreach (
                var item in CommandLineParser
                    .Parse(parsed.RootCommandResult.Command, rest, new() { ResponseFileTokenReplacer = null })
                    .GetCompletions(rest.Length)
            )
            {
                if (
                    item.Label.StartsWith(word, StringComparison.Ordinal)
                    && item.Label[0] != '/'
                    && (word.Length > 0 || item.Label[0] != '-')
                )
                    terminal.Say(item.Label);
            }
        });
    }

    private static string Script(string shell) =>
        shell switch
        {
            "bash" => """
                _capture_rig() { mapfile -t COMPREPLY < <("$1" completion bash --line "${COMP_LINE:0:COMP_POINT}" 2>/dev/null); }
                complete -o default -F _capture_rig capture-rig
                """,
            "zsh" => """
                _capture_rig() { local -a found; found=(${(f)"$(capture-rig completion zsh --line "$LBUFFER" 2>/dev/null)"}); compadd -a found || _files }
                compdef _capture_rig capture-rig
                """,
            "fish" => "complete -c capture-rig -a '(capture-rig completion fish --line (commandline -cp) 2>/dev/null)'",
            "powershell" => """
                Register-ArgumentCompleter -Native -CommandName capture-rig -ScriptBlock {
                    param($word, $command, $cursor)
                    capture-rig completion powershell --line "$command$(if (-not $word) { ' ' })"
                }
                """,
            _ => throw new UsageException(
                $"There is no completion for \"{shell}\". Choose bash, zsh, fish or powershell."
            ),
        };
}
