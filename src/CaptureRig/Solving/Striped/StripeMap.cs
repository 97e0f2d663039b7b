using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Striped;

/// <summary>
/// A decoded sequence: for each pixel its source, its blur along x and y, and the RMS misfit of its readings.
/// </summary>
internal sealed record StripeMap(Image Sources, Image Sigmas, Image Misfits)
{
    /// <summary>Display pixels: the steps that stripes leave are smaller, and another surface is further.</summary>
    public const float Agreement = 1.3f;

    /// <summary>About what a pixel that sees two places at once leaves.</summary>
    private const float PoorMisfit = 0.3f;

    public static StripeMap Empty(int width, int height) =>
        new(new(width, height, 2), new(width, height, 2), new(width, height, 1));

    /// <summary>
    /// Averages a map over opposite pairs of neighbours, which removes the steps and streaks of stripes. A pair's mean
    /// is the centre's value on any slope; a pair far from the guide lies across an edge, or is wrong, and is left out.
    /// </summary>
    /// <param name="sources">The map.</param>
    /// <param name="guide">
    /// Roughly what each pixel should be. Unless it is the map itself, it becomes the result.
    /// </param>
    /// <param name="radius">How many neighbours to take each way.</param>
    /// <param name="spacing">How far apart they are.</param>
    /// <param name="agreement">How far from the guide a pair may be.</param>
    public static Image Smooth(Image sources, Image guide, int radius, int spacing = 1, float agreement = Agreement)
    {
        Image smooth = ReferenceEquals(guide, sources) ? guide.Clone() : guide;
        int stride = sources.Channels * sources.Width;
        int reach = radius * spacing;
        int side = 2 * radius + 1;
        // Half of the window, up to its centre: each stands for itself and its opposite.
        int[] offsets =
        [
            .. Enumerable
                .Range(0, side * side / 2 + 1)
                .Select(n => spacing * ((n / side - radius) * stride + sources.Channels * (n % side - radius))),
        ];
        void SmoothRow(int y)
        {
            int from = y * stride + sources.Channels * reach;
            int to = (y + 1) * stride - sources.Channels * reach;
            SmoothRun(sources.Samples, smooth.Samples, from, to, offsets, agreement);
        }

        Cores.Rows(Math.Max(0, sources.Height - 2 * reach), row => SmoothRow(reach + row));
        return smooth;
    }

    /// <summary>From 0 to 1.</summary>
    public float Confidence(int pixel)
    {
        float misfit = Misfits.Samples[pixel] / PoorMisfit;
        return MathF.Exp(-misfit * misfit);
    }

    private static void SmoothRun(float[] sources, float[] smooth, int from, int to, int[] offsets, float agreement)
    {
        // Keeps the guide where no pair agrees with it.
        const float GuideWeight = 1e-3f;
        if (to - from < Vector<float>.Count)
            return;
        // The last vector overlaps the one before it, which will have been written by then.
        Vector<float> last = new(smooth, to - Vector<float>.Count);
        float perSquare = 1 / (agreement * agreement);
        for (int next = from; next < to; next += Vector<float>.Count)
        {
            int at = Math.Min(next, to - Vector<float>.Count);
            Vector<float> level = at < next ? last : new(smooth, at);
            Vector<float> sum = default;
            Vector<float> total = new(GuideWeight);
            foreach (int offset in offsets)
            {
                Vector<float> miss =
                    (new Vector<float>(sources, at + offset) + new Vector<float>(sources, at - offset)) / 2 - level;
                Vector<float> weight = Vector.MaxNative(Vector<float>.One - miss * miss * perSquare, default);
                sum += weight * miss;
                total += weight;
            }
            (level + sum / total).CopyTo(smooth, at);
        }
    }
}
