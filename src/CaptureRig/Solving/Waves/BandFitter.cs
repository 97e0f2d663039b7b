using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// Fits a band of rows: brightness first, in a sweep each way so that good answers spread to their neighbours, and then
/// the colours.
/// </summary>
internal sealed class BandFitter(Scene scene, Frequencies waves, BlobSearch.Table[][] tables, PixelSpectra spectra)
{
    /// <summary>Times the error that noise leaves in the channels. More than this is dispersion.</summary>
    private const float Dispersion = 2;

    /// <summary>The share of a change of hue nearby that the camera's coarse colour smears into a pixel.</summary>
    private const float Smear = 0.3f;

    /// <summary>
    /// JPEG rounds a strong colour coarsely, and smooths bands out of it: as a change of hue, this share of it.
    /// </summary>
    private const float SaturationError = 0.1f;

    /// <summary>
    /// Times a neighbour's error. Noise alone seldom makes one pixel's that much larger than the next one's.
    /// </summary>
    private const float Worse = 2;

    /// <summary>
    /// Pixels between those that are always searched in full. An object's features grow with the matte, so this does.
    /// </summary>
    private readonly int spacing = Math.Max(1, (int)Math.Round(Math.Sqrt(scene.Grid.Area) / 250));

    /// <summary>A third free lobe needs more than twice as many measurements as all the lobes have unknowns.</summary>
    private readonly MixtureFitter fitter = new(waves, tables, Math.Clamp(waves.All.Count / 8, 1, Lobe.MostPaths - 1));
    private readonly Spectrum brightness = spectra.Brightness;
    private readonly Spectrum[] channels = spectra.Channels;
    private readonly int width = scene.Grid.Width;

    public void Fit(int top, int bottom, MatteRow[] rows)
    {
        int first = scene.Mask.Row(top).From;
        int end = scene.Mask.Row(bottom - 1).To;
        int[] pixels = scene.Mask.Pixels;
        int[] slots = new int[end > first ? (bottom - top) * width : 0];
        var fits = new Mixture[end - first + 1];
        bool[] settled = new bool[fits.Length];
        // Slot 0 stands for "no neighbour", and has no blobs.
        for (int slot = first; slot < end; slot++)
            slots[pixels[slot] - top * width] = slot - first + 1;
        int Neighbour(int pixel, int dx, int dy) =>
            (uint)(pixel % width + dx) < width
            && pixel - top * width + dy * width + dx is var at
            && (uint)at < slots.Length
                ? slots[at]
                : 0;

        for (int slot = first; slot < end; slot++)
        {
            if (settled[slot - first + 1] = !Load(slot))
                continue;
            Mixture best = Solve(
                pixels[slot],
                fits[Neighbour(pixels[slot], -1, 0)],
                fits[Neighbour(pixels[slot], 0, -1)]
            );
            fits[slot - first + 1] = best;
            settled[slot - first + 1] = fitter.IsExplained(best);
        }
        for (int slot = end - 1; slot >= first; slot--)
        {
            ref Mixture own = ref fits[slot - first + 1];
            ref Mixture beside = ref fits[Neighbour(pixels[slot], 1, 0)];
            ref Mixture below = ref fits[Neighbour(pixels[slot], 0, 1)];
            bool promising = IsAnchor(pixels[slot]) || Beats(beside, own) || Beats(below, own);
            if (!settled[slot - first + 1] && promising && Load(slot))
                own = FromHints(own, Hints(beside, below, -1));
        }
        for (int y = top; y < bottom; y++)
        {
            rows[y] = new();
            for (int slot = scene.Mask.Row(y).From; slot < scene.Mask.Row(y).To; slot++)
                Colour(slot, fits[slot - first + 1], rows[y]);
            rows[y].Trim();
        }
    }

    private static bool Beats(in Mixture neighbour, in Mixture own) =>
        neighbour.Count > 0 && 1.5f * neighbour.Cost < own.Cost;

    /// <summary>A square lattice, turned a little so that every row and column has some.</summary>
    private bool IsAnchor(int pixel) => (pixel % width + pixel / width * spacing) % (spacing * spacing + 1) == 0;

    /// <summary>
    /// Between anchors, a neighbour's lobes are kept if they fit here about as well as there: a search would find what
    /// it found there.
    /// </summary>
    private Mixture Solve(int pixel, in Mixture beside, in Mixture above)
    {
        var hints = Hints(beside, above, 1);
        if (hints.First.Count > 0 && !IsAnchor(pixel))
        {
            Mixture near = hints.First = fitter.Refine(hints.First);
            if (near.Count > 0 && (fitter.IsExplained(near) || near.Cost < Worse * Math.Max(beside.Cost, above.Cost)))
                return near;
        }
        Mixture best = FromHints(Mixture.None, hints);
        if (best.Count > 0)
            best = fitter.Grow(best);
        return fitter.IsExplained(best) ? best : fitter.Better(best, fitter.Afresh());
    }

