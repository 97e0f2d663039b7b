using CaptureRig.Calibration;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Solving.Waves;

/// <summary>Fits a band of rows: brightness first, in a sweep each way so that good answers spread to their neighbours, and then the colours.</summary>
internal sealed class BandFitter(Scene scene, Frequencies waves, BlobSearch.Table[][] tables, WaveSamples[] samples, WaveHarmonics monitor)
{
    /// <summary>What the response, the harmonics and a not quite Gaussian blur leave even without noise, as a share of the light.</summary>
    private const float ModelError = 0.005f;

    /// <summary>Times the error that noise leaves in the channels. More than this is dispersion.</summary>
    private const float Dispersion = 2;

    /// <summary>The share of a change of hue nearby that the camera's coarse colour smears into a pixel.</summary>
    private const float Smear = 0.3f;

    /// <summary>A third free lobe needs more than twice as many measurements as all the lobes have unknowns.</summary>
    private readonly MixtureFitter fitter = new(waves, tables, Math.Clamp(waves.All.Count / 8, 1, Lobe.MostPaths - 1));
    private readonly Spectrum brightness = new(waves.Vectors);
    private readonly Spectrum[] channels = [new(waves.Vectors), new(waves.Vectors), new(waves.Vectors)];
    private readonly int width = scene.Grid.Width;
    private float variance;

    public void Fit(int top, int bottom, MatteRow[] rows)
    {
        int first = scene.Mask.Row(top).From, end = scene.Mask.Row(bottom - 1).To;
        int[] pixels = scene.Mask.Pixels, slots = new int[end > first ? (bottom - top) * width : 0];
        var fits = new Mixture[end - first + 1];
        bool[] settled = new bool[fits.Length];
        // Slot 0 stands for "no neighbour", and has no blobs.
        for (int slot = first; slot < end; slot++)
            slots[pixels[slot] - top * width] = slot - first + 1;
        int Neighbour(int pixel, int dx, int dy) =>
            (uint)(pixel % width + dx) < width && pixel - top * width + dy * width + dx is var at && (uint)at < slots.Length ? slots[at] : 0;

        for (int slot = first; slot < end; slot++)
        {
            if (settled[slot - first + 1] = !Load(slot))
                continue;
            Mixture best = FromNeighbours(Mixture.None, fits[Neighbour(pixels[slot], -1, 0)], fits[Neighbour(pixels[slot], 0, -1)], 1);
            if (best.Count > 0)
                best = fitter.Grow(best);
            if (!fitter.IsExplained(best))
                best = fitter.Better(best, fitter.Afresh());
            (fits[slot - first + 1], settled[slot - first + 1]) = (best, fitter.IsExplained(best));
        }
        for (int slot = end - 1; slot >= first; slot--)
        {
            if (!settled[slot - first + 1] && Load(slot))
                fits[slot - first + 1] = FromNeighbours(fits[slot - first + 1], fits[Neighbour(pixels[slot], 1, 0)], fits[Neighbour(pixels[slot], 0, 1)], -1);
        }
        for (int y = top; y < bottom; y++)
        {
            rows[y] = new();
            for (int slot = scene.Mask.Row(y).From; slot < scene.Mask.Row(y).To; slot++)
                Colour(slot, fits[slot - first + 1], rows[y]);
            rows[y].Trim();
        }
    }

    private Mixture FromNeighbours(Mixture best, Mixture beside, Mixture above, int direction)
    {
        Vector2 step = direction * Vector2.One / scene.Grid.Scale;
        (beside, above) = (Moved(beside, step * Vector2.UnitX), Moved(above, step * Vector2.UnitY));
        if (fitter.Score(above) < fitter.Score(beside))
            (beside, above) = (above, beside);
        if (beside.Count > 0)
            best = fitter.Better(best, fitter.From(beside));
        return above.Count > 0 && !fitter.IsExplained(best) ? fitter.Better(best, fitter.From(above)) : best;
    }

    private Mixture Moved(Mixture hint, Vector2 step)
    {
        if (hint.Count == 0)
            return Mixture.None;
        float total = 0;
        foreach (ref Blob blob in hint.Span)
            total += blob.Weight;
        foreach (ref Blob blob in hint.Span)
        {
            (blob.Weight, blob.Centre) = (blob.Weight * brightness.Total / total, blob.Centre + step);
            // A spread of zero has no slope, and could never grow again.
            if (!blob.Straight)
                (blob.A, blob.C) = (MathF.CopySign(Math.Max(Math.Abs(blob.A), 0.2f), blob.A), Math.Max(Math.Abs(blob.C), 0.2f));
        }
        fitter.Refiner.Evaluate(ref hint, brightness);
        return hint;
    }

