using CaptureRig.Developing;
using CaptureRig.Developing.Metering;
using CaptureRig.Patterns;

namespace CaptureRig.Solving.Auditing;

/// <summary>All that one pass over a shot has found wrong with its frames.</summary>
/// <param name="Checks">What was measured of each frame by itself.</param>
/// <param name="Contradictions">What the waves showed against each other.</param>
/// <param name="Mishaps">The two together.</param>
internal sealed record Findings(
    IReadOnlyDictionary<int, FrameCheck> Checks,
    Contradictions Contradictions,
    IReadOnlyList<Mishap> Mishaps
)
{
    public static Findings Of(DevelopedShot shot, FrameLog log, Contradictions contradictions)
    {
        List<Mishap> mishaps = new FrameAudit(shot.Sequence, shot.Camera, log.Checks).Mishaps();
        int[] hidden =
        [
            .. mishaps.Where(mishap => mishap.Seen == Spoiler.Obstacle).SelectMany(mishap => mishap.Frames),
        ];
        Contradictions sure = contradictions.SureGiven(hidden);
        int[] explained =
        [
            .. mishaps.Where(mishap => mishap.Seen != Spoiler.Obstacle).SelectMany(mishap => mishap.Frames),
        ];
        // A spoilt solid frame, or a changed lamp, makes good waves disagree with the matte.
        bool isMatteSound =
            !hidden.Concat(explained).Concat(sure.OnClear).Any(frame => shot.Sequence.Patterns[frame] is Dark or Solid)
            && explained.Length <= 1;
        int[] obstructed =
        [
            .. hidden.Union(sure.OnClear).Union(isMatteSound ? sure.OnObject : []).Except(explained).Order(),
        ];
        mishaps.RemoveAll(mishap => mishap.Seen == Spoiler.Obstacle);
        return new(
            log.Checks,
            sure,
            obstructed.Length > 0
                ? [.. mishaps, new([.. WithoutGaps(obstructed).Except(explained)], Spoiler.Obstacle)]
                : mishaps
        );
    }

    /// <summary>What stays for many frames may happen to look like one or two of them.</summary>
    private static IEnumerable<int> WithoutGaps(int[] frames)
    {
        const int WidestGap = 2;
        int RunFrom(int n) =>
            frames.Length > 2 && n + 1 < frames.Length && frames[n + 1] - frames[n] is <= WidestGap + 1 and var step
                ? step
                : 1;
        return frames.SelectMany((frame, n) => Enumerable.Range(frame, RunFrom(n)));
    }
}
