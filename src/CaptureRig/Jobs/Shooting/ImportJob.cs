using CaptureRig.Importing;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Jobs;

/// <summary>What to import.</summary>
public sealed record ImportRequest : JobRequest
{
    /// <summary>A card or a folder as it is, or a video of the sequence. It is only read.</summary>
    public required string Source { get; init; }

    /// <summary>The rig that the frames were made for.</summary>
    public required Rig Rig { get; init; }

    /// <summary>The shot's folder.</summary>
    public required string Output { get; init; }

    /// <summary>A sequence's name, or a recipe's path. By default it is recognised.</summary>
    public string? Sequence { get; init; }

    /// <summary>Whether to add to a shot that lacks frames.</summary>
    public bool Resume { get; init; }

    /// <summary>Frames of the shot to replace, as in <c>3,7-9</c>. Their old photographs are kept in <c>rejected</c>.</summary>
    public string? Retake { get; init; }
}

/// <summary>An imported shot. If it lacks frames, <see cref="JobResult.Failures"/> says so.</summary>
public sealed record ImportResult : JobResult
{
    internal ImportResult() { }

    /// <summary>The shot.</summary>
    public Shot Shot { get; internal init; } = null!;

    /// <summary>Its sequence's name.</summary>
    public string Sequence { get; internal init; } = "";

    /// <summary>How many frames that has.</summary>
    public int Frames { get; internal init; }

    /// <summary>Each photograph that was taken in, with its frame, counted from 1.</summary>
    public IReadOnlyList<(int Frame, string File)> Used { get; internal init; } = [];

    /// <summary>Each file that was not, with the reason.</summary>
    public IReadOnlyList<string> Skipped { get; internal init; } = [];

    /// <summary>The frames that it lacks, counted from 1.</summary>
    public IReadOnlyList<int> Missing { get; internal init; } = [];
}

/// <summary>Makes a shot from photographs or a video, as <c>import</c> does.</summary>
public static class ImportJob
{
    /// <summary>Reads each photograph's tag, and copies those of the sequence into the shot.</summary>
    public static ImportResult Run(
        ImportRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        var (shot, used, skipped, warnings) = Importer.Import(
            request.Source,
            request.Rig,
            request.Output,
            request.Sequence,
            request.Resume,
            progress,
            request.Retake,
            cancel
        );
        foreach (Warning warning in warnings)
            journal.Warn(warning);
        journal.Attempt(shot.RequireComplete);
        var result = new ImportResult
        {
            Shot = shot,
            Sequence = shot.Sequence.Name,
            Frames = shot.Sequence.Count,
            Used = [.. used.Select(photo => (photo.Frame + 1, photo.File))],
            Skipped = skipped,
            Missing = shot.Missing.ConvertAll(frame => frame + 1),
        };
        return journal.Close(
            result,
            $"{shot.Folder}: used {used.Count} photographs for {result.Frames - result.Missing.Count} of the {result.Frames} frames of "
                + $"\"{result.Sequence}\", and skipped {skipped.Count} files."
        );
    }
}
