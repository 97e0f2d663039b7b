using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using CaptureRig.Cli.Commands;
using CaptureRig.Files;

namespace CaptureRig.Cli;

/// <summary>The <c>capture-rig</c> command line: its commands, and what becomes of their errors.</summary>
internal static class Tool
{
    public const string Name = "capture-rig";
    private const string Purpose =
        "Shoots glass in front of a monitor, and makes an environment matte that refracts any new picture.";
    private const int Failed = 1,
        Misused = 2,
        Interrupted = 130;

    public static int Run(string[] args, Terminal terminal)
    {
        var groups = Groups(terminal);
        if (args is [] or ["--help" or "-h" or "help"])
        {
            terminal.Output.Write(Overview(groups));
            return 0;
        }
        var root = new Command(Name, Purpose) { new HelpOption(), new VersionOption() };
        foreach (var group in groups)
            Array.ForEach(group.Commands, root.Add);
        // Without response files, so that a name may begin with @.
        ParseResult parsed = CommandLineParser.Parse(root, args, new() { ResponseFileTokenReplacer = null });
        if (Misuse(parsed) is { } misuse)
        {
            terminal.Fail(misuse);
            return Misused;
        }
        terminal.Wording = message => Flags.In(message, parsed.CommandResult.Command);
        return Invoke(parsed, terminal);
    }

    /// <summary>Under their headings, with the main job first.</summary>
    private static (string Heading, Command[] Commands)[] Groups(Terminal terminal) =>
        [
            (
                "Shooting",
                [
                    new DemoCommand(terminal).Create(),
                    new ConsoleCommand(terminal).Create(),
                    new InitCommand(terminal).Create(),
                    new DoctorCommand(terminal).Create(),
                    new PatternsCommand(terminal).Create(),
                    new CalibrateCommand(terminal).Create(),
                    new CaptureCommand(terminal).Create(),
                    new ImportCommand(terminal).Create(),
                    new SolveCommand(terminal).Create(),
                ]
            ),
            (
                "Delivering",
                [
                    new CompositeCommand(terminal).Create(),
                    new ExportCommand(terminal).Create(),
                    new SpinCommand(terminal).Create(),
                ]
            ),
            (
                "Other methods, for ordinary photographs, renders and other rigs",
                [
                    new PullCommand(terminal).Create(),
                    new TriangulateCommand(terminal).Create(),
                    ShadowCommand.Create(terminal),
                    new AnimateCommand(terminal).Create(),
                    new MergeCommand(terminal).Create(),
                    new BlurCommand(terminal).Create(),
                    new DecodeCommand(terminal).Create(),
                ]
            ),
            ("The shell", [CompletionCommand.Create(terminal)]),
        ];

    private static int Invoke(ParseResult parsed, Terminal terminal)
    {
        try
        {
            int code = parsed.Invoke(
                new()
                {
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                    Output = terminal.Output,
                    Error = terminal.Errors,
                }
            );
            return terminal.HasFailed ? Failed : code;
        }
        catch (OperationCanceledException stopped)
        {
            terminal.Tell(stopped.InnerException is null ? "Stopped." : stopped.Message);
            return Interrupted;
        }
        catch (Exception error)
        {
            terminal.Fail((error as UsageException)?.Message ?? CaptureRigException.Explain(error) ?? OwnFault(error));
            return Failed;
        }
    }

    private static string OwnFault(Exception error) =>
        Environment.GetEnvironmentVariable("CAPTURE_RIG_TRACE") is null
            ? $"An internal fault stopped the command ({error.GetType().Name}: {error.Message}). "
                + "Please report it, with the output of a run with CAPTURE_RIG_TRACE=1, and the file that \"doctor --report\" writes."
            : error.ToString();

    /// <summary>
    /// The first thing that anyone runs. The parser's own help takes longer to lay out than the runtime takes to start.
    /// </summary>
    private static string Overview((string Heading, Command[] Commands)[] groups)
    {
        string text = $"{Purpose}\n\nUsage: {Name} COMMAND [options]\n";
        foreach (var (heading, commands) in groups)
        {
            text += $"\n{heading}:\n";
            foreach (Command command in commands)
                text += $"  {command.Name.PadRight(13)}{command.Description}\n";
        }
        return $"{text}\nStart with \"{Name} demo\". "
            + $"\"{Name} COMMAND --help\" gives a command's options, and \"{Name} --version\" the version.\n";
    }

    private static string? Misuse(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        // A command that takes many files would otherwise take a mistyped option for one.
        string? stray = parsed
            .Tokens.TakeWhile(t => t.Type != TokenType.DoubleDash)
            .FirstOrDefault(t => t.Type == TokenType.Argument && t.Value.StartsWith("--", StringComparison.Ordinal))
            ?.Value;
        if (stray is null && parsed.Errors.Count == 0)
            return null;
        stray ??= parsed.UnmatchedTokens is [var first, ..] ? first : null;
        string[] words = ["--help", .. command.Options.Select(o => o.Name), .. command.Subcommands.Select(c => c.Name)];
        string cause = stray is null
            ? parsed.Errors[0].Message
            : $"\"{stray}\" is not understood. Did you mean \"{Spelling.Nearest(stray, words)}\"?";
        var commands = parsed.Tokens.Where(token => token.Type == TokenType.Command).Select(token => token.Value);
        string help = string.Join(' ', [Name, .. commands, "--help"]);
        return $"{cause} See \"{help}\".";
    }
}
