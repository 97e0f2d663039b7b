using CaptureRig.Imaging;
using CaptureRig.Keying.Screens;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Plates;

/// <summary>
/// Photographs and their backings, brought into line. At each pixel, photograph = own light + transmittance × backing.
/// </summary>
internal sealed class BackingStack
{
    private readonly Image[] photos,
        plates;

    private BackingStack(Image[] photos, Image[] plates)
    {
        this.photos = photos;
        this.plates = plates;
        Noise = Math.Max(1e-4f, Screen.Border(photos[0].Width, photos[0].Height).Select(Departure).Quantile(0.4));
    }

    /// <summary>How far the bare backing usually is from its plate, in one channel.</summary>
    public float Noise { get; }

    public static BackingStack Align(IReadOnlyList<Backed> shots)
    {
        Image[] photos = [.. shots.Select(s => s.Photo)];
        Image[] plates = [.. shots.Select(s => PlateMatch.Match(s.Plate, s.Photo))];
        Image photo = photos[0].Blur(1);
        Image plate = plates[0].Blur(1);
        bool Subject(int i) => Vector3.Distance(photo.Colour(i), plate.Colour(i)) > 0.05f;
        for (int n = 1; n < photos.Length; n++)
        {
            // Whatever the alpha, two photographs differ only along their backings' difference. Across it they must
            // agree.
            Image otherPhoto = photos[n].Blur(1);
            Image otherPlate = plates[n].Blur(1);
            float gain = 1;
            (Vector3 Here, Vector3 There) Across(int i, Vector2 at)
            {
                Vector3 along = otherPlate.Bilinear(at).AsVector3() * gain - plate.Colour(i);
                Vector3 Flat(Vector3 c) => c - along * Vector3.Dot(c, along) / (along.LengthSquared() + 1e-4f);
                return (Flat(photo.Colour(i)), Flat(otherPhoto.Bilinear(at).AsVector3() * gain));
            }

            Vector2 shift = default;
            for (int round = 0; round < 3; round++)
            {
                List<float> ratios =
                [
                    .. Statistics
                        .Spread(photo.Area)
                        .Where(Subject)
                        .Select(i => Across(i, new Vector2(i % photo.Width, i / photo.Width) + shift))
                        .Where(c =>
                            c.Here.Length() > 0.05f && Vector3.Distance(c.Here, c.There) < 0.4f * c.Here.Length()
                        )
                        .Select(c => c.Here.LengthSquared() / Vector3.Dot(c.Here, c.There)),
                ];
                gain *= ratios.Count >= 100 ? ratios.Median() : 1;
                if (round < 2)
                    shift = PlateMatch.FindShift(
                        photo,
                        (i, at) => Across(i, at) is var c ? Vector3.Distance(c.Here, c.There) : 0,
                        Subject
                    );
            }
            photos[n] = PlateMatch.Moved(photos[n], shift, new(gain));
            plates[n] = PlateMatch.Moved(plates[n], shift, new(gain));
        }
        return new(photos, plates);
    }

    /// <summary>Whether noise would move alpha by more than about a quarter.</summary>
    public bool BackingsAgree(int pixel) =>
        Vector3.Sum(Moments(pixel).Spread) < MathF.Pow(Math.Max(4 * Noise, 0.005f), 2);

    /// <summary>1 − α. For two backings this is Theorem 4: (f1 − f2)·(k1 − k2) / |k1 − k2|².</summary>
    public float Transmittance(int pixel) =>
        Moments(pixel) is var (together, spread) ? Vector3.Sum(together) / (Vector3.Sum(spread) + 1e-12f) : 0;

    /// <summary>The same for each channel. One in which the backings agree takes the common value.</summary>
    public Vector3 Transmittances(int pixel, float common)
    {
        var (together, spread) = Moments(pixel);
        float doubt = 25 * Noise * Noise + 1e-5f;
        return (together + new Vector3(doubt * common)) / (spread + new Vector3(doubt));
    }

    public Vector3 Own(int pixel, Vector3 transmittance) =>
        (Mean(photos, pixel) - transmittance * Mean(plates, pixel)).Positive();

    /// <summary>
    /// 0 where every photograph shows only its backing and noise, rising to 1 where one clearly does not.
    /// </summary>
    public Image Presence()
    {
        var width = photos[0].Width;
        var height = photos[0].Height;
        Image departure = Image.FromValues(width, height, (x, y) => Departure(y * width + x));
        Image around = departure.Blur(1.2);
        float usual = Math.Max(Noise, Screen.Border(width, height).Select(i => around.Samples[i]).Quantile(0.4));
        return Image.FromValues(width, height, (x, y) =>
            Math.Clamp(
                Math.Max(around.Samples[y * width + x], departure.Samples[y * width + x] / 2.5f) / usual / 1.5f - 1.5f,
                0,
                1
            )
        );
    }

    private static Vector3 Mean(Image[] images, int pixel)
    {
        Vector3 sum = default;
        foreach (Image image in images)
            sum += image.Rgb[pixel];
        return sum / images.Length;
    }

    private float Departure(int pixel)
    {
        float sum = 0;
        for (int n = 0; n < photos.Length; n++)
            sum += Vector3.DistanceSquared(photos[n].Rgb[pixel], plates[n].Rgb[pixel]);
        return MathF.Sqrt(sum / (3 * photos.Length));
    }

    private (Vector3 Together, Vector3 Spread) Moments(int pixel)
    {
        Vector3 mean = Mean(plates, pixel);
        Vector3 together = default;
        Vector3 spread = default;
        for (int n = 0; n < photos.Length; n++)
        {
            Vector3 backing = plates[n].Rgb[pixel] - mean;
            together = together + photos[n].Rgb[pixel] * backing;
            spread = spread + backing * backing;
        }
        return (together, spread);
    }
}
