using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Plates;

/// <summary>
/// Each backing lights the subject, so an opaque label changes with it and seems to let a little through. That false
/// transmittance is in proportion to the label's own light, and nothing lit is without it.
/// </summary>
internal static class BackingSpill
{
    /// <summary>Spill never seems to let more through than this, nor more than this for each unit of own light.</summary>
    private const float MostThrough = 0.3f,
        MostRatio = 0.6f;

    /// <summary>In linear light. A darker thing reflects too little to tell.</summary>
    private const float Lit = 0.04f;

    /// <summary>The most opaque share of what is lit shows the spill alone.</summary>
    private const double SurelyOpaque = 0.2;

    /// <summary>Times that ratio: up to the first a pixel is opaque, and from the second it is as measured.</summary>
    private const float Opaque = 2,
        AsMeasured = 3.5f;

    /// <summary>The false transmittance for each unit of own light; 0 if there is none to speak of.</summary>
    public static float Ratio(BackingStack stack, Image alpha)
    {
        const int Fewest = 30;
        const float Least = 0.01f;
        Image inside = alpha.DepthAbove(1 - MostThrough);
        float[] ratios =
        [
            .. from pixel in Statistics.Spread(alpha.Area)
            where inside.Samples[pixel] > 2 && stack.Reflecting(pixel) > Lit
            select stack.Transmittance(pixel) / stack.Reflecting(pixel),
        ];
        return ratios.Length >= Fewest && ratios.Quantile(SurelyOpaque) is > Least and < MostRatio and var ratio
            ? ratio
            : 0;
    }

    public static Image Without(BackingStack stack, Image alpha, float ratio) =>
        alpha.Map(pixel =>
        {
            float through = 1 - alpha.Samples[pixel];
            float spill = Math.Min(ratio * stack.Reflecting(pixel), MostThrough / Opaque) + 1e-6f;
            return 1 - through * Ease.Between(Opaque * spill, AsMeasured * spill, through);
        });
}
