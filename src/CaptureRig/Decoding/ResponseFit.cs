using System.Numerics.Tensors;
using CaptureRig.Developing.Measuring.Colours;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Solving.Striped;

namespace CaptureRig.Decoding;

/// <summary>
/// Improves a rig's responses from decoded pixels, by one Gauss-Newton step. Each pixel's brightness, position and blur
/// are free to follow, so the responses come only from what those cannot explain: above all, the shape of the waves.
/// </summary>
internal sealed class ResponseFit(PatternModel model)
{
    /// <summary>A reading's usual error, as a share of the pixel's contrast.</summary>
    private const double ReadingError = 0.01;

    /// <summary>What the two have in common is put down to the display.</summary>
    private readonly CurveFamily display = new(
        model.Responses.Display.Points,
        anchor: 1,
        new(Gamma: 1, Toe: 1, Bump: 0.3, Bend: 0.1)
    );

    /// <summary>
    /// The pixels' errors are far from independent, and most of the camera's curve could be the display's, so it moves
    /// in short steps.
    /// </summary>
    private readonly CurveFamily camera = new(
        model.Responses.Camera.Points,
        anchor: 1,
        new(Gamma: 0.001, Toe: 0.001, Bump: 0.002, Bend: 0.002)
    );

    public Responses Improve()
    {
        PixelEquations[] pixels =
        [
            .. model.FineAxes.Zip(model.FineSamples).SelectMany(axis => EquationsOf(axis.First, axis.Second)),
        ];
        double[] weights = new double[display.Count + camera.Count];
        // The second round discounts pixels that see two places at once.
        for (int round = 0; round < 2; round++)
        {
            var fit = new LeastSquares(weights.Length);
            foreach (PixelEquations pixel in pixels)
                pixel.AddTo(fit, double.Hypot(ReadingError, pixel.Error(weights)));
            foreach (
                double[] prior in display
                    .Priors()
                    .Concat(camera.Priors().Select(row => (double[])[.. new double[display.Count], .. row]))
            )
                fit.Add(prior, 0);
            weights = fit.Solve();
        }
        return new(new(display.Curve(weights)), new(camera.Curve(weights.AsSpan(display.Count))));
    }

    /// <summary>Takes from a column all that some orthogonal ones can explain.</summary>
    private static double[] Without(List<double[]> basis, double[] column)
    {
        const double Negligible = 1e-12;
        foreach (double[] other in basis)
            LeastSquares.AddScaled(
                other,
                -LeastSquares.Evaluate(other, column) / (LeastSquares.Evaluate(other, other) + Negligible),
                column
            );
        return column;
    }

    private PixelEquations[] EquationsOf(PatternAxis axis, AxisSample[] samples)
    {
        var equations = new PixelEquations[samples.Length];
        Cores.Rows(samples.Length, n => equations[n] = EquationsOf(axis, samples[n]));
        return equations;
    }

    /// <summary>In units of the pixel's contrast in codes, in which a photograph's noise is about even.</summary>
    private PixelEquations EquationsOf(PatternAxis axis, AxisSample sample)
    {
        const float LeastContrast = 0.02f,
            Aside = 0.25f,
            Wider = 1.2f;
        float[] codes = Array.ConvertAll(axis.Frames, frame =>
            model.Photos.Planes[frame][sample.Pixel] / (float)GreyStack.White
        );
        double contrast = Math.Max(LeastContrast, codes.Max() - codes.Min());
        double[] perLight = Array.ConvertAll(codes, code => 1 / (CameraSlope(code) * contrast));
        double[] Column(Func<int, float> light) => [.. perLight.Select((scale, lane) => scale * light(lane))];
        double[] Shown(float shift, float widening)
        {
            float[] lights = AxisSample.Shown(axis, sample.Position + shift, widening * sample.Sigma);
            return Column(lane => lights[lane]);
        }

        List<double[]> own = [];
        foreach (double[] column in new[] { Column(_ => 1), Shown(0, 1), Shown(Aside, 1), Shown(0, Wider) })
            own.Add(Without(own, column));
        double[] misses = Without(own, Column(lane => model.Responses.Camera.At(codes[lane])));
        float[][] moments = DisplayMoments(axis, sample);
        // The camera's terms are taken at the code that was expected, or they would flatten the curve to hide the
        // noise.
        float[][] atExpected =
        [
            .. codes.Select((code, lane) => camera.TermsAt((float)(code - misses[lane] * contrast))),
        ];
        double[][] columns =
        [
            .. Enumerable
                .Range(0, display.Count)
                .Select(term => Without(own, Column(lane => sample.Gain * moments[lane][term]))),
            .. Enumerable.Range(0, camera.Count).Select(term => Without(own, Column(lane => -atExpected[lane][term]))),
        ];
        return new([.. misses.Select((_, lane) => Array.ConvertAll(columns, column => column[lane]))], misses);
    }

    private double CameraSlope(float code)
    {
        const float Step = 0.01f,
            Flattest = 0.05f;
        float middle = Math.Clamp(code, Step, 1 - Step);
        return Math.Max(
            Flattest,
            (model.Responses.Camera.At(middle + Step) - model.Responses.Camera.At(middle - Step)) / (2 * Step)
        );
    }

    /// <summary>For each frame, the mean of each of the display's terms over what the pixel sees.</summary>
    private float[][] DisplayMoments(PatternAxis axis, AxisSample sample)
    {
        float[][] moments = Array.ConvertAll(axis.Profiles, _ => new float[display.Count]);
        foreach (var (pixel, share) in new AxisWindow(sample.Position, sample.Sigma, axis.Looks.Length))
        {
            for (int lane = 0; lane < moments.Length; lane++)
                TensorPrimitives.MultiplyAdd(
                    display.TermsAt(axis.Profiles[lane][pixel]),
                    share,
                    moments[lane],
                    moments[lane]
                );
        }
        return moments;
    }

    /// <summary>One pixel's equations for the curves' weights, less all that its own unknowns can explain.</summary>
    private sealed record PixelEquations(double[][] Rows, double[] Values)
    {
        public double Error(double[] weights) =>
            Math.Sqrt(
                Rows.Zip(Values, (row, value) => Math.Pow(value - LeastSquares.Evaluate(row, weights), 2)).Average()
            );

        public void AddTo(LeastSquares fit, double sigma)
        {
            foreach (var (row, value) in Rows.Zip(Values))
                fit.Add(row, value, sigma);
        }
    }
}
