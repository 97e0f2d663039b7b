using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Jobs;

/// <summary>Which frames to export, and where to.</summary>
public sealed record PatternRequest : JobRequest
{
    /// <summary>Gives their size.</summary>
    public required Rig Rig { get; init; }

    /// <summary>A sequence's name, or a recipe's path. By default the rig's.</summary>
    public string? Sequence { get; init; }

    /// <summary>Just these frames, as in <c>3,7-9</c>.</summary>
    public string? Only { get; init; }

    /// <summary>A folder for pictures, whose names sort in show order.</summary>
    public string? Output { get; init; }

    /// <summary>An MP4 to play on a television or a tablet.</summary>
    public string? Video { get; init; }

    /// <summary>How long that holds each frame; by default 1.</summary>
    public double? Seconds { get; init; }
}

/// <summary>Frames that have been exported.</summary>
public sealed record PatternResult : JobResult
{
    internal PatternResult() { }

    /// <summary>Their sequence's name.</summary>
    public string Sequence { get; internal init; } = "";

    /// <summary>How many.</summary>
    public int Frames { get; internal init; }
}

/// <summary>Exports a sequence's frames, as <c>patterns</c> does.</summary>
public static class PatternJob
{
    /// <summary>The sequences that a rig can show: the built-in ones, and those beside its file.</summary>
    public static IReadOnlyList<(string Name, int Frames, string Description)> Sequences(Rig rig) =>
        [
            .. Recipe
                .Names(rig.Folder)
                .Select(name => Sequence.For(rig, name))
                .Select(sequence => (sequence.Name, sequence.Count, sequence.Recipe.Description)),
        ];

    /// <summary>Writes them as pictures, as a video, or both.</summary>
    public static PatternResult Run(
        PatternRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        string[] places = [.. new[] { request.Output, request.Video }.OfType<string>()];
        if (places.Length == 0)
            throw new CaptureRigException(
                "Say where the frames go: `Output` for a folder of pictures, or `Video` for an MP4."
            );
        var sequence = Sequence.For(request.Rig, request.Sequence);
        List<int> frames = FrameList.Parse(request.Only ?? $"1-{sequence.Count}", sequence.Count);
        Require.Within(request.Seconds, nameof(request.Seconds), 0.1, 60);
        if (request.Output is { } folder)
            FrameExport.Pictures(sequence, frames, OutputGuard.Check(folder), progress, cancel);
        if (request.Video is { } film)
            FrameExport.Video(sequence, frames, film, request.Seconds ?? 1, progress, cancel);
        return new()
        {
            Sequence = sequence.Name,
            Frames = frames.Count,
            Summary =
                $"Wrote {frames.Count} frames of \"{sequence.Name}\" to {string.Join(" and ", places)}. "
                + $"Show them full screen on a {sequence.Stage.Width}x{sequence.Stage.Height} display, unscaled.",
        };
    }
}