    /// <summary>Gathers a pixel's spectra, unless it is opaque.</summary>
    private bool Load(int slot)
    {
        int pixel = scene.Mask.Pixels[slot];
        if (scene.IsOpaque(pixel))
            return false;
        Vector3 total = scene.Transmittance(pixel), perLight = Vector3.One / scene.Plate.Range.Rgb[pixel];
        // Each channel counts as much as it carries.
        Vector3 share = Noise.Brightness * (total.Positive() + new Vector3(1e-4f));
        share /= Vector3.Sum(share);
        Span<float> re = Spectrum.Lanes(brightness.Re), im = Spectrum.Lanes(brightness.Im);
        Span<float> redRe = Spectrum.Lanes(channels[0].Re), greenRe = Spectrum.Lanes(channels[1].Re), blueRe = Spectrum.Lanes(channels[2].Re);
        Span<float> redIm = Spectrum.Lanes(channels[0].Im), greenIm = Spectrum.Lanes(channels[1].Im), blueIm = Spectrum.Lanes(channels[2].Im);
        for (int k = 0; k < samples.Length / 2; k++)
        {
            var (real, imaginary) = WaveSamples.Phasor(samples[2 * k][slot] * perLight, samples[2 * k + 1][slot] * perLight, total, monitor);
            (re[k], redRe[k], greenRe[k], blueRe[k]) = (Vector3.Dot(real, share), real.X, real.Y, real.Z);
            (im[k], redIm[k], greenIm[k], blueIm[k]) = (Vector3.Dot(imaginary, share), imaginary.X, imaginary.Y, imaginary.Z);
        }
        (brightness.Total, channels[0].Total, channels[1].Total, channels[2].Total) = (Vector3.Dot(total, share), total.X, total.Y, total.Z);
        // A wave swings half of white, and its mean is taken from two other noisy frames.
        variance = 6 * MathF.Pow(scene.NoiseAt(pixel, 0.5f), 2) + MathF.Pow(ModelError * brightness.Total, 2);
        fitter.Refiner.Behind = scene.Behind(pixel % width, pixel / width);
        fitter.Begin(brightness, variance);
        return true;
    }

    /// <summary>Gives each blob its colour; or, where the channels clearly go their own ways, fits each by itself.</summary>
    private void Colour(int slot, Mixture shared, MatteRow row)
    {
        int pixel = scene.Mask.Pixels[slot], x = pixel % width, y = pixel / width;
        if (shared.Count == 0 || !Load(slot))
        {
            row.Add(x, scene.Foreground(pixel).Positive(), 1);
            return;
        }
        Span<Mixture> tinted = [shared, shared, shared], own = [shared, shared, shared];
        float colourVariance = variance * scene.Noise.Colour * scene.Noise.Colour + MathF.Pow(Smear * ColourEdge(x, y), 2), excess = 0, gain = 0;
        for (int c = 0; c < 3; c++)
        {
            float ratio = Math.Max(0, channels[c].Total / brightness.Total);
            excess += fitter.Refiner.Reweigh(ref tinted[c], channels[c], ratio) - ratio * ratio * shared.Cost;
        }
        for (int c = 0; c < 3 && excess > Dispersion * colourVariance * 6 * waves.All.Count; c++)
        {
            fitter.Begin(channels[c], colourVariance);
            own[c] = fitter.Grow(fitter.From(tinted[c]));
            gain += tinted[c].Cost - fitter.Score(own[c]);
        }

        bool dispersed = gain > 0;
        var final = dispersed ? own : tinted;
        Span<Lobe> lobes = stackalloc Lobe[3 * Lobe.MostPaths];
        int count = 0;
        for (int path = 0; path < Lobe.MostPaths; path++)
        {
            for (int c = 0; c < (dispersed ? 3 : 1); c++)
            {
                if (Ranked(dispersed ? own[c] : shared, path) is not (>= 0 and var n))
                    continue;
                Blob blob = final[c].Items[n];
                Vector3 t = dispersed ? Vector3.Zero.WithElement(c, blob.Weight) : new(tinted[0].Items[n].Weight, tinted[1].Items[n].Weight, tinted[2].Items[n].Weight);
                lobes[count++] = scene.Lobe(x, y, t, blob.Centre, blob.Covariance + new Vector3(waves.Floor, 0, waves.Floor), path);
            }
        }
        float misfit = MathF.Sqrt((dispersed ? own[1].Cost : shared.Cost) / (2 * waves.All.Count)) / brightness.Total;
        row.Add(x, scene.Foreground(pixel).Positive(), MathF.Exp(-misfit / 0.15f), lobes[..count]);
    }

    /// <summary>How much the hue changes around a pixel. Cameras keep colour coarser than brightness, so there one channel alone is not to be trusted.</summary>
    private float ColourEdge(int x, int y)
    {
        Vector3 Hue(int dx, int dy)
        {
            int i = Math.Clamp(y + dy, 0, scene.Grid.Height - 1) * width + Math.Clamp(x + dx, 0, width - 1);
            Vector3 light = scene.Solids.Black.Rgb[i] + scene.Solids.Slope.Rgb[i] / 2;
            return light - new Vector3(light.Mean());
        }

        Vector3 own = Hue(0, 0);
        return MathF.Sqrt(Vector3.DistanceSquared(Hue(2, 0), own) + Vector3.DistanceSquared(Hue(-2, 0), own) + Vector3.DistanceSquared(Hue(0, 2), own) + Vector3.DistanceSquared(Hue(0, -2), own));
    }

    /// <summary>The index of the blob with this many heavier than it, or −1.</summary>
    private static int Ranked(in Mixture mixture, int rank)
    {
        for (int i = 0; i < mixture.Count; i++)
        {
            int heavier = 0;
            for (int j = 0; j < mixture.Count; j++)
                heavier += mixture.Items[j].Weight > mixture.Items[i].Weight || (mixture.Items[j].Weight == mixture.Items[i].Weight && j < i) ? 1 : 0;
            if (heavier == rank)
                return i;
        }
        return -1;
    }
}
