using CaptureRig.Mattes;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Waves;

/// <summary>Fits one pixel's brightness at a time, starting from its neighbours' blobs. One per thread.</summary>
internal sealed class PixelFitter(Scene scene, Frequencies waves, MatchedFilters[][] filters, PixelSpectra spectra)
{
    /// <summary>Times a neighbour's error. Noise alone seldom makes one pixel's that much larger.</summary>
    private const float Worse = 2;

    /// <summary>A lobe has six unknowns, and a wave gives two numbers. In one channel alone they are noisier.</summary>
    private const int WavesPerLobe = 5,
        ColouredWavesPerLobe = 8;

    public MixtureFitter Mixtures { get; } =
        new(
            waves,
            filters,
            mostFree: Math.Clamp(
                waves.All.Count / (waves.AreColoured ? ColouredWavesPerLobe : WavesPerLobe),
                1,
                Lobe.MostPaths - 1
            )
        );

    public PixelSpectra Spectra => spectra;

    /// <summary>Starts on a pixel. False if it is opaque.</summary>
    public bool Load(int slot)
    {
        if (!spectra.Load(slot))
            return false;
        var (y, x) = Math.DivRem(scene.Mask.Pixels[slot], scene.Grid.Width);
        Mixtures.Refiner.Behind = scene.Behind(x, y);
        Mixtures.Begin(spectra.Brightness, spectra.Variance);
        return true;
    }

    /// <summary>
    /// Unless a full search is asked for, a neighbour's blobs are kept if they fit here about as well as there: a
    /// search would find what it found there.
    /// </summary>
    public Mixture Solve(in Mixture left, in Mixture above, bool searchInFull)
    {
        Hints hints = HintsFrom(left, above, direction: 1);
        if (hints.Better.Count > 0 && !searchInFull)
        {
            Mixture near = Mixtures.Refine(hints.Better);
            bool fitsAsWell = near.Cost < Worse * Math.Max(left.Cost, above.Cost);
            if (near.Count > 0 && (Mixtures.IsExplained(near) || fitsAsWell))
                return near;
            hints = hints with { Better = near };
        }
        Mixture best = Improve(Mixture.None, hints);
        if (best.Count > 0)
            best = Mixtures.Grow(best);
        return Mixtures.IsExplained(best) ? best : Mixtures.Better(best, Mixtures.Afresh());
    }

    /// <summary>How far each of a pixel's frames is from what its blobs predict, in units of white.</summary>
    public void Misses(int slot, Mixture fitted, Span<float> misses)
    {
        if (fitted.Count == 0 || !Load(slot))
        {
            spectra.Swings(slot, misses);
            return;
        }
        Mixtures.Refiner.Evaluate(ref fitted, spectra.Brightness);
        for (int wave = 0; wave < waves.All.Count; wave++)
        {
            misses[2 * wave] = PixelSpectra.MeanLevel * Spectrum.Lanes(Mixtures.Refiner.Residual.Re)[wave];
            misses[2 * wave + 1] = PixelSpectra.MeanLevel * Spectrum.Lanes(Mixtures.Refiner.Residual.Im)[wave];
        }
    }

    /// <summary>Tries the blobs of the neighbours that were solved later.</summary>
    public Mixture Reconsider(in Mixture own, in Mixture right, in Mixture below) =>
        Improve(own, HintsFrom(right, below, direction: -1));

    private Hints HintsFrom(in Mixture inRow, in Mixture inColumn, int direction)
    {
        Mixture across = Moved(inRow, direction * scene.Grid.Across);
        Mixture down = Moved(inColumn, direction * scene.Grid.Down);
        return Mixtures.Score(down) < Mixtures.Score(across) ? new(down, across) : new(across, down);
    }

    private Mixture Improve(Mixture best, in Hints hints)
    {
        if (hints.Better.Count > 0)
            best = Mixtures.Better(best, Mixtures.From(hints.Better));
        if (hints.Other.Count > 0 && !Mixtures.IsExplained(best))
            best = Mixtures.Better(best, Mixtures.From(hints.Other));
        return best;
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
            blob.Weight = blob.Weight * spectra.Brightness.Total / total;
            blob.Centre += step;
            if (blob.Straight)
                continue;
            blob.A = MathF.CopySign(Math.Max(Math.Abs(blob.A), Blob.LeastSpread), blob.A);
            blob.C = Math.Max(Math.Abs(blob.C), Blob.LeastSpread);
        }
        Mixtures.Refiner.Evaluate(ref hint, spectra.Brightness);
        return hint;
    }

    /// <summary>Two neighbours' blobs, moved to this pixel.</summary>
    private readonly record struct Hints(Mixture Better, Mixture Other);
}
