using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Screens;

/// <summary>
/// A coloured screen as it would look without the subject. Folds and a dark side change its brightness, but hardly its
/// hue, so it is seen wherever that hue is, and continued from there.
/// </summary>
/// <param name="Light">The screen's, at each pixel.</param>
/// <param name="Open">1 where it is in plain view, well away from anything else.</param>
internal sealed record ScreenField(Image Light, Image Open)
{
    /// <summary>The distance between unit vectors within which a colour may be the screen's: at first, and at least.</summary>
    private const float RoughHue = 0.11f,
        LeastHue = 0.03f;

    /// <summary>Of the screen's usual light. What is darker is a thing, and not a shadow.</summary>
    private const float Darkest = 0.2f;

    /// <summary>Shares of the longer side: the distance kept from the subject, and the reach of the averaging.</summary>
    private const float Clearance = 0.008f,
        Smoothing = 0.006f;

    /// <summary>A screen fills at least this share of the picture.</summary>
    private const float LeastShare = 0.03f;

    /// <summary>How far the hue of most of it is from the usual one.</summary>
    public float Unevenness(Screen usual) =>
        Statistics
            .Spread(Open.Area)
            .Where(pixel => Open.Samples[pixel] > 0)
            .Select(pixel => Vector3.Distance(Screen.Hue(Light.Rgb[pixel]), Screen.Hue(usual.Colour)))
            .Quantile(0.85);

    /// <summary>Null if too little of the picture is of that hue.</summary>
    /// <param name="photo">With its noise smoothed.</param>
    /// <param name="screen">The usual colour.</param>
    public static ScreenField? Find(Image photo, Screen screen)
    {
        int side = Math.Max(photo.Width, photo.Height);
        Image light = Image.FromColours(photo.Width, photo.Height, (_, _) => screen.Colour);
        Image open = light;
        float tolerance = RoughHue;
        // The second round follows a hue that drifts, and is as strict as the screen allows.
        for (int round = 0; round < 2; round++)
        {
            float Miss(int pixel) => Vector3.Distance(Screen.Hue(photo.Rgb[pixel]), Screen.Hue(light.Rgb[pixel]));
            if (round > 0)
            {
                float usual = Statistics
                    .Spread(photo.Area)
                    .Where(pixel => open.Samples[pixel] > 0)
                    .Select(Miss)
                    .Median();
                tolerance = Math.Clamp(5 * usual, LeastHue, RoughHue);
            }
            bool IsLike(int pixel) =>
                Miss(pixel) < tolerance && photo.Rgb[pixel].Mean() > Darkest * screen.Colour.Mean();
            Image depth = photo.Map(pixel => IsLike(pixel) ? 1 : 0).Median(3).DepthAbove(0);
            open = photo.Map(pixel => depth.Samples[pixel] > Math.Max(1, Clearance * side) ? 1 : 0);
            if (open.Samples.Sum() < LeastShare * open.Area)
                return null;
            light = photo.MeanNearby(open, Math.Max(1, Smoothing * side));
        }
        return new(light, open);
    }
}
