using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Screens;

/// <summary>
/// A trimap without painting (Chuang 2001, section 4.1): a rough key, held to strict and to lax settings, less a rim
/// for safety.
/// </summary>
internal static class AutomaticTrimap
{
    /// <summary>
    /// The distance from a screen without a hue, in sRGB codes from 0 to 1, that is surely the subject.
    /// </summary>
    private const float SureDistance = 0.35f;

    /// <summary>Rough alphas: the least of the sure subject, and the most of a shadow on the screen.</summary>
    private const float SureAlpha = 0.95f;
    private const float DeepestShadow = 0.45f;

    /// <summary>The cosine of the angle, under two degrees, within which a colour has the screen's hue.</summary>
    private const float SameHue = 0.9995f;

    /// <summary>The least and the most rough alpha that bare screen can have.</summary>
    private const float CleanestScreen = 0.002f;
    private const float WorstScreen = 0.35f;

    /// <summary>
    /// The rim is this fraction of the picture's longer side, which a sharp lens's edge stays within.
    /// </summary>
    private const float RimFraction = 400;

    /// <summary>From Vlahos's key; or, for a screen without a hue, from the distance to its colour.</summary>
    public static Trimap FromScreen(Image photo, Screen screen)
    {
        const float Tiny = 1e-6f;
        Image rough = RoughKey(photo, screen);
        float floor = ScreenNoise(rough);
        Vector3 hue = Vector3.Normalize(screen.Colour + new Vector3(Tiny));
        // An unevenly lit screen, or a shadow on it, is darker but keeps its hue.
        bool IsShadedScreen(int pixel) =>
            screen.IsColoured
            && rough.Samples[pixel] < DeepestShadow
            && Vector3.Dot(Vector3.Normalize(photo.Colour(pixel)), hue) > SameHue;
        bool IsScreen(int pixel) => rough.Samples[pixel] <= floor || IsShadedScreen(pixel);
        return From(photo, IsScreen, pixel => rough.Samples[pixel] >= SureAlpha, measuresAlpha: screen.IsColoured);
    }

    public static Trimap FromDifference(Image photo, Image key) =>
        From(photo, i => key.Samples[i] <= 0, i => key.Samples[i] >= 1, measuresAlpha: false);

    /// <summary>The rough alpha that the bare screen reaches, by noise and uneven light.</summary>
    public static float ScreenNoise(Image rough)
    {
        float[] bare =
        [
            .. Screen.Border(rough.Width, rough.Height).Select(i => rough.Samples[i]).Where(a => a < WorstScreen),
        ];
        float middle = bare.Median();
        return Math.Clamp(middle + 3 * bare.Select(a => a - middle).Sigma(), CleanestScreen, WorstScreen);
    }

    private static Image RoughKey(Image photo, Screen screen)
    {
        var controls = new VlahosControls();
        Vector3 asBlue = screen.AsBlue(screen.Colour);
        Vector3 codes = Srgb.EncodeClipped(screen.Colour);
        float AlphaOf(Vector3 colour) =>
            screen.IsColoured
                ? Vlahos.Alpha(screen.AsBlue(colour), asBlue, controls)
                : Vector3.Distance(Srgb.EncodeClipped(colour), codes) / SureDistance;
        return Image.FromValues(photo.Width, photo.Height, (x, y) => AlphaOf(photo.Colour(x, y)));
    }

    private static Trimap From(Image photo, Func<int, bool> background, Func<int, bool> foreground, bool measuresAlpha)
    {
        Trimap rough = Trimap
            .From(photo.Width, photo.Height, "The automatic trimap", i => background(i) ? Region.Background
                : foreground(i) ? Region.Foreground
                : Region.Unknown)
            .Through(mat => OpenCvSharp.Cv2.MedianBlur(mat, mat, 3));
        float rim = Math.Max(2, Math.Max(photo.Width, photo.Height) / RimFraction);
        float[] fromFront = rough.DistanceFrom(r => r != Region.Foreground);
        float[] fromBack = rough.DistanceFrom(r => r != Region.Background);
        // A mere difference from the backing is there at any alpha, so only what lies well inside it is sure.
        float depth = measuresAlpha ? rim : Math.Clamp(fromFront.Max() / 2, rim, 6 * rim);
        var trimap = Trimap.From(photo.Width, photo.Height, rough.Name, i => fromFront[i] > depth ? Region.Foreground
            : fromBack[i] > rim ? Region.Background
            : Region.Unknown);
        return trimap.Count(Region.Foreground) > 0 && trimap.Count(Region.Background) > 0
            ? trimap
            : throw new CaptureRigException(
                trimap.Count(Region.Foreground) == 0
                    ? "No foreground stands out from the backing. "
                        + "Check the screen's colour or the plate, or paint a trimap."
                    : "No background is found: there is no even screen around the subject. "
                        + "Name the screen's colour, or paint a trimap."
            );
    }
}
