using CaptureRig.Developing.Flaws;
using CaptureRig.Numerics;

namespace CaptureRig.Developing.Measuring.Edges;

/// <summary>
/// Finds a camera's sharpening from the margin's edges. Any lens leaves an edge monotonic and symmetric in light;
/// sharpening does neither, and leaves the same halo in codes on a faint edge as on a strong one.
/// </summary>
internal sealed class SharpeningFit
{
    /// <summary>Of the scale: one pixel's noise, and what the model misses however many pixels there are.</summary>
    private const double PixelNoise = 0.006,
        ModelError = 0.0007;

    /// <summary>Photograph pixels by which the pooled edges disagree on their place.</summary>
    private const double Misplacement = 0.05;

    /// <summary>
    /// Sharpening is believed only if it removes this share of the squared error. On plain JPEGs the model removes
    /// under a tenth; where a camera limits its halos, which the model does not follow, about a third.
    /// </summary>
    private const double LeastGain = 0.2;

    /// <summary>
    /// Fine bands and tone mapping leave errors that no edge model removes, so a halo that overshoots by this share of
    /// the step is believed at a smaller gain. Noise and resampling overshoot by half of it at most.
    /// </summary>
    private const double PlainOvershoot = 0.04;
    private const double LeastGainIfPlain = 0.05;

    /// <summary>
    /// A photograph that was only resampled has edges of a sharpened shape, but they neither overshoot by this share of
    /// the step, nor have they lost this share of the lens's variance.
    /// </summary>
    private const double FaintOvershoot = 0.02,
        LeastSteepening = 0.45;

    /// <summary>Of a mask's squared error. On soft edges the two kinds fit alike, and a mask is the usual one.</summary>
    private const double ClearlyBetter = 0.97;

    /// <summary>JPEG's ringing and a camera's resampling pass for less than this.</summary>
    private const double LeastAmount = 0.1;

    /// <summary>
    /// Photograph pixels. Below the first the mask does nothing; above the second it is local contrast.
    /// </summary>
    private const double SmallestRadius = 0.5,
        LargestRadius = 6;

    /// <summary>Photograph pixels: what a pixel's own area and demosaicing blur an edge by, behind any lens.</summary>
    private const double LeastBlur = 0.5;

    /// <summary>An edge whose bright side is above this code is clipped, and shows nothing.</summary>
    private const float BrightestLevel = 0.98f;

    /// <summary>The first so many unknowns describe the lens. A sharpener adds its strength and its radius.</summary>
    private const int LensUnknowns = 3;

    private readonly List<EdgeProfile> profiles;
    private readonly List<(double Dark, double Bright)> levels;
    private readonly GreyScale scale;

    private SharpeningFit(List<EdgeProfile> edges)
    {
        profiles = edges.FindAll(IsUnclipped);
        levels = [.. profiles.Select(profile => ((double)profile.DarkCode, (double)profile.BrightCode))];
        scale = new(edges);
    }

    /// <summary>Null if the edges show none.</summary>
    public static Sharpening? Measure(List<EdgeProfile> edges) =>
        edges.Exists(IsUnclipped) ? new SharpeningFit(edges).Measure() : null;

    private static bool IsUnclipped(EdgeProfile edge) => edge.BrightCode < BrightestLevel;

    private Sharpening? Measure()
    {
        double defocus = 0.5 * profiles.Select(profile => profile.RiseLength).Median();
        Trial masked = Fit(MaskOf, [0, defocus, 0, 0.5, 0]);
        Trial deconvolved = Fit(DeconvolutionOf, [0, defocus, 0, 0, 0]);
        Trial plain = Fit((_, _) => null, masked.Unknowns[..LensUnknowns]);
        Trial best = deconvolved.Cost < ClearlyBetter * masked.Cost ? deconvolved : masked;
        Sharpening found = best.Model.Sharpener!.Found;
        double overshoot = Overshoot();
        double leastGain = overshoot > PlainOvershoot ? LeastGainIfPlain : LeastGain;
        bool isBelieved = best.Cost < (1 - leastGain) * plain.Cost;
        double steepening = found.Amount * found.Radius * found.Radius / best.Model.LensVariance;
        bool mayBeResampled = overshoot <= FaintOvershoot && steepening <= LeastSteepening;
        return isBelieved && found.Amount > LeastAmount && !mayBeResampled ? found : null;
    }

