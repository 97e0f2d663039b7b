using CaptureRig.Imaging;

namespace CaptureRig.Keying.Plates;

internal static class HoleFilling
{
    /// <summary>
    /// A one-channel picture with the pixels that <paramref name="known"/> leaves out filled smoothly from those
    /// around, however large the hole.
    /// </summary>
    public static Image Fill(Image values, Func<int, bool> known)
    {
        var weighted = values.Like(2);
        for (int i = 0; i < values.Area; i++)
            weighted.Xy[i] = known(i) ? new(values.Samples[i], 1) : default;
        Spread(weighted);
        return Image.FromValues(values.Width, values.Height, (x, y) => weighted.Xy[y * values.Width + x].X);
    }

    /// <summary>Pull and push: what a pixel lacks of a full weight comes from the picture at half size.</summary>
    private static void Spread(Image weighted)
    {
        if (weighted.Area == 1)
            return;
        Image half = weighted.Resize((weighted.Width + 1) / 2, (weighted.Height + 1) / 2);
        foreach (ref Vector2 pixel in half.Xy)
            pixel *= pixel.Y > 0 ? Math.Min(4, 1 / pixel.Y) : 0;
        Spread(half);
        Image around = half.Resize(weighted.Width, weighted.Height);
        for (int i = 0; i < weighted.Area; i++)
            weighted.Xy[i] += (1 - weighted.Xy[i].Y) * around.Xy[i];
    }
}
