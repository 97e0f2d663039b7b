using CaptureRig.Developing.Metering;
using CaptureRig.Imaging;

namespace CaptureRig.Developing;

/// <summary>One exposure of a bracket, developed.</summary>
/// <param name="Light">Its light, in which the margin's white is 1.</param>
/// <param name="Clipped">For each pixel, the share of it that was at the top of the scale.</param>
/// <param name="Measured">Its gain, which it has been divided by.</param>
internal sealed record BracketStep(Image Light, Image? Clipped, FrameLight Measured)
{
    /// <summary>A pixel with less than this share of it clipped has lost nothing that noise would show.</summary>
    private const float Unclipped = 0.002f;

    public bool IsWhole(int pixel) => Clipped is null || Clipped.Colour(pixel).Largest() < Unclipped;
}

/// <summary>
/// Merges a bracket to linear HDR: each pixel from the exposures that did not clip it, weighted by how much light they
/// gathered.
/// </summary>
internal static class BracketMerge
{
    /// <summary>The steps come darkest first. The darkest is used wherever all are clipped.</summary>
    public static void Merge(IReadOnlyList<BracketStep> steps, Image target)
    {
        float[] weights = new float[target.Area];
        Array.Fill(weights, steps[0].Measured.Gain.Mean());
        steps[0].Light.Rgb.CopyTo(target.Rgb);
        foreach (BracketStep step in steps.Skip(1))
        {
            float weight = step.Measured.Gain.Mean();
            for (int pixel = 0; pixel < target.Area; pixel++)
            {
                if (!step.IsWhole(pixel))
                    continue;
                weights[pixel] += weight;
                target.Rgb[pixel] = Vector3.Lerp(target.Rgb[pixel], step.Light.Rgb[pixel], weight / weights[pixel]);
            }
        }
    }
}
