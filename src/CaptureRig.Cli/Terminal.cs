using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using CaptureRig.Calibration;
using CaptureRig.Jobs;
using Spectre.Console;
using static System.FormattableString;

namespace CaptureRig.Cli;

/// <summary>
/// Results go to standard output, and all else to standard error. Users' text is never taken for markup or escape
/// codes.
/// </summary>
internal sealed class Terminal(TextWriter output, TextWriter errors, bool interactive, CancellationToken cancel)
{
    private static readonly JsonSerializerOptions JsonStyle = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private IAnsiConsole? live;

    public TextWriter Output => output;

    public TextWriter Errors => errors;

    public CancellationToken Cancel => cancel;

    /// <summary>Whether any error has been reported, which makes the exit code 1.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>What becomes of a message before it is shown.</summary>
    public Func<string, string> Wording { get; set; } = text => text;

    public void Say(string line)
    {
        // The bars would be drawn over it.
        if (live is not null && !Console.IsOutputRedirected)
            Tell(line);
        else
            output.WriteLine(Plain(Wording(line)));
    }

    public void Tell(string line)
    {
        lock (errors)
        {
            if (live is null)
                errors.WriteLine(Plain(Wording(line)));
            else
                live.WriteLine(Plain(Wording(line)));
        }
    }

    /// <summary>Whether each corrected flaw is explained. Otherwise <see cref="SumUp"/> names them in one line.</summary>
    public bool ShowsDetails { get; set; }

    public void Warn(Warning warning)
    {
        if (warning.Kind is not (WarningKind.Skipped or WarningKind.Corrected))
            Tell($"warning: {warning.Text}");
        else if (warning.Kind == WarningKind.Skipped || ShowsDetails || warning.Name.Length == 0)
            Tell(warning.Text);
    }

    public void SumUp(string shot, IEnumerable<Warning> warnings)
    {
        if (!ShowsDetails && Warning.Corrections(warnings.Where(warning => warning.Name.Length > 0)) is { } line)
            Tell($"{shot}: {line} \"solve --details\" explains.");
    }

    public void Fail(string line)
    {
        HasFailed = true;
        Tell($"error: {line}");
    }

    public void Json(JsonNode result) => output.Write(Wording(result.ToJsonString(JsonStyle)) + "\n");

    public static JsonArray List(IEnumerable<string> lines) => [.. lines.Select(line => (JsonNode)line)];

    public static JsonArray List(IEnumerable<Warning> warnings) =>
        List(warnings.Where(warning => warning.Kind != WarningKind.Skipped).Select(warning => warning.Text));

    public void Table(IEnumerable<Figure> figures)
    {
        foreach (Figure figure in figures)
            Say(Invariant($"{figure.Label, -36}{figure.Value, 8} {figure.Unit}").TrimEnd());
    }

    /// <summary>Runs a job, and shows its progress, its warnings, and what failed on the way.</summary>
    public TResult Run<TRequest, TResult>(
        Func<TRequest, IProgress<Progression>?, CancellationToken, TResult> job,
        TRequest request
    )
        where TRequest : JobRequest
        where TResult : JobResult
    {
        TResult result = Track(progress => job(request with { Warn = Warn }, progress, cancel));
        foreach (string failure in result.Failures)
            Fail(failure);
        return result;
    }

    /// <summary>The same, and says what it did.</summary>
    public void Do<TRequest>(
        Func<TRequest, IProgress<Progression>?, CancellationToken, FilesResult> job,
        TRequest request
    )
        where TRequest : JobRequest => Say(Run(job, request).Summary);

    /// <summary>Shows a job's progress: as bars on a terminal, and as a few lines in a log.</summary>
    private T Track<T>(Func<IProgress<Progression>, T> work) =>
        interactive
            ? TrackLive(work)
            : work(
                new Steps(
                    (step, last) =>
                    {
                        const int Width = 20;
                        if (step.Total > 1 && step.Done > 0 && 4 * step.Done / step.Total != 4 * last / step.Total)
                            Tell(
                                $"{step.Activity, -24}[{new string('#', Width * step.Done / step.Total), -Width}] "
                                    + $"{step.Done}/{step.Total}"
                            );
                    }
                )
            );

    private static string Plain(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? '?' : c));

    private T TrackLive<T>(Func<IProgress<Progression>, T> work)
    {
        live = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(errors) });
        Dictionary<string, ProgressTask> bars = [];
        try
        {
            return live.Progress()
                .Columns(
                    new TaskDescriptionColumn { Alignment = Justify.Left },
                    new ProgressBarColumn(),
                    new PercentageColumn(),
                    new ElapsedTimeColumn()
                )
                .Start(context =>
                    work(
                        new Steps(
                            (step, _) =>
                            {
                                ProgressTask bar = bars.GetValueOrDefault(step.Activity)
                                    ?? (bars[step.Activity] = context.AddTask(Markup.Escape(step.Activity)));
                                bar.MaxValue = Math.Max(1, step.Total);
                                bar.Value = step.Done;
                            }
                        )
                    )
                );
        }
        finally
        {
            live = null;
        }
    }

    /// <summary>
    /// Hands over each step with its activity's last count, one at a time and on the reporting thread.
    /// </summary>
    private sealed class Steps(Action<Progression, int> show) : IProgress<Progression>
    {
        private readonly Dictionary<string, int> done = [];

        public void Report(Progression value)
        {
            lock (done)
            {
                show(value, done.GetValueOrDefault(value.Activity));
                done[value.Activity] = value.Done;
            }
        }
    }
}
