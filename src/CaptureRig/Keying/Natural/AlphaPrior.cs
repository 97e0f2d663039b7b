using CaptureRig.Imaging;

namespace CaptureRig.Keying.Natural;

/// <summary>
/// What a pixel's solved neighbours say of its alpha. Chuang et al. 2001 leave such a term to future work; this one
/// adds (α − mean)² × weight to their cost.
/// </summary>
/// <param name="Mean">Of the neighbours' alphas.</param>
/// <param name="Weight">One over the variance. With none, the method is the paper's.</param>
internal readonly record struct AlphaPrior(float Mean, float Weight)
{
    private const int Reach = 3;

    /// <summary>The standard deviation of alpha among neighbours of one colour.</summary>
    private const float Usual = 0.2f;

    /// <summary>A neighbour whose colour is this far off counts half, so that the term lets go at a strong edge.</summary>
    private const float Edge = 0.05f;

    /// <param name="pixel">The one to be solved.</param>
    /// <param name="photo">Its picture.</param>
    /// <param name="alpha">So far.</param>
    /// <param name="layers">Pixels of a lower layer than this one's are solved.</param>
    public static AlphaPrior Around(int pixel, Image photo, Image alpha, int[] layers)
    {
        var (y, x) = Math.DivRem(pixel, photo.Width);
        float sum = 0;
        float total = 0;
        float likest = 0;
        for (int v = Math.Max(0, y - Reach); v <= Math.Min(photo.Height - 1, y + Reach); v++)
        {
            for (int u = Math.Max(0, x - Reach); u <= Math.Min(photo.Width - 1, x + Reach); u++)
            {
                int other = v * photo.Width + u;
                if (layers[other] >= layers[pixel])
                    continue;
                float likeness = 1 / (1 + Vector3.DistanceSquared(photo.Rgb[other], photo.Rgb[pixel]) / (Edge * Edge));
                float weight = likeness * likeness / ((u - x) * (u - x) + (v - y) * (v - y));
                sum += weight * alpha.Samples[other];
                total += weight;
                likest = Math.Max(likest, likeness);
            }
        }
        return total > 0 ? new(sum / total, likest / (Usual * Usual)) : default;
    }

    public float CostOf(float alpha) => Weight * (alpha - Mean) * (alpha - Mean);
}
