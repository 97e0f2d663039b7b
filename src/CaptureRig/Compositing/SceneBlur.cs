using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Compositing;

/// <summary>Blurs a scene as a lens does that is focused on an object standing in it: the ground recedes upwards.</summary>
internal static class SceneBlur
{
    /// <summary>Each row is a blend of two of so many blurs, and of the sharp picture.</summary>
    private const int Steps = 8;

    /// <summary>Pixels. A wider blur is made at a smaller size.</summary>
    private const float WidestAtFullSize = 6;

    /// <param name="scene">It is not changed.</param>
    /// <param name="sigma">The Gaussian's, from the object's top upwards.</param>
    /// <param name="foot">The row from which all below is sharp.</param>
    /// <param name="top">The row of the object's top.</param>
    public static Image Apply(Image scene, float sigma, float foot, float top)
    {
        float StepAt(int y) => Steps * Math.Clamp((foot - y) / (foot - top), 0, 1);
        Image result = scene.Like().MadeFrom(scene);
        for (int step = 0; step <= Steps; step++)
        {
            float WeightAt(int y) => 1 - Math.Abs(StepAt(y) - step);
            int[] rows = [.. Enumerable.Range(0, scene.Height).Where(y => WeightAt(y) > 0)];
            if (rows.Length > 0)
                AddBlurred(scene, sigma * step / Steps, rows, WeightAt, result);
        }
        return result;
    }

    private static void AddBlurred(Image scene, float sigma, int[] rows, Func<int, float> weightAt, Image sum)
    {
        int margin = (int)MathF.Ceiling(4 * sigma);
        int first = Math.Max(0, rows[0] - margin);
        int end = Math.Min(scene.Height, rows[^1] + 1 + margin);
        Image band = Blurred(scene.Crop(0, first, scene.Width, end - first), sigma);
        int length = scene.Width * scene.Channels;
        Cores.Rows(rows.Length, n =>
        {
            float weight = weightAt(rows[n]);
            ReadOnlySpan<float> from = band.Data.Slice((rows[n] - first) * length, length);
            Span<float> to = sum.Data.Slice(rows[n] * length, length);
            for (int sample = 0; sample < length; sample++)
                to[sample] += weight * from[sample];
        });
    }

    private static Image Blurred(Image band, float sigma)
    {
        int shrink = (int)MathF.Ceiling(sigma / WidestAtFullSize);
        if (shrink <= 1)
            return sigma > 0 ? band.Blur(sigma) : band;
        Image small = band.Resize(Math.Max(1, band.Width / shrink), Math.Max(1, band.Height / shrink));
        return small.Blur(sigma / shrink).Resize(band.Width, band.Height);
    }
}
