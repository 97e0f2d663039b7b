using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Developing.Measuring.Colours;

/// <summary>Fits a camera's colour to swatches: a matrix, and then a table for whatever that cannot undo.</summary>
internal static class ColourFit
{
    /// <summary>
    /// A monochrome camera's crosstalk has a smaller determinant. Unmixing it would only amplify noise.
    /// </summary>
    public const float LeastSeparation = 0.05f;

    /// <summary>Fewer coloured swatches say nothing of a table.</summary>
    public const int FewestSwatches = 60;

    /// <summary>A table must leave less than this share of the error, less so much ΔE, or it only follows the noise.</summary>
    private const float WorthWhile = 0.9f,
        LeastGain = 0.1f;

    /// <summary>
    /// In units of the bend that is expected from knot to knot: the slope, which makes a table level off past the last
    /// swatch, and the change itself.
    /// </summary>
    private const double Slope = 4,
        Size = 40;

    /// <summary>The bends to choose from, as shares of the light.</summary>
    private static readonly double[] Bends = [0.004, 0.015, 0.05, 0.15];

    private static readonly BandedFit Smoothness = SmoothnessOfUnitBend();

    /// <summary>The mean ΔE that responses leave in some swatches; null if there are none.</summary>
    public static float? Error(IEnumerable<Swatch> swatches, Photometry photometry, Matrix4x4 toSrgb)
    {
        // The worst few are where the object's edge crosses a square.
        const double Counted = 0.97;
        float[] errors = [.. Misses(swatches, photometry, toSrgb).Select(miss => miss.Error).Order()];
        return errors.Length == 0 ? null : errors.Take((int)Math.Ceiling(Counted * errors.Length)).Average();
    }

    public static IEnumerable<ColourMiss> Misses(IEnumerable<Swatch> swatches, Photometry photometry, Matrix4x4 toSrgb)
    {
        Matrix4x4 unmix = photometry.Unmix * toSrgb;
        return from swatch in swatches
            let shown = Lab.Of(Vector3.Transform(swatch.Shown, toSrgb))
            let developed = Lab.Of(Vector3.Transform(swatch.Share(photometry.Table), unmix))
            select new ColourMiss(developed, Vector3.Distance(developed, shown));
    }

    /// <summary>The responses with the best matrix that keeps white as it is, and no table.</summary>
    public static Photometry WithMatrix(Photometry photometry, IReadOnlyList<Swatch> all)
    {
        const int Rounds = 3;
        List<Swatch> swatches = [.. all.Where(swatch => swatch.Use != SwatchUse.Checking)];
        Matrix4x4 crosstalk = photometry.Crosstalk;
        for (int round = 0; round < Rounds; round++)
        {
            Vector3[] tolerances = Tolerances(swatches, crosstalk, table: null);
            Vector3 Column(int channel) => FitColumn(swatches, tolerances, channel);
            crosstalk = Matrix4x4.Transpose(ColourMatrix.FromRows(Column(0), Column(1), Column(2)));
        }
        return photometry with
        {
            Crosstalk = crosstalk.GetDeterminant() > LeastSeparation ? crosstalk : Matrix4x4.Identity,
            Table = null,
        };
    }

    /// <summary>The responses with their table improved, or as they are if the swatches show no need.</summary>
    public static Photometry WithTable(Photometry photometry, IReadOnlyList<Swatch> all, Matrix4x4 toSrgb)
    {
        if (all.Count(swatch => !swatch.IsGrey) < FewestSwatches)
            return photometry;
        List<Swatch> fitting = [.. all.Where(swatch => swatch.Use == SwatchUse.Fitting)];
        ColourTable start = photometry.Table ?? Blank(fitting);
        BandedFit[] channels = Gather(fitting, photometry.Crosstalk, start, judge: start);
        var trials = Bends.Select(bend => (Bend: bend, Table: Solve(channels, start, bend))).ToList();
        List<Swatch> choosing = [.. all.Where(swatch => swatch is { Use: SwatchUse.Choosing, IsGrey: false })];
        float? ErrorOf(ColourTable? table) => Error(choosing, photometry with { Table = table }, toSrgb);
        var (bestBend, best) = trials.MinBy(trial => ErrorOf(trial.Table));
        if (!(ErrorOf(best) < WorthWhile * ErrorOf(photometry.Table) - LeastGain))
            return photometry;
        List<Swatch> more = [.. all.Where(swatch => swatch.Use != SwatchUse.Checking)];
        return photometry with
        {
            Table = Solve(Gather(more, photometry.Crosstalk, start, judge: best), start, bestBend),
        };
    }

