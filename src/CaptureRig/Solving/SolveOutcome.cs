using System.Globalization;
using static System.FormattableString;

namespace CaptureRig.Solving;

/// <summary>What became of a shot.</summary>
public enum SolveStatus
{
    /// <summary>Its matte was written.</summary>
    Solved,

    /// <summary>Its matte was there already, from the same photographs and options.</summary>
    UpToDate,

    /// <summary>Another process is solving it.</summary>
    Busy,

    /// <summary>Only a small matte was made, while it was shot.</summary>
    Previewed,

    /// <summary>It could not be solved.</summary>
    Failed,
}

/// <summary>How the solving of one shot ended.</summary>
public sealed record SolveOutcome
{
    /// <summary>The matte's note that has the kind of each of its warnings.</summary>
    internal const string KindsNote = "warningKinds";

    /// <summary>And their names.</summary>
    internal const string NamesNote = "warningNames";

    internal SolveOutcome(SolveStatus status) => Status = status;

    /// <summary>Whether it was solved.</summary>
    public SolveStatus Status { get; }

    /// <summary>The shot's folder.</summary>
    public string Shot { get; internal init; } = "";

    /// <summary>Its matte's file.</summary>
    public string Matte { get; internal init; } = "";

    /// <inheritdoc cref="Solution.SelfCheck"/>
    public double? SelfCheck { get; private init; }

    /// <inheritdoc cref="Solution.ColourError"/>
    public double? ColourError { get; private init; }

    /// <inheritdoc cref="Solution.IsTableRemoved"/>
    public bool IsTableRemoved { get; private init; }

    /// <inheritdoc cref="Solution.Warnings"/>
    public IReadOnlyList<Warning> Warnings { get; internal init; } = [];

    /// <summary>In words, the options that were not given, and were taken from its last solve.</summary>
    public IReadOnlyList<string> Remembered { get; internal init; } = [];

    /// <summary>Why it failed; or else null.</summary>
    public string? Error { get; internal init; }

    /// <summary>The status and the figures, in a few words.</summary>
    public string Summary =>
        (Status == SolveStatus.UpToDate ? "up to date" : Status.ToString().ToLowerInvariant())
        + (IsTableRemoved ? ", with the table removed" : "")
        + (SelfCheck is { } psnr ? Invariant($", self-check {psnr:0.0} dB") : "")
        + (ColourError is { } error ? Invariant($", colour error {error:0.0} ΔE") : "");

    internal static SolveOutcome FromNotes(SolveStatus status, IReadOnlyDictionary<string, string> notes)
    {
        double? Figure(string note) =>
            double.TryParse(notes.GetValueOrDefault(note), CultureInfo.InvariantCulture, out double value)
                ? value
                : null;
        string[] kinds = notes.GetValueOrDefault(KindsNote, "").Split(' ');
        string[] names = notes.GetValueOrDefault(NamesNote, "").Split('\n');
        Warning Typed(string text, int n) =>
            new(Enum.TryParse(kinds.ElementAtOrDefault(n), out WarningKind kind) ? kind : WarningKind.Unknown, text)
            {
                Name = names.ElementAtOrDefault(n) ?? "",
            };
        return new(status)
        {
            SelfCheck = Figure("selfCheck"),
            ColourError = Figure("colourError"),
            IsTableRemoved = notes.ContainsKey(Mattes.Matte.TableNote),
            Warnings =
            [
                .. notes
                    .GetValueOrDefault("warnings", "")
                    .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                    .Select(Typed),
            ],
        };
    }
}
