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
    /// Sharpening is believed only if it removes this share of the squared error. On plain pictures the model removes
    /// under a tenth; where a camera limits its halos, which the model does not follow, about a third.
    /// </summary>
    private const double LeastGain = 0.2;

    /// <summary>
    /// Fine bands and tone mapping leave errors that no edge model removes, so a halo that plainly overshoots is
    /// believed at a smaller share. Noise and resampling overshoot by half of this at most.
    /// </summary>
    private const double PlainOvershoot = 0.04;
    private const double LeastGainIfPlain = 0.05;

    /// <summary>
    /// A photograph that was only enlarged has edges of a sharpened shape, but they neither overshoot by this share of
    /// the step, nor have they lost this share of the lens's variance.
    /// </summary>
    private const double FaintOvershoot = 0.015,
        LeastSteepening = 0.6;

    /// <summary>Photograph pixels. Enlarging leaves no edge as sharp as this.</summary>
    private const double SharpestEnlarged = 1.2;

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

    /// <summary>The first so many unknowns describe a camera that does not sharpen.</summary>
    private const int PlainUnknowns = 5;

    private readonly List<EdgeProfile> profiles;
    private readonly List<(double Dark, double Bright)> levels;

    private SharpeningFit(List<EdgeProfile> profiles)
    {
        this.profiles = profiles;
        levels = [.. profiles.Select(profile => ((double)profile.DarkCode, (double)profile.BrightCode))];
    }

    /// <summary>Null if the edges show none.</summary>
    public static Sharpening? Measure(IEnumerable<EdgeProfile> edges)
    {
        var fit = new SharpeningFit([.. edges.Where(edge => edge.BrightCode < BrightestLevel)]);
        if (fit.profiles.Count == 0)
            return null;
        double defocus = 0.5 * fit.profiles.Select(profile => profile.RiseLength).Median();
        var guess = new EdgeModel(
            Blur: 1,
            defocus,
            Tail: 0.01,
            Exponent: 2.4,
            Contrast: 0.2,
            Amount: 0.5,
            Radius: 1.35
        );
        Fitted sharpened = CurveFit.Minimise(fit.Misses, UnknownsOf(guess));
        Fitted plain = CurveFit.Minimise(fit.Misses, sharpened.Unknowns[..PlainUnknowns]);
        EdgeModel model = ModelOf(sharpened.Unknowns);
        float overshoot = fit.profiles.Select(profile => profile.Overshoot).Median();
        double leastGain = overshoot > PlainOvershoot ? LeastGainIfPlain : LeastGain;
        bool believed = sharpened.Cost < (1 - leastGain) * plain.Cost && model.Amount > LeastAmount;
        double lensVariance = model.Blur * model.Blur + model.Defocus * model.Defocus / 4;
        bool mayBeEnlarged =
            lensVariance > SharpestEnlarged * SharpestEnlarged
            && overshoot <= FaintOvershoot
            && model.Amount * model.Radius * model.Radius <= LeastSteepening * lensVariance;
        return believed && !mayBeEnlarged ? new((float)model.Amount, (float)model.Radius) : null;
    }

    private static double[] UnknownsOf(EdgeModel model) =>
        [
            Math.Log(model.Blur),
            model.Defocus,
            model.Tail,
            model.Exponent,
            model.Contrast,
            model.Amount,
            Math.Log(model.Radius),
        ];

    /// <summary>Lengths are fitted as logarithms.</summary>
    private static EdgeModel ModelOf(double[] unknowns) =>
        new(
            Blur: Math.Exp(Math.Clamp(unknowns[0], -2, 3)),
            Defocus: Math.Abs(unknowns[1]),
            Tail: unknowns[2],
            Exponent: Math.Clamp(unknowns[3], 0.5, 5),
            Contrast: unknowns[4],
            Amount: unknowns.Length > PlainUnknowns ? unknowns[5] : 0,
            Radius: unknowns.Length > PlainUnknowns
                ? Math.Clamp(Math.Exp(unknowns[6]), SmallestRadius, LargestRadius)
                : 1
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

    private double[] Misses(double[] unknowns)
    {
        EdgeModel model = ModelOf(unknowns);
        // What cameras are like, which decides only where the edges cannot.
        double[] priors =
        [
            Math.Min(0, Math.Log(model.Blur / LeastBlur)) / 0.02,
            model.Tail / 0.02,
            (model.Exponent - 2.4) / 0.3,
            model.Contrast / 0.3,
            model.Amount / 0.5,
            Math.Log(model.Radius / 1.2) / 0.3,
        ];
        return [.. profiles.Zip(model.Draw(profiles, levels), MissesOf).SelectMany(misses => misses), .. priors];
    }
}
