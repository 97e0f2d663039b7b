using CaptureRig.Numerics;

namespace CaptureRig.Decoding;

/// <summary>Frames that are phase steps of one sinusoid, and the weights that take their light to its phasor.</summary>
/// <param name="Frequency">Radians per display pixel.</param>
/// <param name="Lanes">The frames' places among their axis's.</param>
/// <param name="Weights">For each, its share of the cosine and of the sine of the phase at a pixel's source.</param>
internal sealed record SinusoidSet(float Frequency, int[] Lanes, Vector2[] Weights)
{
    /// <summary>
    /// A frame is a sinusoid if it strays from one by less than this share of its amplitude, as an RMS.
    /// </summary>
    private const double Pure = 0.02;

    /// <summary>Radians over the whole display within which two frequencies are one.</summary>
    private const double SameFrequency = 0.05;

    /// <summary>Null unless every frame that varies along the axis belongs to a set of three or more steps.</summary>
    public static List<SinusoidSet>? Find(PatternAxis axis)
    {
        var varying = axis.Profiles.Index().Where(frame => frame.Item.Max() - frame.Item.Min() > Pure);
        List<List<Step>> sets = [];
        foreach (var (lane, profile) in varying)
        {
            if (Step.Of(lane, profile) is not { } step)
                return null;
            if (
                sets.Find(set => Math.Abs(set[0].Frequency - step.Frequency) * profile.Length < SameFrequency) is
                { } same
            )
                same.Add(step);
            else
                sets.Add([step]);
        }
        return sets.TrueForAll(set => set.Count >= 3) ? sets.ConvertAll(Solve) : null;
    }

    /// <summary>
    /// A step's code is mean + cosine · cos(phase) + sine · sin(phase); least squares over the steps inverts that.
    /// </summary>
    private static SinusoidSet Solve(List<Step> steps)
    {
        Vector2 WeightsOf(Step own)
        {
            var fit = new LeastSquares(3);
            foreach (Step step in steps)
                fit.Add([step.Cosine, step.Sine, 1], ReferenceEquals(step, own) ? 1 : 0);
            double[] shares = fit.Solve();
            return new((float)shares[0], (float)shares[1]);
        }

        return new(
            (float)steps.Average(step => step.Frequency),
            [.. steps.Select(step => step.Lane)],
            [.. steps.Select(WeightsOf)]
        );
    }

    private sealed record Step(int Lane, double Frequency, double Cosine, double Sine)
    {
        /// <summary>
        /// The frequency is fitted as half-periods over the display, starting from the count of crossings.
        /// </summary>
        public static Step? Of(int lane, float[] profile)
        {
            double Radians(double halfPeriods) => Math.PI * halfPeriods / profile.Length;
            double[] Misses(double[] halfPeriods)
            {
                double frequency = Radians(halfPeriods[0]);
                double[] wave = Fit(profile, frequency);
                return
                [
                    .. profile.Select((code, pixel) => code - LeastSquares.Evaluate(Terms(frequency * pixel), wave)),
                ];
            }

            Fitted best = CurveFit.Minimise(Misses, [Math.Max(1, ShownPattern.Crossings(profile))]);
            double frequency = Math.Abs(Radians(best.Unknowns[0]));
            double[] found = Fit(profile, frequency);
            return Math.Sqrt(best.Cost / profile.Length) < Pure * double.Hypot(found[0], found[1])
                ? new(lane, frequency, found[0], found[1])
                : null;
        }

        private static double[] Terms(double phase) => [Math.Cos(phase), Math.Sin(phase), 1];

        private static double[] Fit(float[] profile, double frequency)
        {
            var fit = new LeastSquares(3);
            for (int pixel = 0; pixel < profile.Length; pixel++)
                fit.Add(Terms(frequency * pixel), profile[pixel]);
            return fit.Solve();
        }
    }
}
