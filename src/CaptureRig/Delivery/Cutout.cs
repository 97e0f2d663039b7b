using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Delivery;

/// <summary>
/// The object with straight alpha, for programs that blend sRGB codes, as browsers do. One alpha cannot tint every
/// background, so colour and alpha are chosen to give the composite on one colour exactly.
/// </summary>
internal static class Cutout
{
    /// <summary>Codes and straight alpha, from 0 to 1.</summary>
    /// <param name="matte">The object.</param>
    /// <param name="ground">The light of the colour to be right on.</param>
    public static Image Codes(Matte matte, Vector3 ground)
    {
        Vector3 behind = Srgb.EncodeClipped(ground);
        Vector4 Pixel(int x, int y)
        {
            if (matte.IsClear(x, y))
                return default;
            Vector3 own = matte.Foreground(x, y);
            Vector3 through = matte.Transmittance(x, y);
            Vector3 change = Srgb.EncodeClipped(own + through * ground) - behind;
            float alpha = Math.Clamp(Math.Max(Opacity(own, through), LeastAlpha(change, behind)), 0, 1);
            return alpha > 0 ? new(behind + change / alpha, alpha) : default;
        }

        return Image.FromRgba(matte.Width, matte.Height, Pixel);
    }

    /// <summary>The alpha that is right on black and on white together, where the object has no tint.</summary>
    private static float Opacity(Vector3 own, Vector3 through) =>
        1 - (Srgb.EncodeClipped(own + through) - Srgb.EncodeClipped(own)).Mean();

    /// <summary>With any less, the colour would have to lie beyond black or white.</summary>
    private static float LeastAlpha(Vector3 change, Vector3 behind)
    {
        var tiny = new Vector3(1e-6f);
        Vector3 darkening = -change / (behind + tiny);
        Vector3 lightening = change / (Vector3.One - behind + tiny);
        return Vector3.Max(darkening, lightening).Largest();
    }
}
