using CaptureRig.Imaging;

namespace CaptureRig.Solving.Striped;

/// <summary>A decoded stripe sequence: for each pixel its source, its blur along x and y, and the RMS misfit of its soft bits.</summary>
internal sealed record StripeMap(Image Sources, Image Sigmas, Image Misfits)
{
    /// <summary>From 0 to 1. A misfit of 0.3 is about what a pixel that sees two places at once leaves.</summary>
    public float Confidence(int pixel) => MathF.Exp(-MathF.Pow(Misfits.Samples[pixel] / 0.3f, 2));

    /// <summary>
    /// A pixel's source from a plane through its neighbours', which removes the steps and streaks of stripes.
    /// Neighbours far off the plane lie beyond an edge, or are wrong, and are left out.
    /// </summary>
    /// <param name="x">The pixel's column.</param>
    /// <param name="y">Its row.</param>
    /// <param name="radius">How far to look.</param>
    /// <param name="outvote">Whether most of the neighbours may overrule the pixel itself.</param>
    public Vector2 Smoothed(int x, int y, int radius, bool outvote)
    {
        int width = Sources.Width, centre = y * width + x, side = 2 * radius + 1;
        Span<Vector2> sources = Sources.Xy;
        if (x < radius || y < radius || x >= width - radius || y >= Sources.Height - radius)
            return sources[centre];
        Span<float> scratch = stackalloc float[side * side];
        Vector2 result = default;
        for (int axis = 0; axis < 2; axis++)
        {
            float At(int k) => Sources.Samples[2 * (centre + (k / side - radius) * width + k % side - radius) + axis];
            int n = side * side / 2;
            for (int k = 0; k < side; k++)
                scratch[k] = (At(k * side + side - 1) - At(k * side)) / (side - 1);
            float alongX = Middle(scratch[..side]);
            for (int k = 0; k < side; k++)
                scratch[k] = (At((side - 1) * side + k) - At(k)) / (side - 1);
            float alongY = Middle(scratch[..side]);
            for (int k = 0; k < scratch.Length; k++)
                scratch[k] = At(k) - alongX * (k % side - radius) - alongY * (k / side - radius);

            float level = outvote ? Middle(scratch) : scratch[n], reach = 1 + Math.Min(Sigmas.Samples[2 * centre + axis], 2) / 2, sum = 0, total = 0;
            foreach (float value in scratch)
            {
                float weight = Math.Max(0, 1 - (value - level) * (value - level) / (reach * reach));
                (sum, total) = (sum + weight * (value - level), total + weight);
            }
            result[axis] = level + sum / total;
        }
        return result;
    }

    private static float Middle(Span<float> values)
    {
        values.Sort();
        return values[values.Length / 2];
    }
}
