using CaptureRig.Imaging;

namespace CaptureRig.Calibration;

/// <summary>One exposure of a bracket, rectified and divided by its own gain.</summary>
/// <param name="Light">Its light, in which the margin's white is 1.</param>
/// <param name="Clipped">For each pixel, the share of it that was at the top of the scale.</param>
/// <param name="Gain">What it was divided by.</param>
/// <param name="WhiteClipped">Whether the reference patches were clipped, so that the gain is too low.</param>
internal sealed record BracketStep(Image Light, Image? Clipped, Vector3 Gain, bool WhiteClipped);

/// <summary>Merges a bracket to linear HDR: each pixel from the exposures that did not clip it, weighted by how much light they gathered.</summary>
internal static class BracketMerge
{
    private const float Unclipped = 0.002f;

    /// <summary>The steps come darkest first. The darkest is used wherever all are clipped.</summary>
    public static void Merge(IReadOnlyList<BracketStep> steps, Image target)
    {
        float[] weights = new float[target.Area];
        Array.Fill(weights, steps[0].Gain.Mean());
        steps[0].Light.Rgb.CopyTo(target.Rgb);
        foreach (BracketStep step in steps.Skip(1))
        {
            bool Usable(int i) => step.Clipped is null || step.Clipped.Colour(i).Largest() < Unclipped;
            Vector3 correction = Vector3.One;
            if (step.WhiteClipped)
            {
                // Its patches say nothing, so it is scaled to agree with the darker steps.
                var ratios = Statistics
                    .Spread(target.Area)
                    .Where(i => Usable(i) && step.Light.Colour(i).Smallest() > 0.2f)
                    .Select(i => target.Colour(i) / step.Light.Colour(i))
                    .ToList();
                if (ratios.Count < 50)
                    continue;
                correction = ratios.Median();
            }
            float weight = step.Gain.Mean() / correction.Mean();
            for (int i = 0; i < target.Area; i++)
            {
                if (Usable(i))
                    target.Rgb[i] = Vector3.Lerp(
                        target.Rgb[i],
                        step.Light.Rgb[i] * correction,
                        weight / (weights[i] += weight)
                    );
            }
        }
    }
}
