using CaptureRig.Imaging;

namespace CaptureRig.Compositing;

/// <summary>Compositing by depth (Bridson 2011, section 1.7), for layers that interlock.</summary>
public static class DepthMerge
{
    /// <summary>
    /// Lays the pictures over one another in each pixel's own order, the smallest depth in front; at equal depths, the
    /// earlier layer.
    /// </summary>
    /// <param name="layers">
    /// Premultiplied pictures of one size, each with a picture whose first channel is its depth.
    /// </param>
    public static Image Merge(IReadOnlyList<(Image Picture, Image Depth)> layers)
    {
        Image first = layers[0].Picture;
        foreach (var (n, (picture, depth)) in layers.Index())
        {
            first.RequireSameSize(picture, $"Layer {n + 1}", "the first layer");
            first.RequireSameSize(depth, $"Depth {n + 1}", "the first layer");
        }
        return Image.FromRgba(first.Width, first.Height, (x, y) =>
        {
            Span<(float Depth, int Layer)> order = stackalloc (float, int)[layers.Count];
            for (int n = 0; n < order.Length; n++)
                order[n] = (layers[n].Depth.Colour(x, y).X, n);
            order.Sort();
            Vector4 sum = default;
            foreach (var (_, n) in order)
                sum = PorterDuff.Combine(sum, layers[n].Picture.Premultiplied(x, y), PorterDuffOperator.Over);
            return sum;
        });
    }
}
