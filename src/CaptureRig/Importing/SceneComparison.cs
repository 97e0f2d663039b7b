using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using OpenCvSharp;

namespace CaptureRig.Importing;

/// <summary>
/// Tells from thumbnails whether photographs show the same object. Bands and tone mapping change the brightness too,
/// but by a modest factor and all over the picture, so each comparison first measures that factor and allows for it.
/// </summary>
internal sealed class SceneComparison(Sequence sequence)
{
    /// <summary>In units of the monitor's white: beyond flicker, noise and an unknown response.</summary>
    private const float Tolerance = 0.12f;

    /// <summary>
    /// The factor by which the object's own light may change: a flickering room, a dimming OLED, a lifted shadow.
    /// </summary>
    private const float OwnLightSwing = 1.5f;

    /// <summary>Of white. A dimmer pixel's ratio to another is noise.</summary>
    private const float WellLit = 0.25f;

    /// <summary>
    /// The shares of a thumbnail that must disagree, between retakes and against the black and white frames.
    /// </summary>
    private const float DifferingShare = 1 / 1000f,
        ForeignShare = 1 / 200f;

    /// <summary>A sequence is looked at in so many parts.</summary>
    private const int Parts = 3;

    /// <summary>The latest black and white frames to try as bounds.</summary>
    private const int MostBounds = 4;

    /// <summary>Whether two photographs of one frame show different scenes.</summary>
    public bool Differ(Exposure a, Exposure b)
    {
        // The dark frame's thumbnail is scaled by its own dim margin.
        float scale = sequence.Patterns[a.Frame] is Dark ? Rgb8.White.Dimmed(Dark.Dimming).Linear.X : 1;
        var pairs = a.Thumbnail!.Samples.Zip(b.Thumbnail!.Samples, (first, second) =>
                (Low: scale * Math.Min(first, second), High: scale * Math.Max(first, second))
            )
            .ToList();
        // Bands differ by up to about twice their median difference.
        float swing = MathF.Pow(
            pairs.Where(pair => pair.Low > WellLit).Select(pair => pair.High / pair.Low).Median(ifEmpty: 1),
            2
        );
        return pairs.Count(pair => pair.High > swing * pair.Low + Tolerance * (1 + pair.Low) / 2)
            > DifferingShare * pairs.Count;
    }

    /// <summary>
    /// Whatever the optics, every frame of one take lies between its black and its white frame. These do not.
    /// </summary>
    public List<Exposure> Foreign(List<Exposure> exposures)
    {
        // Widened, so that a nudged object is left to the self-check, which can measure what it costs.
        List<Image> Bounds(Rgb8 colour, MorphTypes widening) =>
            [
                .. exposures
                    .Where(exposure => sequence.Patterns[exposure.Frame] == new Solid(colour))
                    .TakeLast(MostBounds)
                    .Select(exposure => Widen(exposure.Thumbnail!, widening)),
            ];
        var outsiders =
            from low in Bounds(Rgb8.Black, MorphTypes.Erode)
            from high in Bounds(Rgb8.White, MorphTypes.Dilate)
            select exposures.FindAll(exposure => IsOutside(exposure.Thumbnail!.Samples, low.Samples, high.Samples));
        List<Exposure> fewest = outsiders.MinBy(outside => outside.Count) ?? [];
        // If the coded frames are outside from first to last, the odd one is a bound, and they are of one take.
        int[] coded =
        [
            .. exposures
                .Select(exposure => exposure.Frame)
                .Distinct()
                .Where(frame => sequence.Patterns[frame] is not Solid)
                .Order(),
        ];
        bool IsMostlyOutside(IEnumerable<int> frames) =>
            2 * frames.Count(frame => fewest.Exists(exposure => exposure.Frame == frame)) >= frames.Count();
        bool isBoundSpoilt =
            exposures.Count == exposures.DistinctBy(exposure => exposure.Frame).Count()
            && coded.Chunk(Math.Max(1, (coded.Length + Parts - 1) / Parts)).All(IsMostlyOutside);
        return isBoundSpoilt ? [] : fewest;
    }

    private static bool IsOutside(float[] light, float[] low, float[] high)
    {
        // Where the white frame shows the clear backdrop, no object can be brighter: what is, is the camera's doing.
        const float NearlyClear = 0.6f;
        const double Brightest = 0.99;
        float clear = NearlyClear * high.Median();
        var pixels = Enumerable.Range(0, light.Length);
        float swing = Math.Max(
            1,
            pixels.Where(pixel => high[pixel] > clear).Select(pixel => light[pixel] / high[pixel]).Quantile(Brightest)
        );
        bool Outside(int pixel) =>
            light[pixel] < low[pixel] / OwnLightSwing - Tolerance / 2
            || light[pixel] > Math.Max(swing * high[pixel], OwnLightSwing * low[pixel]) + Tolerance;
        return pixels.Count(Outside) > ForeignShare * light.Length;
    }

    private static Image Widen(Image image, MorphTypes how) =>
        image.Through(image.Like(), (from, to) => Cv2.MorphologyEx(from, to, how, null, iterations: 2));
}
