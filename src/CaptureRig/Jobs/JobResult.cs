namespace CaptureRig.Jobs;

/// <summary>What every job gives.</summary>
public abstract record JobResult
{
    internal JobResult() { }

    /// <summary>What was done, as a sentence for the user.</summary>
    public string Summary { get; internal init; } = "";

    /// <summary>What the user should know.</summary>
    public IReadOnlyList<Warning> Warnings { get; internal init; } = [];

    /// <summary>What failed without stopping the rest, such as one picture of a folder. Each names its file.</summary>
    public IReadOnlyList<string> Failures { get; internal init; } = [];
}

/// <summary>The result of a job that only writes files.</summary>
public sealed record FilesResult : JobResult
{
    internal FilesResult(int count) => Count = count;

    /// <summary>How many pictures, frames or other files there now are.</summary>
    public int Count { get; }
}
