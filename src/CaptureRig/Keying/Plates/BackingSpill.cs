using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Keying.Plates;

/// <summary>
/// Each backing lights the subject, so an opaque label changes with it and seems to let a little through. That false
/// transmittance is in proportion to the label's own light, and the proportion shows in two ways: nothing lit is
/// without it, or it comes and goes with a label's print. A veil does the opposite, and is brightest where it is densest.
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

    /// <summary>The alpha that is left once the spill is taken for what it is.</summary>
    public static Image Without(BackingStack stack, Image alpha)
    {
        const int Edge = 2;
        Image depth = alpha.DepthAbove(1 - MostThrough);
        Image dense = alpha.Map(pixel => depth.Samples[pixel] > Edge ? 1 : 0);
        Image own = stack.Map(stack.Reflecting);
        Image seeming = stack.Map(stack.Transmittance);
        float everywhere = CommonRatio(own, seeming, dense);
        Image nearPrint = RatioNearPrint(own, seeming, dense);
        return alpha.Map(pixel =>
        {
            float ratio = Math.Max(everywhere, nearPrint.Samples[pixel]);
            if (ratio <= 0)
                return alpha.Samples[pixel];
            float through = 1 - alpha.Samples[pixel];
            float spill = Math.Min(ratio * own.Samples[pixel], MostThrough / Opaque) + 1e-6f;
            return 1 - through * Ease.Between(Opaque * spill, AsMeasured * spill, through);
        });
    }

    /// <summary>The false transmittance for each unit of own light that all lit parts have; 0 if there is none to speak of.</summary>
    private static float CommonRatio(Image own, Image through, Image dense)
    {
        const int Fewest = 30;
        const float Least = 0.01f;
        float[] ratios =
        [
            .. from pixel in Statistics.Spread(own.Area)
            where dense.Samples[pixel] > 0 && own.Samples[pixel] > Lit
            select through.Samples[pixel] / own.Samples[pixel],
        ];
        return ratios.Length >= Fewest && ratios.Quantile(SurelyOpaque) is > Least and < MostRatio and var ratio
            ? ratio
            : 0;
    }

    /// <summary>The same for each place, where the transmittance rises and falls with the own light, and around there.</summary>
    private static Image RatioNearPrint(Image own, Image through, Image dense)
    {
        // In pixels of a small copy: a word or two, and a label's blank margin.
        const int Side = 600,
            Window = 5,
            Margin = 30;
        const float Following = 0.6f,
            MostlyDense = 0.7f,
            PrintContrast = 0.15f;
        Image Mean(Func<int, float> value) =>
            dense.Map(pixel => dense.Samples[pixel] * value(pixel)).Fitted(Side).Blur(Window);
        Image weights = Mean(_ => 1);
        Image lights = Mean(pixel => own.Samples[pixel]);
        Image leaks = Mean(pixel => through.Samples[pixel]);
        Image lightSquares = Mean(pixel => own.Samples[pixel] * own.Samples[pixel]);
        Image leakSquares = Mean(pixel => through.Samples[pixel] * through.Samples[pixel]);
        Image products = Mean(pixel => own.Samples[pixel] * through.Samples[pixel]);
        Image ratios = weights.Map(pixel =>
        {
            float weight = weights.Samples[pixel];
            float light = lights.Samples[pixel] / weight;
            float leak = leaks.Samples[pixel] / weight;
            float lightSpread = MathF.Sqrt(lightSquares.Samples[pixel] / weight - light * light);
            float leakSpread = MathF.Sqrt(leakSquares.Samples[pixel] / weight - leak * leak);
            float together = products.Samples[pixel] / weight - light * leak;
            bool isPrint = weight > MostlyDense && light > Lit && lightSpread > PrintContrast * light;
            return isPrint && together > Following * lightSpread * leakSpread ? leak / light : 0;
        });
        return ratios.Morph(MorphTypes.Dilate, Margin, MorphShapes.Rect).Resize(own.Width, own.Height);
    }
}
