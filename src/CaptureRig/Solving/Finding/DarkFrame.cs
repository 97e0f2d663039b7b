using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Finding;

/// <summary>
/// With M for the margin's light, the black frame is Own + M, and the dark one is Scale × (Own + Dimming × M). The
/// scale is nearly 1, but rests on the monitor's response in its shadows; the pixels that see no margin give it exactly.
/// </summary>
internal readonly record struct DarkFrame(float Scale, Vector3 Dimming)
{
    /// <param name="dark">The dark frame.</param>
    /// <param name="black">The black one.</param>
    /// <param name="dimming">The share of its light that the margin should keep.</param>
    public static DarkFrame Measure(Image dark, Image black, Vector3 dimming)
    {
        const float MostDimming = 0.5f;
        float scale = ScaleOf(dark, black);
        return new(scale, Vector3.Min(dimming / scale, new(MostDimming)));
    }

    public void CancelMargin(ReadOnlySpan<Vector3> darks, ReadOnlySpan<Vector3> blacks, Span<Vector3> own)
    {
        for (int i = 0; i < darks.Length; i++)
            own[i] = (darks[i] / Scale - Dimming * blacks[i]) / (Vector3.One - Dimming);
    }

    private static float ScaleOf(Image dark, Image black)
    {
        // Of white; and the ratios within which a pixel sees none of the margin.
        const float WellLit = 0.03f,
            Lowest = 0.8f,
            Highest = 1.25f;
        const int Samples = 100_000,
            FewestSamples = 200;
        List<float> ratios =
        [
            .. Statistics
                .Spread(dark.Area, Samples)
                .Where(pixel => black.Rgb[pixel].Mean() > WellLit)
                .Select(pixel => dark.Rgb[pixel].Mean() / black.Rgb[pixel].Mean())
                .Where(ratio => ratio is > Lowest and < Highest),
        ];
        return ratios.Count >= FewestSamples ? ratios.Median() : 1;
    }
}
