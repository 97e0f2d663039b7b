using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Compositing;

/// <summary>Two eyes' views of layers that have depth (Bridson 2011, section 1.7), the left eye's on the left.</summary>
internal static class StereoPair
{
    /// <summary>Pixels. Wider gaps than this could not be filled, nor the pair be fused.</summary>
    public const int Widest = 256;

    /// <summary>Views are moved by whole pixels. The mean of these has the fractions.</summary>
    private static readonly float[] Dither = [-0.375f, -0.125f, 0.125f, 0.375f];

    /// <param name="layers">As <see cref="DepthMerge"/> takes them.</param>
    /// <param name="apart">Pixels between the two views of a point at infinity.</param>
    /// <param name="screen">The depth at which they agree; by default the first layer's median.</param>
    public static Image Of(IReadOnlyList<(Image Picture, Image Depth)> layers, float apart, float? screen)
    {
        Image merged = DepthMerge.Merge(layers);
        float[][] depths = [.. layers.Select(layer => DepthsOf(layer.Picture, layer.Depth))];
        float agreed = screen
            ?? Statistics
                .Spread(merged.Area)
                .Select(pixel => depths[0][pixel])
                .Where(depth => depth < float.MaxValue)
                .Median(ifEmpty: 1);
        float Disparity(float depth) => apart * (1 - agreed / depth);
        if (depths.Min(layer => Disparity(layer.Min())) is var nearest and < -Widest)
            throw new CaptureRigException(
                $"The nearest point's views would be {-nearest:0} pixels apart, past the limit of {Widest}. Lower `Stereo`, or bring `Screen` nearer."
            );
        var pair = new Image(2 * merged.Width, merged.Height, 4);
        foreach (int eye in new[] { 0, 1 })
        {
            Image[] views = Array.ConvertAll(Dither, dither =>
                DepthMerge.Merge([
                    .. layers.Zip(depths, (layer, z) =>
                        Moved(layer.Picture, z, depth => (eye - 0.5f) * Disparity(depth) + dither)
                    ),
                ])
            );
            pair.Paste(
                Image.FromRgba(merged.Width, merged.Height, (x, y) =>
                    views.Aggregate(Vector4.Zero, (sum, view) => sum + view.Premultiplied(x, y) / views.Length)
                ),
                eye * merged.Width,
                0
            );
        }
        return pair;
    }

    /// <summary>What is clear, or has no depth, is furthest.</summary>
    private static float[] DepthsOf(Image picture, Image depth) =>
        depth
            .Map(pixel =>
                picture.Alpha(pixel) > 0 && depth.Colour(pixel).X > 0 ? depth.Colour(pixel).X : float.MaxValue
            )
            .Samples;

    private static (Image Picture, Image Depth) Moved(Image picture, float[] depths, Func<float, float> shift)
    {
        int[] seen = ShiftedView.Of(picture.Width, depths, pixel => new(shift(depths[pixel]), 0));
        Vector4 Shown(int pixel) => new(picture.Colour(seen[pixel]), picture.Alpha(seen[pixel]));
        return (
            Image.FromRgba(picture.Width, picture.Height, (x, y) => Shown(y * picture.Width + x)),
            picture.Map(pixel => depths[seen[pixel]])
        );
    }
}