    /// <summary>As a share of the step, on the strong edges. On a faint one, noise would pass for it.</summary>
    private double Overshoot()
    {
        float strongest = profiles.Max(profile => profile.Height);
        var strong = profiles.Where(profile => profile.Height > strongest / 2);
        return strong.Select(profile => profile.Fall / profile.Height).Median();
    }

    private Trial Fit(SharpenerKind kind, double[] start)
    {
        var (unknowns, cost) = CurveFit.Minimise(tried => Misses(tried, kind), start);
        return new(unknowns, ModelOf(unknowns, kind), cost);
    }

    private static UnsharpMask MaskOf(double amount, double radius) => new(amount, RadiusOf(radius, usual: 1.2));

    private static Deconvolution DeconvolutionOf(double rounds, double radius)
    {
        const double UsualRounds = 10;
        return new(UsualRounds * Math.Exp(rounds), RadiusOf(radius, usual: 0.7));
    }

    /// <summary>Lengths are fitted as logarithms.</summary>
    private static double RadiusOf(double unknown, double usual) =>
        Math.Clamp(usual * Math.Exp(unknown), SmallestRadius, LargestRadius);

    private static EdgeModel ModelOf(double[] unknowns, SharpenerKind kind) =>
        new(
            Blur: Math.Exp(Math.Clamp(unknowns[0], -2, 3)),
            Defocus: Math.Abs(unknowns[1]),
            Tail: unknowns[2],
            unknowns[LensUnknowns..] is [var strength, var radius] ? kind(strength, radius) : null
        );

    /// <summary>
    /// What is left of a profile once its two levels and its place have been allowed to give a little.
    /// </summary>
    private static IEnumerable<double> MissesOf(EdgeProfile profile, double[] drawn)
    {
        EdgePoint[] points = profile.Points;
        double SlopeAt(int i, Func<int, double> code)
        {
            int before = Math.Max(0, i - 1);
            int after = Math.Min(points.Length - 1, i + 1);
            return (code(after) - code(before)) / (points[after].Distance - points[before].Distance);
        }

        double[] Slack(int i) => [1, drawn[i], SlopeAt(i, n => drawn[n]), points[i].Distance];
        double Sigma(int i) =>
            double.Hypot(
                double.Hypot(PixelNoise / Math.Sqrt(points[i].Pixels), ModelError),
                Misplacement * SlopeAt(i, n => points[n].Code)
            );
        double[][] slack = [.. Enumerable.Range(0, points.Length).Select(Slack)];
        var fit = new LeastSquares(slack[0].Length);
        for (int i = 0; i < points.Length; i++)
            fit.Add(slack[i], points[i].Code - drawn[i], Sigma(i));
        double[] given = fit.Solve();
        return points.Select((point, i) => (point.Code - drawn[i] - LeastSquares.Evaluate(slack[i], given)) / Sigma(i));
    }

    private double[] Misses(double[] unknowns, SharpenerKind kind)
    {
        EdgeModel model = ModelOf(unknowns, kind);
        // What cameras are like, which decides only where the edges cannot.
        double[] ofLens = [Math.Min(0, Math.Log(model.Blur / LeastBlur)) / 0.02, model.Tail / 0.02];
        double[] ofSharpener = unknowns[LensUnknowns..] is [var strength, var radius]
            ? [strength / 0.5, radius / 0.3]
            : [];
        var ofEdges = profiles.Zip(model.Draw(profiles, levels, scale), MissesOf).SelectMany(misses => misses);
        return [.. ofEdges, .. ofLens, .. ofSharpener];
    }

    private delegate Sharpener? SharpenerKind(double strength, double radius);

    private sealed record Trial(double[] Unknowns, EdgeModel Model, double Cost);
}
