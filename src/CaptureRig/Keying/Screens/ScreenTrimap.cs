using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Screens;

/// <summary>
/// A trimap for a coloured screen. What matches the screen is background. No colour proves a pixel solid, since white
/// cloth in the screen's light looks like a veil; so the subject is what lies deep inside, unless it is much like the
/// screen. All between is left to the keyer.
/// </summary>
internal sealed class ScreenTrimap
{
    /// <summary>Pixels along the longer side at which it is made.</summary>
    private const int LongestSide = 1600;

    /// <summary>Shares of the longer side: how deep hair may be, and how far from a faint strand the screen is doubted.</summary>
    private const float SoftDepth = 0.03f,
        Rim = 0.004f;

    /// <summary>Times the screen's noise, and at least in codes from 0 to 1: a departure that is something.</summary>
    private const float Noises = 4,
        LeastDeparture = 0.012f;

    /// <summary>The share of the screen's saturation that its light may lend the subject.</summary>
    private const float MostSpill = 0.3f;

    /// <summary>The cotangent of the angle from the screen's hue, beyond which a colour holds none of the screen.</summary>
    private const float Narrowness = 1.5f;

    /// <summary>Rough alphas: of what is solid if it lies deep inside, and of what depth is measured from.</summary>
    private const float DeepAlpha = 0.8f,
        ThinAlpha = 0.5f;

    /// <summary>A screen is in the open along at least this share of the picture's edge. A sky or a lawn has less.</summary>
    private const float LeastOfEdge = 0.3f;

    /// <summary>Cloth and paint stay within this distance between hues, however they are lit.</summary>
    private const float MostUneven = 0.07f;

    private readonly Image photo;
    private readonly ScreenField field;

    private ScreenTrimap(Image photo, ScreenField field)
    {
        this.photo = photo;
        this.field = field;
    }

    private int Side => Math.Max(photo.Width, photo.Height);

    /// <summary>Null if there is no such screen.</summary>
    /// <param name="photo">Three channels.</param>
    /// <param name="screen">Its usual colour.</param>
    /// <param name="options">A screen that they name may be anywhere.</param>
    /// <param name="name">What to call the trimap.</param>
    public static Trimap? Make(Image photo, Screen screen, PullOptions options, string name)
    {
        Image small = photo.Fitted(LongestSide).Blur(0.7);
        if (ScreenField.Find(small, screen) is not { } field)
            return null;
        float ofEdge = Screen.Border(small.Width, small.Height).Average(pixel => field.Open.Samples[pixel]);
        if (options.Screen is null && ofEdge < LeastOfEdge)
            return null;
        if (field.Unevenness(screen) > MostUneven)
            options.Warn?.Invoke(
                new(
                    WarningKind.Subject,
                    "What was taken for the screen changes its hue across the picture, as a sky does. "
                        + "If the subject is not before a screen, give a plate of the background alone, or paint a trimap."
                )
                {
                    Name = "screen",
                }
            );
        return new ScreenTrimap(small, field).Divide(name).Enlarged(photo.Width, photo.Height);
    }

    private Trimap Divide(string name)
    {
        Image departure = photo.Map(pixel =>
            Vector3.Distance(Srgb.EncodeClipped(photo.Rgb[pixel]), Srgb.EncodeClipped(field.Light.Rgb[pixel]))
        );
        Image bare = Bare(departure);
        Image toSomething = bare.DepthAbove(0);
        Image rough = photo.Map(RoughAlpha).Median(3);
        Image toScreen = photo
            .Map(pixel => bare.Samples[pixel] > 0 || rough.Samples[pixel] < ThinAlpha ? 0 : 1)
            .DepthAbove(0);
        float rim = Math.Max(2, Rim * Side);
        Image toDoubt = rough.DepthAbove(DeepAlpha);
        Func<int, bool> isMiddle = ThinParts.Middles(departure, toScreen, SoftDepth * Side);
        bool IsSubject(int pixel) =>
            toDoubt.Samples[pixel] > rim
            && (toScreen.Samples[pixel] > SoftDepth * Side || (rough.Samples[pixel] >= 1 && isMiddle(pixel)));
        return Trimap.From(photo.Width, photo.Height, name, pixel => toSomething.Samples[pixel] > rim
                ? Region.Background
            : IsSubject(pixel) ? Region.Foreground
            : Region.Unknown);
    }

    /// <summary>1 where there is only screen. A crease departs from the smooth field, but lies in the open.</summary>
    private Image Bare(Image departure)
    {
        var open = Statistics.Spread(photo.Area).Where(pixel => field.Open.Samples[pixel] > 0);
        float least = Math.Max(LeastDeparture, Noises * open.Select(pixel => departure.Samples[pixel]).Median());
        Image toOther = field.Open.DepthAbove(0);
        return photo.Map(pixel =>
            departure.Samples[pixel] < least || toOther.Samples[pixel] > SoftDepth * Side ? 1 : 0
        );
    }

    /// <summary>A chroma key with a narrow wedge, and room for spill. It is 1 for most colours that are only partly subject.</summary>
    private float RoughAlpha(int pixel)
    {
        var (colour, screen) = (photo.Rgb[pixel], field.Light.Rgb[pixel]);
        Vector3 chroma = colour - new Vector3(colour.Mean());
        Vector3 key = screen - new Vector3(screen.Mean());
        float along = Vector3.Dot(chroma, key) / key.LengthSquared();
        float across = (chroma - along * key).Length() / key.Length();
        float spill = MostSpill * colour.Mean() / screen.Mean();
        return 1 - (along - spill - Narrowness * across) / (1 - MostSpill);
    }
}
