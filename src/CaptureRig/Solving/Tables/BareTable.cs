using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Solving.Tables;

/// <summary>
/// The table as it would look without the object. Along each line parallel to its back edge, its light changes slowly,
/// and so can be carried across the object from both sides. A calibration adds what is not slow, such as a grain.
/// </summary>
/// <param name="Look">Its appearance.</param>
/// <param name="Free">1 where nothing is known to be in front of it.</param>
/// <param name="TopDepth">Rows from its back edge to its front one, or to the end of the view.</param>
/// <param name="IsMirror">Whether its top shows the patterns.</param>
internal sealed record BareTable(Appearances Look, Image Free, float TopDepth, bool IsMirror = false)
{
    /// <summary>Of white. It is added before a logarithm is taken, so that noise in the dark does not count.</summary>
    public const float Dark = 0.04f;

    /// <summary>Rows above the back edge, and pixels beside an object, that are mixed with it.</summary>
    public const int Rim = 4;

    /// <summary>Of the clear backdrop's patterns, or of its light if there are no waves: what only a mirror shows.</summary>
    private const float MirroredPatterns = 0.1f,
        MirroredLight = 0.25f;

    /// <param name="shot">The shot.</param>
    /// <param name="known">1 on what is already known to be the object or its mirror image.</param>
    /// <param name="leastDepth">Rows that the top is known to reach below the back edge.</param>
    public static BareTable Of(TableShot shot, Image known, float leastDepth = 0)
    {
        Image taken = known.Morph(MorphTypes.Dilate, Rim, MorphShapes.Rect);
        Image inner = shot.Hidden.Morph(MorphTypes.Erode, Rim, MorphShapes.Rect);
        // Just at the back edge a line is half backdrop all along, and is fitted as that.
        bool IsInner(int pixel)
        {
            int lower = Math.Min(pixel / shot.Width + 2 * Rim, shot.Height - 1) * shot.Width + pixel % shot.Width;
            return inner.Samples[shot.DepthOf(pixel) <= Rim ? lower : pixel] > 0.5f;
        }

        Image free = shot.Map(pixel => shot.Covers(pixel) && IsInner(pixel) && taken.Samples[pixel] == 0 ? 1 : 0);
        Image Bare(Func<Appearances, Image> part) =>
            RowFit.Across(part(shot.Seen), shot.Calibrated is { } shape ? part(shape) : null, free, shot.Edge);
        var look = new Appearances(Bare(each => each.Through), Bare(each => each.Own));
        var bare = new BareTable(look, free, FrontEdge(shot, free, leastDepth));
        int[] top = bare.Samples(shot);
        return bare with
        {
            IsMirror = shot.Patterns is { } patterns
                ? top.Select(pixel => patterns.Samples[pixel]).Median() > MirroredPatterns
                : top.Select(pixel => look.Through.Rgb[pixel].Mean()).Median() > MirroredLight,
        };
    }

    /// <summary>Whether feet and reflections may still lie in what is taken to be free.</summary>
    public bool IsRough { get; init; }

    /// <summary>What a cue seldom passes on the free table. While that is rough, only its middle value can be trusted.</summary>
    public float Reach(IEnumerable<float> cue)
    {
        const float PerMedian = 2;
        const double Most = 0.93;
        return IsRough ? PerMedian * cue.Median() : cue.Quantile(Most);
    }

    /// <summary>A sample of the free pixels of the top.</summary>
    public int[] Samples(TableShot shot) =>
        [.. Statistics.Spread(Free.Area).Where(pixel => Free.Samples[pixel] > 0 && IsOnTop(shot.DepthOf(pixel)))];

    /// <summary>Whether a pixel so far below the back edge is on the top, and clear of both its edges.</summary>
    public bool IsOnTop(float depth) => depth > Rim - 1 && depth < TopDepth - 2;

    public static float Log(Vector3 light) => MathF.Log(Math.Max(0, Noise.BrightnessOf(light)) + Dark);

    /// <summary>The first sharp step that most of a line takes, as no shadow does. The edge need not be quite parallel.</summary>
    private static float FrontEdge(TableShot shot, Image free, float leastDepth)
    {
        const float LeastStep = 0.12f;
        const double GoodPart = 0.4;
        const int Near = 2,
            Far = 6;
        float StepAt(Image light, int pixel)
        {
            float Across(int rows) =>
                Log(light.Rgb[Math.Min(pixel + rows * shot.Width, light.Area - shot.Width + pixel % shot.Width)])
                - Log(light.Rgb[Math.Max(0, pixel - rows * shot.Width)]);
            return Math.Abs(Across(Near) - Across(Far) * Near / Far);
        }

        var lines = Enumerable
            .Range(0, free.Area)
            .Where(pixel => free.Samples[pixel] > 0 && shot.DepthOf(pixel) > Math.Max(leastDepth, Far + Rim + 2))
            .GroupBy(pixel => (int)shot.DepthOf(pixel))
            .OrderBy(line => line.Key);
        Image StepsIn(Image light)
        {
            Image even = light.Blur(Near, 0.5);
            return shot.Map(pixel => StepAt(even, pixel)).Morph(MorphTypes.Dilate, 1);
        }

        Image[] steps = [StepsIn(shot.Seen.Through), StepsIn(shot.Seen.Own)];
        (int Depth, float Step)[] profile =
        [
            .. lines.Select(line =>
                (line.Key, steps.Max(step => line.Select(pixel => step.Samples[pixel]).Quantile(GoodPart)))
            ),
        ];
        int first = Array.FindIndex(profile, line => line.Step > LeastStep);
        return first < 0
            ? shot.Height - shot.Edge.Level
            : profile.Skip(first).Take(Far).MaxBy(line => line.Step).Depth + 1;
    }
}
