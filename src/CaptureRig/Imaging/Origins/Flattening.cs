namespace CaptureRig.Imaging.Origins;

/// <summary>A picture with transparency, as a browser shows it on a plain page.</summary>
internal static class Flattening
{
    /// <summary>Of white. Where less of the ground shows, a pixel is opaque.</summary>
    public const float Unseen = 1e-5f;

    public static bool HasTransparency(this Image picture)
    {
        foreach (Vector4 pixel in picture.Channels == 4 ? picture.Rgba : [])
        {
            if (pixel.W < 1 - Unseen)
                return true;
        }
        return false;
    }

    /// <summary>An RGB picture: as a browser shows this on a white page.</summary>
    public static Image OnWhite(this Image picture) =>
        HasTransparency(picture)
            ? Image.FromColours(picture.Width, picture.Height, (x, y) => Flat(picture.Premultiplied(x, y), ground: 1))
            : picture.ToRgb();

    public static Vector3 Flat(Vector4 pixel, float ground) =>
        pixel.W <= 0 ? new(ground)
        : pixel.W >= 1 ? pixel.AsVector3()
        : Srgb.Decode(Vector3.Lerp(new(ground), Srgb.EncodeClipped(pixel.AsVector3() / pixel.W), pixel.W));
}
