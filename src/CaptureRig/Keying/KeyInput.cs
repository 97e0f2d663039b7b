using CaptureRig.Imaging;
using CaptureRig.Keying.Plates;
using CaptureRig.Keying.Screens;

namespace CaptureRig.Keying;

/// <summary>One photograph, and what the keyers find out about it as they need it.</summary>
internal sealed class KeyInput
{
    /// <summary>Above the screen's noise, alpha rises this many times as fast until it meets its own value.</summary>
    private const float Recovery = 3;

    /// <summary>
    /// Of white. A backing whose strongest channel leads by less gives a colour-difference key only noise.
    /// </summary>
    private const float LeastExcess = 0.002f;

    private Screen? screen;

    public KeyInput(Image photo, PullOptions options)
    {
        Options = options;
        options.Trimap?.Check(photo);
        if (options.Plate is not null)
            photo.RequireSameSize(options.Plate, "The plate", "the photograph");
        Image? plate = options.Plate is null ? null : Erasure.Mended(options.Plate);
        Photo = Erasure.PaintedOver(photo, plate);
        Plate = plate is null ? null : CleanPlate.For(plate, Photo, options);
    }

    public Image Photo { get; }

    public PullOptions Options { get; }

    /// <summary>The background alone, matched to the photograph.</summary>
    public Image? Plate { get; }

    public Screen Screen => screen ??= Screen.Find(Plate ?? Photo, Options.Screen);

    /// <summary>The painted one, or else one that is made from the screen or the plate.</summary>
    public Trimap Trimap =>
        Options.Trimap
        ?? (
            Plate is null ? AutomaticTrimap.FromScreen(Photo, Screen, Options) : AutomaticTrimap.FromPlate(Photo, Plate)
        );

    /// <summary>Whether nothing is known of the background but what the trimap shows.</summary>
    public bool IsNatural => Options is { Trimap: not null, Screen: null } && Plate is null;

    /// <summary>
    /// A natural background's colours are told apart best in sRGB, where noise is about even. A known one is unmixed
    /// in linear light, where that is exact.
    /// </summary>
    public Image Compared => IsNatural ? Photo.Encoded() : Photo;

    /// <summary>The same for one colour. A screen is brought to full brightness, so that one tolerance suits them all.</summary>
    public Func<Vector3, Vector3> Coding()
    {
        float gain = !IsNatural && Plate is null && Screen.IsColoured ? 1 / Screen.Colour.Largest() : 1;
        return IsNatural ? Srgb.EncodeClipped : colour => colour * gain;
    }

    /// <summary>
    /// A cutout from each pixel's colour and backing. The matting equation then gives the subject's colour.
    /// </summary>
    public Image Key(Func<Vector3, Vector3, float> key, bool clearNoise)
    {
        Vector3 screenColour = Screen.Colour;
        Vector3 Backing(int x, int y) => Plate?.Colour(x, y) ?? screenColour;
        Image alphas = Image.FromValues(Photo.Width, Photo.Height, (x, y) => key(Photo.Colour(x, y), Backing(x, y)));
        PressDown(alphas, floor: clearNoise ? AutomaticTrimap.ScreenNoise(alphas) : 0);
        Held(alphas);
        Vector4 Unmixed(int x, int y)
        {
            float alpha = alphas.Samples[y * Photo.Width + x];
            return alpha > 0 ? new((Photo.Colour(x, y) - (1 - alpha) * Backing(x, y)).Positive(), alpha) : default;
        }

        return Image.FromRgba(Photo.Width, Photo.Height, Unmixed);
    }

    /// <summary>A painted trimap overrules any key.</summary>
    public Image Held(Image alpha)
    {
        foreach (var (pixel, region) in (Options.Trimap?.Regions ?? []).Index())
        {
            if (region != Region.Unknown)
                alpha.Samples[pixel] = region == Region.Foreground ? 1 : 0;
        }
        return alpha;
    }

    /// <summary>The screen, if it has colour enough for a colour-difference key with these controls.</summary>
    public Screen ColouredScreen(VlahosControls controls)
    {
        if (Screen.IsColoured && Vlahos.Excess(Screen.AsBlue(Screen.Colour), controls) > LeastExcess)
            return Screen;
        throw new CaptureRigException(
            "The backing has too little colour for a colour-difference key. "
                + "Name the screen's colour, lower a2, or use the method mishima or a trimap."
        );
    }

    /// <summary>Only the faintest values are pressed down, so that the rest stay as the formula gives them.</summary>
    private static void PressDown(Image alphas, float floor)
    {
        foreach (ref float alpha in alphas.Data)
            alpha = alpha > floor ? Math.Min(Math.Min(alpha, Recovery * (alpha - floor)), 1) : 0;
    }
}
