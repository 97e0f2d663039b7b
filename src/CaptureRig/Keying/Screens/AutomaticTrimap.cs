using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Screens;

/// <summary>
/// A trimap without painting (Chuang 2001, section 4.1): a rough key, held to strict and to lax settings, less a rim
/// for safety.
/// </summary>
internal static class AutomaticTrimap
{
    /// <summary>From Vlahos's key; or, for a screen without a hue, from the distance to its colour.</summary>
    public static Trimap FromScreen(Image photo, Screen screen)
    {
        var controls = new VlahosControls();
        var backing = screen.AsBlue(screen.Colour);
        Image rough = Image.FromValues(photo.Width, photo.Height, (x, y) =>
            screen.IsColoured
                ? Vlahos.Alpha(screen.AsBlue(photo.Colour(x, y)), backing, controls)
                : Vector3.Distance(Srgb.EncodeClipped(photo.Colour(x, y)), Srgb.EncodeClipped(screen.Colour)) / 0.35f
        );
        // An unevenly lit screen, or a shadow on it, is darker but keeps its hue.
        Vector3 hue = Vector3.Normalize(screen.Colour + new Vector3(1e-6f));
        float floor = ScreenNoise(rough);
        return From(
            photo,
            i =>
                rough.Samples[i] <= floor
                || (
                    screen.IsColoured
                    && rough.Samples[i] < 0.45f
                    && Vector3.Dot(Vector3.Normalize(photo.Colour(i)), hue) > 0.9995f
                ),
            i => rough.Samples[i] >= 0.95f,
            measuresAlpha: screen.IsColoured
        );
    }

    public static Trimap FromDifference(Image photo, Image key) =>
        From(photo, i => key.Samples[i] <= 0, i => key.Samples[i] >= 1, measuresAlpha: false);

    /// <summary>The rough alpha that the bare screen reaches, by noise and uneven light.</summary>
    public static float ScreenNoise(Image rough)
    {
        float[] bare =
        [
            .. Screen.Border(rough.Width, rough.Height).Select(i => rough.Samples[i]).Where(a => a < 0.35f),
        ];
        float middle = bare.Median();
        return Math.Clamp(middle + 3 * bare.Select(a => a - middle).Sigma(), 0.002f, 0.35f);
    }

    private static Trimap From(Image photo, Func<int, bool> background, Func<int, bool> foreground, bool measuresAlpha)
    {
        Trimap rough = Trimap
            .From(photo.Width, photo.Height, "The automatic trimap", i => background(i) ? Region.Background
                : foreground(i) ? Region.Foreground
                : Region.Unknown)
            .Through(mat => OpenCvSharp.Cv2.MedianBlur(mat, mat, 3));
        float rim = Math.Max(2, Math.Max(photo.Width, photo.Height) / 400f);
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
