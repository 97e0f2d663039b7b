using CaptureRig.Imaging;
using CaptureRig.Keying.Screens;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Plates;

/// <summary>
/// Photographs and their backings, brought into line. At each pixel, photograph = own light + transmittance × backing.
/// </summary>
internal sealed class BackingStack
{
    /// <summary>The share of the picture's border that is surely bare backing.</summary>
    private const double SurelyBare = 0.4;

    /// <summary>
    /// In linear light: the noise of even a computed picture, and the least difference of two backings.
    /// </summary>
    private const float LeastNoise = 1e-4f;
    private const float LeastDifference = 0.005f;

    /// <summary>Times the noise by which a channel's backings must differ, for its own alpha to count half.</summary>
    private const float ChannelNoises = 5;

    private readonly Image[] photos;
    private readonly Image[] plates;
    private readonly int[] mostlyBare;

    private BackingStack(Image[] photos, Image[] plates)
    {
        this.photos = photos;
        this.plates = plates;
        mostlyBare = MostlyBare();
        Noise = Math.Max(LeastNoise, OnBareBacking(Departure));
    }

    /// <summary>How far the bare backing usually is from its plate, in one channel.</summary>
    public float Noise { get; }

    public static BackingStack Align(IReadOnlyList<Backed> shots)
    {
        Image[] photos = [.. shots.Select(s => s.Photo)];
        Image[] plates = [.. shots.Select(s => PlateMatch.Match(s.Plate, s.Photo).Plate)];
        Image photo = photos[0].Blur(1);
        Image plate = plates[0].Blur(1);
        for (int n = 1; n < photos.Length; n++)
        {
            var (gain, shift) = new PhotoMatch(photo, plate, photos[n].Blur(1), plates[n].Blur(1)).Fit();
            photos[n] = PlateMatch.Moved(photos[n], shift, new(gain));
            plates[n] = PlateMatch.Moved(plates[n], shift, new(gain));
        }
        return new(photos, plates);
    }

    /// <summary>A picture of one value for each pixel.</summary>
    public Image Map(Func<int, float> value) => photos[0].Map(value);

    /// <summary>Whether noise would move alpha by more than about a quarter.</summary>
    public bool BackingsAgree(int pixel) =>
        Vector3.Sum(Moments(pixel).Spread) < MathF.Pow(Math.Max(4 * Noise, LeastDifference), 2);

    /// <summary>1 − α. For two backings this is Theorem 4: (f1 − f2)·(k1 − k2) / |k1 − k2|².</summary>
    public float Transmittance(int pixel) =>
        Moments(pixel) is var (together, spread) ? Vector3.Sum(together) / (Vector3.Sum(spread) + 1e-12f) : 0;

    /// <summary>The same for each channel. One in which the backings agree takes the common value.</summary>
    public Vector3 Transmittances(int pixel, float common)
    {
        var (together, spread) = Moments(pixel);
        const float LeastDoubt = 1e-5f;
        float doubt = ChannelNoises * ChannelNoises * Noise * Noise + LeastDoubt;
        return (together + new Vector3(doubt * common)) / (spread + new Vector3(doubt));
    }

    /// <summary>The subject's own light in the channels that the backings differ in, which is what could reflect their difference.</summary>
    public float Reflecting(int pixel)
    {
        Vector3 spread = Moments(pixel).Spread;
        return Vector3.Dot(Own(pixel, new(Transmittance(pixel))), spread) / (Vector3.Sum(spread) + 1e-12f);
    }

    /// <summary>How far the photographs differ in a way that no transmittance from 0 to 1 explains, in any channel.</summary>
    public float Misfit(int pixel)
    {
        float most = 0;
        for (int n = 1; n < photos.Length; n++)
        {
            Vector3 seen = photos[n].Rgb[pixel] - photos[0].Rgb[pixel];
            Vector3 behind = plates[n].Rgb[pixel] - plates[0].Rgb[pixel];
            Vector3 possible = Vector3.Clamp(seen, Vector3.Min(behind, default), Vector3.Max(behind, default));
            most = Math.Max(most, Vector3.Abs(seen - possible).Largest());
        }
        return most;
    }

    public Vector3 Own(int pixel, Vector3 transmittance) =>
        (Mean(photos, pixel) - transmittance * Mean(plates, pixel)).Positive();

    /// <summary>
    /// 0 where every photograph shows only its backing and noise, rising to 1 where one clearly does not.
    /// </summary>
    public Image Presence()
    {
        // Noise is averaged over so many pixels, which makes it so many times smaller than in one pixel alone.
        const double Smoothing = 1.2;
        const float NoisierAlone = 2.5f;
        // In units of the usual departure: the width of the ramp, which starts at one and a half such widths.
        const float Ramp = 1.5f;
        const float RampStart = 1.5f;
        Image alone = Map(Departure);
        Image around = alone.Blur(Smoothing);
        float usual = Math.Max(Noise, OnBareBacking(pixel => around.Samples[pixel]));
        return Map(pixel =>
        {
            float departure = Math.Max(around.Samples[pixel], alone.Samples[pixel] / NoisierAlone) / usual;
            return Math.Clamp(departure / Ramp - RampStart, 0, 1);
        });
    }

    private float OnBareBacking(Func<int, float> departure) => mostlyBare.Select(departure).Quantile(SurelyBare);

    /// <summary>The picture's border; or all that the backings fill, if they end short of it and it shows the room.</summary>
    private int[] MostlyBare()
    {
        const float OfLargest = 0.1f;
        float Difference(int pixel) => Vector3.Sum(Moments(pixel).Spread);
        int[] all = [.. Statistics.Spread(photos[0].Area)];
        float least = OfLargest * OfLargest * all.Select(Difference).Quantile(0.9);
        int[] border = Screen.Border(photos[0].Width, photos[0].Height);
        return border.Select(Difference).Median() >= least
            ? border
            : [.. all.Where(pixel => Difference(pixel) >= least)];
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
