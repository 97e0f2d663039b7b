using CaptureRig.Developing.Flaws;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Developing.Measuring;

/// <summary>A spot that sees the screen, with what is known of it from other photographs.</summary>
/// <param name="Spot">Where it is.</param>
/// <param name="White">What the monitor's white adds there, at a gain of 1.</param>
/// <param name="Black">What is there when the monitor is black, likewise.</param>
internal sealed record ClearSpot(Spot Spot, Vector3 White, Vector3 Black);

/// <summary>
/// A clear spot in one photograph: what was shown, and what was recorded once stray light is removed.
/// </summary>
internal readonly record struct Comparison(ClearSpot Clear, Expected Shown, SpotLight Seen)
{
    /// <summary>The monitor's light as recorded, in units of its white at a gain of 1.</summary>
    public float Recorded => Seen.Light.Mean() / Clear.White.Mean();

    public float Black => Clear.Black.Mean() / Clear.White.Mean();
}

/// <summary>How one photograph took the monitor.</summary>
/// <param name="Gain">The light recorded for the monitor's white.</param>
/// <param name="Bands">Null if the rig draws none.</param>
internal sealed record Exposed(Vector3 Gain, BandPattern? Bands);

/// <summary>
/// Finds one photograph's gain, tint and bands from its clear spots, which are a thousand where the margin's patches
/// are ten.
/// </summary>
internal static class FrameFit
{
    private const int Gain = 0,
        BlurVariance = 1,
        BlackChange = 2,
        FirstBandTerm = 3;

    /// <summary>Tolerances at which a spot counts for half.</summary>
    private const float Outlier = 3;

    /// <summary>A spot with less than this share of the brightest one's light says little about the gain.</summary>
    private const float WellLit = 0.1f;

    /// <summary>A halftone's mean suffers most from whatever a camera does to fine detail.</summary>
    private const float HalftonePenalty = 3;

    /// <summary>Null if no spot is both lit and whole.</summary>
    public static Exposed? Solve(IReadOnlyList<Comparison> all, Bands? bands)
    {
        List<Comparison> whole = [.. all.Where(spot => spot.Seen.IsWhole)];
        float brightest = whole.Select(spot => spot.Shown.Light.Mean()).DefaultIfEmpty().Max();
        List<Comparison> lit = [.. whole.Where(spot => spot.Shown.Light.Mean() > WellLit * brightest)];
        float guess = lit.Select(spot => spot.Recorded / (spot.Shown.Light.Mean() + spot.Black)).Median();
        if (!(guess > 0))
            return null;
        double[] best = Fit(whole, bands, guess);
        if (!(best[Gain] > 0))
            return null;
        BandPattern? pattern = bands is null
            ? null
            : new(bands, [.. best[FirstBandTerm..].Select(weight => weight / best[Gain])]);
        return new(guess * (float)best[Gain] * Tint(lit), pattern);
    }

    /// <summary>The unknowns, in units of the guessed gain.</summary>
    private static double[] Fit(List<Comparison> spots, Bands? bands, float guess)
    {
        double[][] rows = [.. spots.Select(spot => Terms(spot, bands))];
        float black = spots.Select(spot => spot.Black).Median();
        double[] best = new double[rows[0].Length];
        best[Gain] = 1;
        // The first round does not know the bands or the blur yet, and must not take them for outliers.
        foreach (float slack in new[] { 10, 3, 1 })
        {
            var fit = new LeastSquares(best.Length);
            foreach (var (spot, terms) in spots.Zip(rows))
            {
                double recorded = spot.Recorded / guess;
                double miss = (recorded - LeastSquares.Evaluate(terms, best)) / (Outlier * slack);
                double tolerance = spot.Shown.Tolerance(spot.Clear.Spot, spot.Black, (float)best[BlurVariance]);
                tolerance *= spot.Clear.Spot.Patch is Patterns.Halftone ? HalftonePenalty : 1;
                fit.AddWeighted(terms, recorded, 1 / (tolerance * tolerance + miss * miss));
            }
            fit.Expect(BlurVariance, 1, 3);
            fit.Expect(BlackChange, 0, 0.15 * Math.Abs(black) + 3e-4);
            for (int term = FirstBandTerm; term < best.Length; term++)
                fit.Expect(term, 0, bands!.UsualSize(term - FirstBandTerm));
            best = fit.Solve();
        }
        return best;
    }

    private static double[] Terms(Comparison spot, Bands? bands)
    {
        float shown = spot.Shown.Light.Mean();
        double[] terms = new double[FirstBandTerm + (bands is null ? 0 : Bands.TermCount)];
        bands?.Terms(spot.Seen.Photo, spot.Seen.Sigma, terms.AsSpan(FirstBandTerm));
        foreach (ref double term in terms.AsSpan(FirstBandTerm))
            term *= shown;
        terms[Gain] = shown + spot.Black;
        terms[BlurVariance] = spot.Shown.PerBlur;
        terms[BlackChange] = 1;
        return terms;
    }

    /// <summary>The white balance against the other photographs', with a mean of 1.</summary>
    private static Vector3 Tint(List<Comparison> lit)
    {
        Vector3 recorded = default;
        Vector3 expected = default;
        foreach (Comparison spot in lit.Where(spot => spot.Shown.IsGrey))
        {
            recorded += spot.Seen.Light;
            expected += spot.Clear.White * spot.Shown.Light + spot.Clear.Black;
        }
        Vector3 ratio = recorded / expected;
        return ratio.Smallest() > 0 ? ratio / ratio.Mean() : Vector3.One;
    }
}
