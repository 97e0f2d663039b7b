using CaptureRig.Developing;
using CaptureRig.Developing.Metering;
using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Solving.Auditing;

/// <summary>
/// Compares each frame with the others by what needs no matte: the sharpness of its margin, the light on what only the
/// lamps reach, and the clear backdrop against what was shown.
/// </summary>
/// <param name="sequence">What was shown.</param>
/// <param name="camera">What took it.</param>
/// <param name="frames">What was measured of each.</param>
internal sealed class FrameAudit(Sequence sequence, CameraModel camera, IReadOnlyDictionary<int, FrameCheck> frames)
{
    /// <summary>A shaken frame is blurred this many times as much as the others, and by so many display pixels more.</summary>
    private const float BlurRatio = 1.6f,
        AddedBlur = 0.9f;

    /// <summary>
    /// Logarithms of the factor by which the lamps may seem to change without a mishap: between frames that are about
    /// as bright; and between a black and a white one, under automatic exposure or before a monitor that dims.
    /// </summary>
    private const float AmongLike = 0.12f,
        AmongUnlike = 0.45f;

    /// <summary>Standard deviations of the lamps' flicker.</summary>
    private const float Significant = 5;

    /// <summary>Of white: frames whose mean light differs by less are alike.</summary>
    private const float Alike = 0.12f;

    /// <summary>One spot may lie on a speck, and two on a glint.</summary>
    private const int FewestSpots = 4;

    public List<Mishap> Mishaps()
    {
        int[] blurred = Blurred();
        int[] hidden = [.. Hidden().Except(blurred)];
        // A hand hides the lamps' spots too.
        int[] relit = [.. Relit().Except([.. blurred, .. hidden]).Order()];
        Mishap[] all = [new(blurred, Spoiler.Blur), new(hidden, Spoiler.Obstacle), new(relit, Spoiler.Light)];
        return [.. all.Where(mishap => mishap.Frames.Count > 0)];
    }

    /// <summary>A strip of the margin that is partly hidden in most frames is behind the table, which is no mishap.</summary>
    private IEnumerable<int> Hidden()
    {
        HashSet<int> behindTable =
        [
            .. from tally in frames.Values.SelectMany(frame => frame.Contradicted).CountBy(spot => spot)
            where tally.Key.Patch is not null && 2 * tally.Value > frames.Count
            select tally.Key.Group,
        ];
        return from frame in frames
            where frame.Value.Contradicted.Count(spot => !behindTable.Contains(spot.Group)) >= FewestSpots
            select frame.Key;
    }

    private int[] Blurred()
    {
        float usual = frames.Values.Select(frame => frame.Blur).Median();
        bool IsBlurred(float blur) => blur > BlurRatio * usual && blur * blur > usual * usual + AddedBlur * AddedBlur;
        return [.. frames.Where(frame => IsBlurred(frame.Value.Blur)).Select(frame => frame.Key)];
    }

    /// <summary>The light that the shoot began with is taken to be the one that was meant.</summary>
    private IEnumerable<int> Relit()
    {
        (int Frame, float Level, float Lamps)[] lit =
        [
            .. from frame in frames
            where frame.Value.Lamps > 0 && sequence.Patterns[frame.Key] is not Aside
            select (frame.Key, sequence.MeanLight(frame.Key), MathF.Log(frame.Value.Lamps!.Value)),
        ];
        float usualLevel = lit.Select(frame => frame.Level).Median();
        var like = Array.FindAll(lit, frame => Math.Abs(frame.Level - usualLevel) < Alike);
        float flicker = like.Zip(like.Skip(1), (one, next) => (next.Lamps - one.Lamps) / MathF.Sqrt(2)).Sigma();
        float usual = like.Take(Math.Max(3, like.Length / 3)).Select(frame => frame.Lamps).Median();
        float leeway = camera.Flaws.Tone is null ? 1 : 2;
        float Tolerance(float level) =>
            Math.Max(Significant * flicker, leeway * (Math.Abs(level - usualLevel) < Alike ? AmongLike : AmongUnlike));
        return like.Length < 3
            ? []
            : lit.Where(frame => Math.Abs(frame.Lamps - usual) > Tolerance(frame.Level)).Select(frame => frame.Frame);
    }
}
