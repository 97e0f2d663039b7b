using System.Runtime.CompilerServices;
using CaptureRig.Imaging;

namespace CaptureRig.Solving.Striped;

/// <summary>A decoded stripe sequence: for each pixel its source, its blur along x and y, and the RMS misfit of its soft bits.</summary>
internal sealed record StripeMap(Image Sources, Image Sigmas, Image Misfits)
{
    /// <summary>From 0 to 1. A misfit of 0.3 is about what a pixel that sees two places at once leaves.</summary>
    public float Confidence(int pixel) => MathF.Exp(-MathF.Pow(Misfits.Samples[pixel] / 0.3f, 2));

    /// <summary>
    /// Averages a map over opposite pairs of neighbours, which removes the steps and streaks of stripes. A pair's mean
    /// is the centre's value on any slope; a pair far from the guide lies across an edge, or is wrong, and is left out.
    /// </summary>
    /// <param name="sources">The map.</param>
    /// <param name="guide">Roughly what each pixel should be. Unless it is the map itself, it becomes the result.</param>
    /// <param name="radius">How many neighbours to take each way.</param>
    /// <param name="spacing">How far apart they are.</param>
    public static Image Smooth(Image sources, Image guide, int radius, int spacing = 1)
    {
        Image smooth = ReferenceEquals(guide, sources) ? guide.Clone() : guide;
        int stride = 2 * sources.Width,
            reach = radius * spacing,
            side = 2 * radius + 1;
        int[] offsets =
        [
            .. Enumerable
                .Range(0, side * side / 2 + 1)
                .Select(k => spacing * ((k / side - radius) * stride + 2 * (k % side - radius))),
        ];
        Cores.Rows(Math.Max(0, sources.Height - 2 * reach), y =>
            SmoothRun(
                sources.Samples,
                smooth.Samples,
                (y + reach) * stride + 2 * reach,
                (y + reach + 1) * stride - 2 * reach,
                offsets
            )
        );
        return smooth;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SmoothRun(float[] sources, float[] smooth, int from, int to, int[] offsets)
    {
        const float Agreement = 1.3f;
        if (to - from < Vector<float>.Count)
            return;
        // The last vector overlaps the one before it, which will have been written by then.
        Vector<float> last = new(smooth, to - Vector<float>.Count);
        for (int next = from; next < to; next += Vector<float>.Count)
        {
            int at = Math.Min(next, to - Vector<float>.Count);
            Vector<float> level = at < next ? last : new(smooth, at),
                sum = default,
                total = new(1e-3f);
            foreach (int offset in offsets)
            {
                Vector<float> miss =
                    (new Vector<float>(sources, at + offset) + new Vector<float>(sources, at - offset)) / 2 - level;
                Vector<float> weight = Vector.MaxNative(
                    Vector<float>.One - miss * miss * (1 / (Agreement * Agreement)),
                    default
                );
                (sum, total) = (sum + weight * miss, total + weight);
            }
            (level + sum / total).CopyTo(smooth, at);
        }
    }
}
