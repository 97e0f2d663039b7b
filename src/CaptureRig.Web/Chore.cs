namespace CaptureRig.Web;

/// <summary>Work that ends with its warnings, and a line that says what was done.</summary>
internal delegate (IReadOnlyList<Warning> Warnings, string Done) Work(
    IProgress<Progression> progress,
    CancellationToken cancel
);

/// <summary>Something that the console does while the page watches.</summary>
/// <param name="Subject">The shot's name, or what else it is about.</param>
/// <param name="Run">The work.</param>
internal sealed record Chore(string Subject, Work Run)
{
    public bool IsOfShot { get; init; } = true;

    public string IfCancelled { get; init; } =
        "Cancelled. What was finished is kept, and the rest can be started again.";

    public string? Shot => IsOfShot ? Subject : null;
}

/// <summary>The end of a chore that went wrong, with more to say than fits on a line.</summary>
internal sealed class Setback(string message, IReadOnlyList<Warning> details) : Exception(message)
{
    public IReadOnlyList<Warning> Details { get; } = details;
}
