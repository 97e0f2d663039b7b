using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// Turns the blobs that were fitted to a pixel's brightness into lobes. Each blob gets its colour; or, where the
/// channels clearly go their own ways, each channel is fitted by itself. One per thread.
/// </summary>
internal sealed class LobeColours(Scene scene, Frequencies waves, PixelFitter fitter)
{
    private const int Channels = 3;
    private const int Green = 1;

    /// <summary>Times the error that noise leaves in the channels. More than this is dispersion.</summary>
    private const float Dispersion = 2;

    /// <summary>The share of a change of hue nearby that the camera's coarse colour smears into a pixel.</summary>
    private const float Smear = 0.3f;

    /// <summary>Pixels over which it does so: JPEG keeps one colour for every two.</summary>
    private const int SmearReach = 2;

    /// <summary>The RMS misfit, as a share of the pixel's light, at which confidence has fallen to 1/e.</summary>
    private const float DoubtfulMisfit = 0.15f;

    private readonly PixelSpectra spectra = fitter.Spectra;
    private readonly MixtureFitter mixtures = fitter.Mixtures;

    /// <summary>Adds a pixel to its row.</summary>
    public void Add(int slot, in Mixture shared, MatteRow row)
    {
        int pixel = scene.Mask.Pixels[slot];
        var (y, x) = Math.DivRem(pixel, scene.Grid.Width);
        Vector3 foreground = scene.Foreground(pixel).Positive();
        if (shared.Count == 0 || !fitter.Load(slot))
        {
            row.Add(x, spectra.IsOpaque(slot) ? spectra.OwnLightIfOpaque(slot).Positive() : foreground, 1);
            return;
        }
        if (waves.AreColoured)
        {
            AddInOneColour(x, y, shared, foreground, row);
            return;
        }
        float variance = ColourVariance(x, y);
        Span<Mixture> tinted = [shared, shared, shared];
        Span<Mixture> separate = [shared, shared, shared];
        float excess = Tint(tinted);
        bool isUnexplained = excess > Dispersion * variance * Channels * waves.Measurements;
        bool isDispersed = isUnexplained && Separate(tinted, separate, variance) > 0;

        Span<Lobe> lobes = stackalloc Lobe[Channels * Lobe.MostPaths];
        int count = isDispersed ? LobesOfEach(x, y, separate, lobes) : LobesOfAll(x, y, shared, tinted, lobes);
        row.Add(x, foreground, Confidence(isDispersed ? separate[Green] : shared), lobes[..count]);
    }

    /// <summary>Waves that each have one channel are too few to tell the blobs' colours apart.</summary>
    private void AddInOneColour(int x, int y, in Mixture shared, Vector3 foreground, MatteRow row)
    {
        Vector3 colour = scene.Transmittance(scene.Grid.IndexOf(x, y)).Positive();
        float total = 0;
        for (int n = 0; n < shared.Count; n++)
            total += shared.Items[n].Weight;
        Span<Lobe> lobes = stackalloc Lobe[Lobe.MostPaths];
        int count = 0;
        for (int path = 0; path < shared.Count; path++)
        {
            if (shared.IndexOfRank(path) is { } n)
                lobes[count++] = LobeOf(x, y, shared.Items[n], colour * shared.Items[n].Weight / total, path);
        }
        row.Add(x, foreground, Confidence(shared), lobes[..count]);
    }

    /// <summary>Weighs the brightness's blobs for each channel.</summary>
    /// <returns>The error that this leaves beyond the brightness's own.</returns>
    private float Tint(Span<Mixture> channels)
    {
        float sharedCost = channels[0].Cost;
        float excess = 0;
        for (int c = 0; c < Channels; c++)
        {
            float ratio = Math.Max(0, spectra.Channels[c].Total / spectra.Brightness.Total);
            excess +=
                mixtures.Refiner.Reweigh(ref channels[c], spectra.Channels[c], ratio) - ratio * ratio * sharedCost;
        }
        return excess;
    }

    /// <summary>Fits each channel by itself.</summary>
    /// <returns>The error that this removes, less the price of its unknowns.</returns>
    private float Separate(ReadOnlySpan<Mixture> tinted, Span<Mixture> separate, float variance)
    {
        float gain = 0;
        for (int c = 0; c < Channels; c++)
        {
            mixtures.Begin(spectra.Channels[c], variance);
            separate[c] = mixtures.Grow(mixtures.From(tinted[c]));
            gain += tinted[c].Cost - mixtures.Score(separate[c]);
        }
        return gain;
    }

    private int LobesOfAll(int x, int y, in Mixture shared, ReadOnlySpan<Mixture> tinted, Span<Lobe> lobes)
    {
        int count = 0;
        for (int path = 0; path < shared.Count; path++)
        {
            if (shared.IndexOfRank(path) is not { } n)
                continue;
            var colour = new Vector3(tinted[0].Items[n].Weight, tinted[1].Items[n].Weight, tinted[2].Items[n].Weight);
            lobes[count++] = LobeOf(x, y, tinted[0].Items[n], colour, path);
        }
        return count;
    }

    private int LobesOfEach(int x, int y, ReadOnlySpan<Mixture> channels, Span<Lobe> lobes)
    {
        int count = 0;
        for (int path = 0; path < Lobe.MostPaths; path++)
        {
            for (int c = 0; c < Channels; c++)
            {
                if (channels[c].IndexOfRank(path) is not { } n)
                    continue;
                Blob blob = channels[c].Items[n];
                lobes[count++] = LobeOf(x, y, blob, Vector3.Zero.WithElement(c, blob.Weight), path);
            }
        }
        return count;
    }

    private Lobe LobeOf(int x, int y, in Blob blob, Vector3 transmittance, int path) =>
        scene.Lobe(x, y, transmittance, blob.Centre, blob.Covariance.Widened(waves.Floor), path);

    private float Confidence(in Mixture mixture)
    {
        float misfit = MathF.Sqrt(mixture.Cost / waves.Measurements) / spectra.Brightness.Total;
        return MathF.Exp(-misfit / DoubtfulMisfit);
    }

    /// <summary>
    /// Cameras keep colour coarser than brightness, so near a change of hue one channel alone is unsure.
    /// </summary>
    private float ColourVariance(int x, int y)
    {
        Vector3 own = HueAt(x, y);
        float change =
            Vector3.DistanceSquared(HueAt(x + SmearReach, y), own)
            + Vector3.DistanceSquared(HueAt(x - SmearReach, y), own)
            + Vector3.DistanceSquared(HueAt(x, y + SmearReach), own)
            + Vector3.DistanceSquared(HueAt(x, y - SmearReach), own);
        return spectra.Variance * scene.Noise.Colour * scene.Noise.Colour + Smear * Smear * change;
    }

    private Vector3 HueAt(int x, int y)
    {
        int pixel = scene.Grid.IndexOf(Math.Clamp(x, 0, scene.Grid.Width - 1), Math.Clamp(y, 0, scene.Grid.Height - 1));
        Vector3 light = scene.Solids.Black.Rgb[pixel] + scene.Solids.Slope.Rgb[pixel] / 2;
        return light - new Vector3(light.Mean());
    }
}
