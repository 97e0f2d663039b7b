using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using CaptureRig.Calibration;
using CaptureRig.Imaging;
using CaptureRig.Patterns;

namespace CaptureRig.Solving;

/// <summary>
/// The solid frames, solved per channel by least squares (Smith and Blinn's triangulation; Zongker 1998, section 3.1):
/// a pixel's light is Black + Slope × the backdrop's. All are in units of the margin's white, before the clean plate.
/// </summary>
/// <param name="Slope">What a white backdrop adds.</param>
/// <param name="Black">The light before a black backdrop, with the margin lit as in every other frame.</param>
/// <param name="Own">The same with the margin's light cancelled.</param>
internal sealed record Triangulation(Image Slope, Image Black, Image Own)
{
    public static Triangulation Read(ShotDeveloper developer)
    {
        var patterns = developer.Shot.Sequence.Patterns;
        var shown = Enumerable
            .Range(0, patterns.Count)
            .Where(i => patterns[i] is Solid)
            .ToDictionary(i => i, i => developer.Optics.Photometry.Emitted(((Solid)patterns[i]).Colour));
        Vector3 mean = shown.Values.Aggregate(Vector3.Add) / shown.Count,
            spread = shown.Values.Aggregate(Vector3.Zero, (sum, e) => sum + (e - mean) * (e - mean));
        Image slope = new(developer.Grid.Width, developer.Grid.Height, 3),
            black = slope.Like(),
            dark = slope.Like();
        developer.Stream([Sequence.DarkIndex, .. shown.Keys], (frame, light) =>
        {
            if (frame == Sequence.DarkIndex)
            {
                light.Rgb.CopyTo(dark.Rgb);
                return;
            }
            Vector3 toSlope = (shown[frame] - mean) / Vector3.Max(spread, new(1e-6f)),
                toBlack = new Vector3(1f / shown.Count) - toSlope * mean;
            Accumulate(slope, light, toSlope);
            Accumulate(black, light, toBlack);
        });
        CancelMargin(dark, black, developer.Gains[Sequence.DarkIndex] / developer.Gains[Sequence.BlackIndex]);
        return new(slope, black, dark);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(Image sum, Image light, Vector3 weight)
    {
        if (weight == default)
            return;
        lock (sum)
        {
            Span<Vector3> from = light.Rgb,
                to = sum.Rgb;
            for (int i = 0; i < from.Length; i++)
                to[i] += from[i] * weight;
        }
    }

    /// <summary>
    /// With M for the margin's light, black = Own + M, and the dark frame is flicker × (Own + dimming × M).
    /// Its patches give only the product of flicker and dimming; the pixels that see no margin give the flicker.
    /// </summary>
    private static void CancelMargin(Image dark, Image black, Vector3 margin)
    {
        const float WellLit = 0.03f;
        List<float> ratios =
        [
            .. Statistics
                .Spread(dark.Area, 100_000)
                .Where(i => black.Colour(i).Mean() > WellLit)
                .Select(i => (dark.Colour(i) * margin).Mean() / black.Colour(i).Mean())
                .Where(ratio => ratio is > 0.8f and < 1.25f),
        ];
        Vector3 dimming = Vector3.Min(margin / (ratios.Count >= 200 ? ratios.Median() : 1), new(0.5f)),
            scale = dimming / (Vector3.One - dimming);
        TensorPrimitives.Subtract(dark.Samples, black.Samples, dark.Samples);
        foreach (ref Vector3 pixel in dark.Rgb)
            pixel *= scale;
    }
}