    private static ColourTable Blank(List<Swatch> swatches) =>
        new(swatches.Select(swatch => swatch.Light.Mean()).Quantile(0.995), new Vector3[ColourLattice.Count]);

    private static Vector3[] Tolerances(List<Swatch> swatches, Matrix4x4 crosstalk, ColourTable? table)
    {
        List<Vector3> misses = swatches.ConvertAll(swatch => swatch.Miss(crosstalk, table));
        var coloured = swatches.Zip(misses).Where(pair => !pair.First.IsGrey);
        float usual = Math.Max(1, coloured.Select(pair => (pair.Second / pair.First.Tolerance).Length()).Median());
        return [.. swatches.Zip(misses, (swatch, miss) => swatch.ToleranceFor(miss, usual))];
    }

    /// <summary>How much of the monitor's red, green and blue one of the camera's channels records.</summary>
    private static Vector3 FitColumn(List<Swatch> swatches, Vector3[] tolerances, int channel)
    {
        var fit = new LeastSquares(2);
        foreach (var (swatch, tolerance) in swatches.Zip(tolerances))
        {
            Vector3 shown = swatch.Shown;
            fit.Add([shown.X - shown.Y, shown.Z - shown.Y], swatch.Share(null)[channel] - shown.Y, tolerance[channel]);
        }
        double[] best = fit.Solve();
        return new((float)best[0], (float)(1 - best[0] - best[1]), (float)best[1]);
    }

    /// <summary>For each channel, what the swatches ask of a change to <paramref name="start"/>.</summary>
    private static BandedFit[] Gather(List<Swatch> swatches, Matrix4x4 crosstalk, ColourTable start, ColourTable judge)
    {
        const float Darkest = 1e-4f;
        Vector3[] tolerances = Tolerances(swatches, crosstalk, judge);
        BandedFit[] channels = [NewFit(), NewFit(), NewFit()];
        Span<int> knots = stackalloc int[ColourLattice.Support];
        Span<float> weights = stackalloc float[ColourLattice.Support];
        foreach (var (swatch, tolerance) in swatches.Zip(tolerances))
        {
            Vector3 light = swatch.Light.Positive();
            ColourLattice.KnotsAt(ColourLattice.PlaceOf(light, start.Brightest), knots, weights);
            Vector3 perChange = swatch.Scale * Math.Max(Darkest, light.Mean());
            Vector3 wanted = -swatch.Miss(crosstalk, start) / perChange;
            for (int channel = 0; channel < channels.Length; channel++)
                channels[channel].Add(knots, weights, wanted[channel], (tolerance / perChange)[channel]);
        }
        return channels;
    }

    private static ColourTable Solve(BandedFit[] channels, ColourTable start, double bend)
    {
        double[][] changes = new double[channels.Length][];
        Cores.For(changes.Length, channel =>
            changes[channel] = channels[channel].SolveWith(Smoothness, 1 / (bend * bend))
        );
        Vector3 Changed(Vector3 knot, int n) =>
            knot + new Vector3((float)changes[0][n], (float)changes[1][n], (float)changes[2][n]);
        return new(start.Brightest, [.. start.Knots.Select(Changed)]);
    }

    private static BandedFit NewFit() => new(ColourLattice.Count, ColourLattice.Reach);

    private static BandedFit SmoothnessOfUnitBend()
    {
        BandedFit fit = NewFit();
        for (int knot = 0; knot < ColourLattice.Count; knot++)
        {
            fit.Add([knot], [1], 0, Size);
            foreach (var (knots, step) in ColourLattice.Axes)
            {
                int before = knot / step % knots;
                if (before >= 1)
                    fit.Add([knot - step, knot], [-1, 1], 0, Slope);
                if (before >= 2)
                    fit.Add([knot - 2 * step, knot - step, knot], [1, -2, 1], 0, 1);
            }
        }
        return fit;
    }
}
