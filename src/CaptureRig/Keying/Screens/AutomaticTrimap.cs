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

    /// <summary>Such a screen is within this rough alpha of its usual colour, along at least this share of the picture's edge.</summary>
    private const float Even = 0.25f,
        LeastOfEdge = 0.4f;

    private const string Name = "The automatic trimap";

    /// <summary>The least and the most rough alpha that bare screen can have.</summary>
    private const float CleanestScreen = 0.002f;
    private const float WorstScreen = 0.35f;

    /// <summary>
    /// The rim is this fraction of the picture's longer side, which a sharp lens's edge stays within.
    /// </summary>
    private const float RimFraction = 400;

    /// <summary>By its hue; or, for a screen without one, by the distance from its colour.</summary>
    public static Trimap FromScreen(Image photo, Screen screen, PullOptions options)
    {
        if (screen.IsColoured)
            return Checked(ScreenTrimap.Make(photo, screen, options, Name) ?? throw NoScreen());
        Vector3 codes = Srgb.EncodeClipped(screen.Colour);
        Image rough = photo.Map(pixel =>
            Vector3.Distance(Srgb.EncodeClipped(photo.Colour(pixel)), codes) / SureDistance
        );
        float floor = ScreenNoise(rough);
        float ofEdge = Screen.Border(photo.Width, photo.Height).Average(pixel => rough.Samples[pixel] < Even ? 1f : 0);
        if (options.Screen is null && ofEdge < LeastOfEdge)
            throw NoScreen();
        return From(rough, pixel => rough.Samples[pixel] <= floor, pixel => rough.Samples[pixel] >= 1);
    }

    public static Trimap FromPlate(Image photo, Image plate)
    {
        Image key = DifferenceKey.Alpha(photo, plate);
        Image difference = DifferenceKey.Difference(photo, plate);
        Image body = ChanceMatches.FilledIn(key, difference, (int)MathF.Ceiling(Rim(photo)));
        return From(
            difference,
            pixel => key.Samples[pixel] <= 0 && body.Samples[pixel] <= 0,
            pixel => body.Samples[pixel] > 0
        );
    }

    private static float Rim(Image picture) => Math.Max(2, Math.Max(picture.Width, picture.Height) / RimFraction);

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

    private static Trimap From(Image departure, Func<int, bool> background, Func<int, bool> foreground)
    {
        var (width, height) = (departure.Width, departure.Height);
        Trimap rough = Trimap
            .From(width, height, Name, pixel => background(pixel) ? Region.Background
                : foreground(pixel) ? Region.Foreground
                : Region.Unknown)
            .Through(mat => OpenCvSharp.Cv2.MedianBlur(mat, mat, 3));
        float rim = Rim(departure);
        float[] inside = rough.DistanceFrom(region => region != Region.Foreground);
        float[] outside = rough.DistanceFrom(region => region != Region.Background);
        // A mere difference from the backing is there at any alpha, so only what lies well inside it is sure.
        float depth = Math.Clamp(inside.Max() / 2, rim, 6 * rim);
        Func<int, bool> isMiddle = ThinParts.Middles(departure, departure.Map(pixel => inside[pixel]), depth);
        return Checked(Trimap.From(width, height, Name, pixel => inside[pixel] > depth
                || (inside[pixel] > rim && isMiddle(pixel))
                    ? Region.Foreground
                : outside[pixel] > rim ? Region.Background
                : Region.Unknown));
    }

    private static Trimap Checked(Trimap trimap) =>
        trimap.Count(Region.Background) == 0 ? throw NoScreen()
        : trimap.Count(Region.Foreground) == 0
            ? throw new CaptureRigException(
                "No foreground stands out from the backing. Check the screen's colour or the plate, or paint a trimap and give it with `Trimap`."
            )
        : trimap;

    private static CaptureRigException NoScreen() =>
        new(
            "No background is found: there is no even screen around the subject. "
                + "Name the screen's colour, give a plate of the background alone, or paint a trimap."
        );
}
