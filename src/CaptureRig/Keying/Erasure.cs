using CaptureRig.Imaging;
using CaptureRig.Keying.Screens;
using CaptureRig.Numerics;

namespace CaptureRig.Keying;

/// <summary>
/// An input's own alpha. What was erased stays clear; and meanwhile it is painted over with background, so that no
/// keyer takes it for a black screen.
/// </summary>
internal static class Erasure
{
    /// <summary>Under this alpha, a pixel's colour is mostly rounding.</summary>
    private const float Gone = 0.05f;

    /// <summary>How unlike the screen's a sample's hue may be, as the distance between unit vectors.</summary>
    private const float OtherHue = 0.1f;

    /// <summary>A photograph's straight colours, with its plate or its screen where it was erased.</summary>
    public static Image PaintedOver(Image photo, Image? plate)
    {
        if (!Has(photo))
            return photo.ToRgb();
        Vector3[] backing = plate is null ? ScreenSamples(photo) : [];
        Vector3 Filling(int pixel) =>
            plate?.Colour(pixel) ?? backing[(int)(Statistics.Scatter(pixel).X * backing.Length)];
        return Image.FromColours(photo.Width, photo.Height, (x, y) =>
        {
            int pixel = y * photo.Width + x;
            return photo.Alpha(pixel) > Gone ? Straight(photo, pixel) : Filling(pixel);
        });
    }

    /// <summary>A plate's straight colours, continued smoothly across what was erased.</summary>
    public static Image Mended(Image plate)
    {
        if (!Has(plate))
            return plate.ToRgb();
        Image Channel(int channel) =>
            Plates.HoleFilling.Fill(
                Image.FromValues(plate.Width, plate.Height, (x, y) => Straight(plate, y * plate.Width + x)[channel]),
                pixel => plate.Alpha(pixel) > Gone
            );
        Image[] channels = [Channel(0), Channel(1), Channel(2)];
        return Image.FromColours(plate.Width, plate.Height, (x, y) =>
            new(channels[0].Colour(x, y).X, channels[1].Colour(x, y).X, channels[2].Colour(x, y).X)
        );
    }

    /// <summary>Erases from a premultiplied cutout what was erased from its photograph.</summary>
    public static void Repeat(Image photo, Image cutout)
    {
        for (int pixel = 0; pixel < photo.Area && photo.Channels == 4; pixel++)
            cutout.Rgba[pixel] *= photo.Alpha(pixel);
    }

    private static bool Has(Image image) =>
        image.Channels == 4 && Enumerable.Range(0, image.Area).Any(pixel => image.Alpha(pixel) < 1);

    private static Vector3 Straight(Image image, int pixel) => image.Colour(pixel) / Math.Max(Gone, image.Alpha(pixel));

    /// <summary>Real pixels of the screen, so that the filling has its noise.</summary>
    private static Vector3[] ScreenSamples(Image photo)
    {
        const int Fewest = 50;
        List<Vector3> Kept(IEnumerable<int> pixels) =>
            [.. pixels.Where(pixel => photo.Alpha(pixel) > 0.5f).Select(pixel => Straight(photo, pixel))];
        List<Vector3> edge = Kept(Screen.Border(photo.Width, photo.Height));
        edge = edge.Count >= Fewest ? edge : Kept(Statistics.Spread(photo.Area, 4000));
        if (edge.Count == 0)
            throw new CaptureRigException(
                "The picture is wholly transparent, so there is nothing to cut out. Check that it is the right one."
            );
        Vector3 hue = Screen.Hue(Screen.Commonest(edge));
        return [.. edge.Where(colour => Vector3.Distance(Screen.Hue(colour), hue) < OtherHue).DefaultIfEmpty(edge[0])];
    }
}
