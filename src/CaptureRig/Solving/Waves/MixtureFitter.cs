using CaptureRig.Mattes;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// Chooses how many Gaussians a spectrum calls for (the high-accuracy matte of Chuang's thesis, in the Fourier domain).
/// Each unknown must lower the error by more than noise would. One per thread.
/// </summary>
internal sealed class MixtureFitter(Frequencies waves, MatchedFilters[][] filters, int mostFree)
{
    /// <summary>The error, in noise variances, that one more unknown must remove.</summary>
    private const float Price = 6;

    /// <summary>Times the error that noise alone leaves. Less than this has nothing more to find in it.</summary>
    private const float Good = 1.5f;

    /// <summary>Noise variances. A step that gains less is the last.</summary>
    private const float EnoughGain = 2;

    /// <summary>The share of the error that the straight view must explain to be worth refining.</summary>
    private const float LeastStraightGain = 0.03f;

    /// <summary>The share of their weight that the others keep, however heavy a new blob is.</summary>
    private const float LeastKept = 0.3f;

    /// <summary>Standard deviations from a Gaussian's centre to the centroid of either half: √(2/π).</summary>
    private const float HalfCentroid = 0.8f;

    private readonly BlobSearch search = new(waves, filters);
    private Spectrum data = null!;
    private float variance;

    public MixtureRefiner Refiner { get; } = new(waves);

    /// <summary>Starts on a spectrum whose parts each have this noise variance.</summary>
    public void Begin(Spectrum spectrum, float noiseVariance)
    {
        data = spectrum;
        variance = noiseVariance;
    }

    /// <summary>Whether no more than noise is left.</summary>
    public bool IsExplained(in Mixture mixture) => mixture.Cost < Good * variance * waves.Measurements;

    public float Score(in Mixture mixture) => mixture.Cost + Price * variance * mixture.Unknowns;

    public Mixture Better(in Mixture a, in Mixture b) => Score(b) < Score(a) ? b : a;

    /// <summary>Builds up from nothing.</summary>
    public Mixture Afresh() => Grow(Refine(default(Mixture).With(search.Find(data))));

    /// <summary>Starts from a neighbour's or another channel's mixture, which is usually close.</summary>
    public Mixture From(Mixture hint) => Prune(Refine(hint));

    /// <summary>Moves and reshapes the blobs that there are.</summary>
    public Mixture Refine(Mixture mixture) => Refiner.Refine(mixture, data, EnoughGain * variance, waves.Effort.Steps);

    /// <summary>Adds blobs for as long as they pay.</summary>
    public Mixture Grow(Mixture mixture)
    {
        while (!IsExplained(mixture))
        {
            Mixture best = WithOneMore(mixture);
            if (best.Unknowns <= mixture.Unknowns)
                return best;
            mixture = best;
        }
        return mixture;
    }

    /// <summary>
    /// The best of the mixture as it is, with the straight view, with a new blob, and with one split.
    /// </summary>
    private Mixture WithOneMore(Mixture mixture)
    {
        Mixture best = mixture;
        Refiner.Evaluate(ref mixture, data);
        // Both look at this mixture's residual, which refining overwrites.
        Blob? found = mixture.Free < mostFree ? search.Find(Refiner.Residual) : null;
        if (StraightView(mixture) is { } straight)
            best = Better(best, Refine(Join(mixture, straight)));
        if (found is null || IsExplained(best))
            return best;
        best = Better(best, Refine(Join(mixture, found.Value)));
        return mixture.Free > 0 && !IsExplained(best) ? Better(best, Refine(Split(mixture))) : best;
    }

    /// <summary>The backdrop seen straight past a silhouette, if the last residual has enough of it.</summary>
    private Blob? StraightView(in Mixture mixture)
    {
        if (mixture.HasStraight)
            return null;
        float share = StraightShare();
        float gain = share * share * waves.All.Count;
        if (!(share > 0 && gain > Math.Max(Price * variance, LeastStraightGain * mixture.Cost)))
            return null;
        return new()
        {
            Weight = share,
            Centre = Refiner.Behind,
            A = waves.StraightSpread,
            C = waves.StraightSpread,
            Straight = true,
        };
    }

    /// <summary>Adds a blob, and takes its weight from the others.</summary>
    private Mixture Join(Mixture mixture, Blob blob)
    {
        foreach (ref Blob other in mixture.Span)
            other.Weight *= Math.Clamp(1 - blob.Weight / data.Total, LeastKept, 1);
        return mixture.With(blob);
    }

    /// <summary>
    /// Cuts the blob that hides the most in two, along its length: it may be two paths, or one that is not Gaussian.
    /// </summary>
    private static Mixture Split(Mixture mixture)
    {
        int widest = 0;
        static float Hidden(in Blob b) => b.Straight ? -1 : b.Weight * MathF.Log(2 + b.Covariance.Trace);
        for (int i = 1; i < mixture.Count; i++)
            widest = Hidden(mixture.Items[i]) > Hidden(mixture.Items[widest]) ? i : widest;
        Blob whole = mixture.Items[widest];
        var shape = Footprint.FromCovariance(whole.Covariance);
        Vector2 half = shape.Axis * shape.Major * HalfCentroid;
        var covariance = whole.Covariance.Plus(half, -1);
        mixture.Items[widest] = Blob.From(whole.Weight / 2, whole.Centre - half, covariance);
        return mixture.With(Blob.From(whole.Weight / 2, whole.Centre + half, covariance));
    }

    /// <summary>Drops the faintest blob for as long as it does not pay.</summary>
    private Mixture Prune(Mixture mixture)
    {
        while (mixture.Count > 1)
        {
            int faintest = 0;
            for (int i = 1; i < mixture.Count; i++)
                faintest = mixture.Items[i].Weight < mixture.Items[faintest].Weight ? i : faintest;
            Mixture fewer = Refine(mixture.Without(faintest));
            if (Score(fewer) > Score(mixture))
                break;
            mixture = fewer;
        }
        return mixture;
    }

    /// <summary>How much of the last residual is the backdrop seen straight.</summary>
    private float StraightShare()
    {
        Vector<float> sum = default;
        for (int v = 0; v < waves.Vectors; v++)
        {
            var (sin, cos) = FastMath.SinCos(waves.X[v] * Refiner.Behind.X + waves.Y[v] * Refiner.Behind.Y);
            sum += Refiner.Residual.Re[v] * cos + Refiner.Residual.Im[v] * sin;
        }
        return Vector.Sum(sum) / waves.All.Count;
    }
}
