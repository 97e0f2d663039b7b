using CaptureRig.Capture;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Tables;

/// <summary>Fits a slow curve to the logarithm of a table's light, along each line parallel to its back edge.</summary>
internal static class RowFit
{
    private const int Degree = 4,
        SamplesInRow = 180,
        FewestSamples = 6;

    /// <summary>
    /// Round by round, the miss beyond which a sample is taken to be something else. One that is too dark is let go
    /// twice as soon, since shadows are wide and faint.
    /// </summary>
    private static readonly float[] Tolerances = [2, 0.5f, 0.2f, 0.1f, 0.06f];

    /// <summary>How large the terms beyond a parabola are expected to be, against a sample's error of 1.</summary>
    private const double Suppleness = 1.5;

    /// <param name="light">An RGB picture.</param>
    /// <param name="shape">If given, the curves are fitted to the ratio to this.</param>
    /// <param name="free">1 where the table may be sampled.</param>
    /// <param name="edge">The table's.</param>
    public static Image Across(Image light, Image? shape, Image free, BackEdge edge)
    {
        static Vector3 Log(Vector3 colour) => Vector3.Log(colour.Positive() + new Vector3(BareTable.Dark));
        Image logs = Image.FromColours(light.Width, light.Height, (x, y) =>
            Log(light.Colour(x, y)) - (shape is null ? default : Log(shape.Colour(x, y)))
        );
        float Along(int x) => Math.Clamp(2f * (x - edge.From) / edge.Width - 1, -1, 1);
        int[] columns = [.. Statistics.Spread(edge.Width, SamplesInRow).Select(n => edge.From + n)];
        Vector3[]? FitLine(int depth) =>
            Fit([
                .. from x in columns
                let at = new Vector2(x, edge.Rows[x] + depth)
                where at.Y <= light.Height - 1 && free.Bilinear(at).X > 0.99f
                select (Along(x), logs.Bilinear(at).AsVector3()),
            ]);

        const int First = 1 - BareTable.Rim;
        var curves = new Vector3[]?[Math.Max(2, light.Height - (int)edge.Rows.Min() - First + 1)];
        Cores.For(curves.Length, line => curves[line] = FitLine(First + line));
        Vector3[] last = curves.FirstOrDefault(curve => curve is not null) ?? [default];
        Vector3[][] filled = [.. curves.Select(curve => last = curve ?? last)];
        return Image.FromColours(light.Width, light.Height, (x, y) =>
        {
            float line = Math.Clamp(y - edge.Rows[x] - First, 0, filled.Length - 1.001f);
            Vector3 Light(int n) => Vector3.Exp(At(filled[n], Along(x)));
            Vector3 fitted = Vector3.Lerp(Light((int)line), Light((int)line + 1), line % 1);
            Vector3 scale = shape is null ? Vector3.One : shape.Colour(x, y).Positive() + new Vector3(BareTable.Dark);
            return fitted * scale - new Vector3(BareTable.Dark);
        });
    }

    private static Vector3 At(Vector3[] curve, float along)
    {
        Vector3 sum = default;
        for (int power = curve.Length - 1; power >= 0; power--)
            sum = sum * along + curve[power];
        return sum;
    }

    /// <returns>The polynomial's coefficients, the constant first; null if there are too few samples.</returns>
    private static Vector3[]? Fit((float Along, Vector3 Value)[] samples)
    {
        if (samples.Length < FewestSamples)
            return null;
        Vector3[] curve = [samples.Select(sample => sample.Value).Median()];
        foreach (float tolerance in Tolerances)
            curve = Refit(samples, curve, tolerance);
        return curve;
    }

    private static Vector3[] Refit((float Along, Vector3 Value)[] samples, Vector3[] curve, float tolerance)
    {
        LeastSquares[] fits = [new(Degree + 1), new(Degree + 1), new(Degree + 1)];
        Span<double> terms = stackalloc double[Degree + 1];
        terms[0] = 1;
        foreach (var (along, value) in samples)
        {
            float miss = (value - At(curve, along)).Mean() / tolerance;
            float oddness = miss < 0 ? 4 * miss * miss : miss * miss;
            for (int power = 1; power <= Degree; power++)
                terms[power] = terms[power - 1] * along;
            for (int channel = 0; channel < fits.Length; channel++)
                fits[channel].AddWeighted(terms, value[channel], 1 / (1 + oddness));
        }
        double[] Solve(LeastSquares fit)
        {
            for (int power = 1; power <= Degree; power++)
                fit.Expect(power, 0, power > 2 ? Suppleness : 2 * Suppleness);
            return fit.Solve();
        }

        double[][] found = Array.ConvertAll(fits, Solve);
        return
        [
            .. Enumerable
                .Range(0, Degree + 1)
                .Select(n => new Vector3((float)found[0][n], (float)found[1][n], (float)found[2][n])),
        ];
    }
}
