using CaptureRig.Imaging;
using static CaptureRig.Imaging.Origins.Flattening;

namespace CaptureRig.Compositing;

/// <summary>
/// Glass as colour and straight alpha, for programs that blend sRGB codes, as browsers do. One alpha cannot tint every
/// background, so the two are chosen to give the composite on one colour exactly.
/// </summary>
internal static class Transparency
{
    /// <summary>Codes and straight alpha, from 0 to 1.</summary>
    /// <param name="own">A pixel's light on black.</param>
    /// <param name="through">How much more it has on white.</param>
    /// <param name="ground">The light of the colour to be right on.</param>
    public static Vector4 Codes(Vector3 own, Vector3 through, Vector3 ground)
    {
        Vector3 behind = Srgb.EncodeClipped(ground);
        Vector3 change = Srgb.EncodeClipped(own + through * ground) - behind;
        float alpha = Math.Clamp(Math.Max(Opacity(own, through), LeastAlpha(change, behind)), 0, 1);
        return alpha > 0 ? new(behind + change / alpha, alpha) : default;
    }

    /// <summary>A part of a composite over a picture that is not all opaque.</summary>
    /// <param name="picture">With alpha.</param>
    /// <param name="box">The part.</param>
    /// <param name="draw">Gives that part of the composite over an opaque picture.</param>
    public static Image Compose(Image picture, Box box, Func<Image, Image> draw)
    {
        Image On(float ground) =>
            draw(Image.FromColours(picture.Width, picture.Height, (x, y) => Flat(picture.Premultiplied(x, y), ground)));
        Image onBlack = On(0);
        Image onWhite = On(1);
        return Image.FromRgba(box.Width, box.Height, (x, y) =>
        {
            Vector4 before = picture.Premultiplied(box.X + x, box.Y + y);
            var (black, white) = (onBlack.Colour(x, y), onWhite.Colour(x, y));
            bool isUntouched = black == Flat(before, 0) && white == Flat(before, 1);
            return isUntouched ? before : Between(black, white);
        });
    }

    /// <summary>The premultiplied light that gives these on black and on white.</summary>
    private static Vector4 Between(Vector3 black, Vector3 white)
    {
        if (Vector3.Abs(white - black).Largest() < Unseen)
            return new(white, 1);
        Vector4 codes = Codes(black, white - black, ground: Vector3.One);
        return new Vector4(Srgb.Decode(codes.AsVector3().Clip()), 1) * codes.W;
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