    /// <summary>Two neighbours' lobes moved to this pixel, the better first.</summary>
    private (Mixture First, Mixture Second) Hints(in Mixture beside, in Mixture above, int direction)
    {
        Vector2 step = direction * Vector2.One / scene.Grid.Scale;
        Mixture a = Moved(beside, step * Vector2.UnitX);
        Mixture b = Moved(above, step * Vector2.UnitY);
        return fitter.Score(b) < fitter.Score(a) ? (b, a) : (a, b);
    }

    private Mixture FromHints(Mixture best, in (Mixture First, Mixture Second) hints)
    {
        if (hints.First.Count > 0)
            best = fitter.Better(best, fitter.From(hints.First));
        return hints.Second.Count > 0 && !fitter.IsExplained(best)
            ? fitter.Better(best, fitter.From(hints.Second))
            : best;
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
            blob.Weight = blob.Weight * brightness.Total / total;
            blob.Centre = blob.Centre + step;
            // A spread of zero has no slope, and could never grow again.
            if (!blob.Straight)
            {
                blob.A = MathF.CopySign(Math.Max(Math.Abs(blob.A), 0.2f), blob.A);
                blob.C = Math.Max(Math.Abs(blob.C), 0.2f);
            }
        }
        fitter.Refiner.Evaluate(ref hint, brightness);
        return hint;
    }

    /// <summary>Gathers a pixel's spectra, unless it is opaque.</summary>
    private bool Load(int slot)
    {
        if (!spectra.Load(slot))
            return false;
        int pixel = scene.Mask.Pixels[slot];
        fitter.Refiner.Behind = scene.Behind(pixel % width, pixel / width);
        fitter.Begin(brightness, spectra.Variance);
        return true;
    }

    /// <summary>
    /// Gives each blob its colour; or, where the channels clearly go their own ways, fits each by itself.
    /// </summary>
    private void Colour(int slot, Mixture shared, MatteRow row)
    {
        int pixel = scene.Mask.Pixels[slot];
        int x = pixel % width;
        int y = pixel / width;
        if (shared.Count == 0 || !Load(slot))
        {
            row.Add(x, scene.Foreground(pixel).Positive(), 1);
            return;
        }
        Span<Mixture> tinted = [shared, shared, shared];
        Span<Mixture> own = [shared, shared, shared];
        float colourVariance =
            spectra.Variance * scene.Noise.Colour * scene.Noise.Colour + Smear * Smear * ColourEdge(x, y);
        float excess = 0;
        float gain = 0;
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
                Vector3 t = dispersed
                    ? Vector3.Zero.WithElement(c, blob.Weight)
                    : new(tinted[0].Items[n].Weight, tinted[1].Items[n].Weight, tinted[2].Items[n].Weight);
                lobes[count++] = scene.Lobe(x, y, t, blob.Centre, blob.Covariance.Widened(waves.Floor), path);
            }
        }
        float misfit = MathF.Sqrt((dispersed ? own[1].Cost : shared.Cost) / (2 * waves.All.Count)) / brightness.Total;
        row.Add(x, scene.Foreground(pixel).Positive(), MathF.Exp(-misfit / 0.15f), lobes[..count]);
    }

    /// <summary>
    /// The squared change of hue around a pixel. Cameras keep colour coarser than brightness, so there one channel
    /// alone is not to be trusted.
    /// </summary>
    private float ColourEdge(int x, int y)
    {
        Vector3 Hue(int dx, int dy)
        {
            int i = Math.Clamp(y + dy, 0, scene.Grid.Height - 1) * width + Math.Clamp(x + dx, 0, width - 1);
            Vector3 light = scene.Solids.Black.Rgb[i] + scene.Solids.Slope.Rgb[i] / 2;
            return light - new Vector3(light.Mean());
        }

        Vector3 own = Hue(0, 0);
        return SaturationError * SaturationError * own.LengthSquared()
            + Vector3.DistanceSquared(Hue(2, 0), own)
            + Vector3.DistanceSquared(Hue(-2, 0), own)
            + Vector3.DistanceSquared(Hue(0, 2), own)
            + Vector3.DistanceSquared(Hue(0, -2), own);
    }

    /// <summary>The index of the blob with this many heavier than it, or −1.</summary>
    private static int Ranked(in Mixture mixture, int rank)
    {
        for (int i = 0; i < mixture.Count; i++)
        {
            int heavier = 0;
            for (int j = 0; j < mixture.Count; j++)
                heavier +=
                    mixture.Items[j].Weight > mixture.Items[i].Weight
                    || (mixture.Items[j].Weight == mixture.Items[i].Weight && j < i)
                        ? 1
                        : 0;
            if (heavier == rank)
                return i;
        }
        return -1;
    }
}
