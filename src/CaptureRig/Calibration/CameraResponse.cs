using CaptureRig.Imaging;
using CaptureRig.Registration;

namespace CaptureRig.Calibration;

/// <summary>A patch with the white and black that it is measured against. Each term is a sample and the factor that its light is taken with.</summary>
internal sealed record Comparison(
    Patterns.Pattern Pattern,
    (PatchSample Sample, float Factor) Patch,
    (PatchSample Sample, float Factor)[] White,
    (PatchSample Sample, float Factor) Black
)
{
    /// <summary>The patch's light, from 0 at black to 1 at white.</summary>
    public Vector3 Fraction(ToneCurve curve)
    {
        Vector3 black = Black.Sample.Light(curve) * Black.Factor,
            white = White.Aggregate(Vector3.Zero, (sum, w) => sum + w.Sample.Light(curve) * w.Factor);
        return (Patch.Sample.Light(curve) * Patch.Factor - black) / Vector3.Max(white - black, new(1e-6f));
    }
}

/// <summary>
/// The camera's response, from halftones: a patch with a known share of white pixels gives that share of white's
/// light, whatever the monitor's gamma. The curve is the nominal one times a smooth spline, so each patch is one linear equation.
/// </summary>
internal static class CameraResponse
{
    private const int Knots = 12;

    public static ToneCurve Fit(IReadOnlyList<Comparison> comparisons, int bits, bool knownLinear)
    {
        var halftones = comparisons.Where(c => c.Pattern is Patterns.Halftone).ToList();
        if (knownLinear || halftones.Count == 0)
            return knownLinear ? ToneCurve.Linear : ToneCurve.Standard;
        // A 16-bit file may have been developed to linear light. Its greys then show the monitor's whole gamma; coded ones show almost none.
        float gamma = comparisons
            .Where(c => c.Pattern is Patterns.Solid { Colour: { R: >= 64 and <= 192 } grey } && grey.R == grey.B)
            .Select(c =>
                MathF.Log(Math.Max(c.Fraction(ToneCurve.Linear).Mean(), 1e-4f))
                / MathF.Log(((Patterns.Solid)c.Pattern).Colour.R / 255f)
            )
            .Median();
        return Fit(halftones, bits > 8 && gamma > 1.7f ? ToneCurve.Linear : ToneCurve.Standard);
    }

    /// <summary>How far the halftones are from their densities under a curve, as a share of white.</summary>
    public static float Residual(IEnumerable<Comparison> comparisons, ToneCurve curve) =>
        comparisons
            .Where(c => c.Pattern is Patterns.Halftone)
            .Select(c => c.Fraction(curve).Mean() - ((Patterns.Halftone)c.Pattern).Density)
            .Sigma();

    private static ToneCurve Fit(List<Comparison> halftones, ToneCurve nominal)
    {
        double[][] basis =
        [
            .. Enumerable
                .Range(0, ToneCurve.Length)
                .Select(code =>
                    Enumerable
                        .Range(0, Knots)
                        .Select(knot =>
                            nominal.Points[code] * Spline(code / (ToneCurve.Length - 1.0) * (Knots - 2) + 0.5 - knot)
                        )
                        .ToArray()
                ),
        ];
        double[] Light(int channel, IEnumerable<(PatchSample Sample, float Factor)> terms)
        {
            double[] sum = new double[Knots];
            foreach (var (sample, factor) in terms)
            {
                for (int code = 0; code < ToneCurve.Length; code++)
                {
                    for (int knot = 0; knot < Knots && sample.Histograms[channel][code] > 0; knot++)
                        sum[knot] += factor * sample.Histograms[channel][code] * basis[code][knot];
                }
            }
            return sum;
        }

        var equations = halftones
            .SelectMany(h =>
                Enumerable
                    .Range(0, 3)
                    .Select(c =>
                    {
                        float d = ((Patterns.Halftone)h.Pattern).Density;
                        double[] white = Light(c, h.White);
                        return (
                            Terms: Light(
                                c,
                                [
                                    h.Patch,
                                    (h.Black.Sample, (d - 1) * h.Black.Factor),
                                    .. h.White.Select(w => (w.Sample, -d * w.Factor)),
                                ]
                            ),
                            White: white,
                            Sigma: white.Sum() * (0.0005 + 0.01 * d) + 1e-9
                        );
                    })
            )
            .ToList();
        double[] meanWhite = [.. Enumerable.Range(0, Knots).Select(knot => equations.Average(e => e.White[knot]))],
            spline = [];
        // Later rounds discount patches that something covers.
        for (int round = 0; round < 4; round++)
        {
            var fit = new LeastSquares(Knots);
            foreach (var (terms, _, sigma) in equations)
                fit.Add(
                    terms,
                    0,
                    sigma
                        * (
                            round == 0
                                ? 1
                                : Math.Sqrt(1 + Math.Pow(LeastSquares.Evaluate(terms, spline) / sigma / 2, 2))
                        )
                );
            fit.Add(meanWhite, meanWhite.Sum(), meanWhite.Sum() * 1e-5 + 1e-12);
            for (int knot = 0; knot < Knots; knot++)
            {
                fit.Expect(knot, 1, 1);
                if (knot >= 2)
                    fit.Add([.. new double[knot - 2], 1, -2, 1], 0, 0.3 / knot);
            }
            spline = fit.Solve();
        }
        float[] points = [.. basis.Select(terms => (float)LeastSquares.Evaluate(terms, spline))];
        for (int code = 1; code < points.Length; code++)
            points[code] = Math.Max(points[code], points[code - 1] + 1e-6f);
        return new(points);
    }

    /// <summary>The quadratic B-spline.</summary>
    private static double Spline(double t) =>
        Math.Abs(t) < 0.5 ? 0.75 - t * t
        : Math.Abs(t) < 1.5 ? Math.Pow(1.5 - Math.Abs(t), 2) / 2
        : 0;
}
