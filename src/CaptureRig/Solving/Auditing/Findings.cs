using CaptureRig.Developing;
using CaptureRig.Developing.Measuring;
using CaptureRig.Developing.Metering;
using CaptureRig.Patterns;
using CaptureRig.Solving.Finding;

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
    public static Findings Of(DevelopedShot shot, Scene scene, FrameLog log, Contradictions contradictions)
    {
        var checks = log.Checks.ToDictionary(
            frame => frame.Key,
            frame => shot.Sequence.Patterns[frame.Key] is Dark or Solid ? frame.Value : BesideGlass(frame.Value, scene)
        );
        List<Mishap> mishaps = new FrameAudit(shot.Sequence, shot.Camera, checks).Mishaps();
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
            checks,
            sure,
            obstructed.Length > 0
                ? [.. mishaps, new([.. WithoutGaps(obstructed).Except(explained)], Spoiler.Obstacle)]
                : mishaps
        );
    }

    /// <summary>
    /// A live shoot studies the camera on coarse waves, in which thin glass passes for the clear backdrop. It bends the
    /// fine ones, and that is no mishap.
    /// </summary>
    private static FrameCheck BesideGlass(FrameCheck check, Scene scene)
    {
        // Half of what the thinnest pane loses.
        const float LeastLoss = 0.04f;
        bool IsBehindGlass(Spot spot) =>
            spot.Patch is null
            && Noise.BrightnessOf(scene.Transmittance(scene.Grid.PixelNearest(spot.Display))) < 1 - LeastLoss;
        return check with { Contradicted = [.. check.Contradicted.Where(spot => !IsBehindGlass(spot))] };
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
