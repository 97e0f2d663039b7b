using CaptureRig.Numerics;

namespace CaptureRig.Imaging;

/// <summary>A measurement at a place on a grid, in coordinates that run from −1 to 1 across it.</summary>
internal readonly record struct FieldPoint(Vector2 At, float Value);

/// <summary>
/// A quartic surface over the backdrop: enough for vignetting, a monitor's fall-off, a lens or a curved screen, and too
/// stiff to follow an object.
/// </summary>
internal sealed class SmoothField(double[] coefficients)
{
    private const int Terms = 15,
        BlocksAcross = 40;

    /// <summary>The medians of blocks in which most pixels count.</summary>
    public static List<FieldPoint> Blocks(int width, int height, Func<int, float> value, Func<int, bool> counts)
    {
        const int Samples = 6;
        int down = Math.Clamp(BlocksAcross * height / width, 4, 2 * BlocksAcross);
        List<FieldPoint> points = [];
        List<float> values = [];
        for (int block = 0; block < BlocksAcross * down; block++)
        {
            var (row, column) = Math.DivRem(block, BlocksAcross);
            values.Clear();
            for (int k = 0; k < Samples * Samples; k++)
            {
                int x = (int)((column + (k % Samples + 0.5f) / Samples) * width / BlocksAcross);
                int y = (int)((row + (k / Samples + 0.5f) / Samples) * height / down);
                if (counts(y * width + x))
                    values.Add(value(y * width + x));
            }
            values.Sort();
            if (values.Count > Samples * Samples * 2 / 3)
                points.Add(
                    new(new((2 * column + 1f) / BlocksAcross - 1, (2 * row + 1f) / down - 1), values[values.Count / 2])
                );
        }
        return points;
    }

    /// <summary>
    /// Fits points that are good to about <paramref name="sigma"/>, discounting those that prove not to be.
    /// </summary>
    /// <param name="points">The measurements.</param>
    /// <param name="sigma">Their error.</param>
    /// <param name="suppleness">
    /// The expected size of the terms beyond a tilted bowl, in units of <paramref name="sigma"/>.
    /// </param>
    public static SmoothField Fit(IReadOnlyList<FieldPoint> points, float sigma, float suppleness = 10)
    {
        SmoothField? field = null;
        Span<double> terms = stackalloc double[Terms];
        for (int round = 0; round < 3; round++)
        {
            var fit = new LeastSquares(Terms);
            foreach (var (at, value) in points)
            {
                float miss = field is null ? 0 : (field.At(at) - value) / (2 * sigma);
                fit.Add(Powers(at, terms), value, sigma * (1 + miss * miss));
            }
            for (int i = 1; i < Terms; i++)
                fit.Expect(i, 0, sigma * (i is 1 or 2 or 3 or 5 ? 300 : suppleness));
            field = new(fit.Solve());
        }
        return field!;
    }

    /// <summary>
    /// Evaluates fields on a coarse grid, one per channel, to be read with <see cref="Interpolation.Stretched"/>.
    /// </summary>
    public static Image Tabulate(params SmoothField[] fields)
    {
        var table = new Image(65, 65, fields.Length);
        for (int i = 0; i < table.Samples.Length; i++)
            table.Samples[i] = fields[i % fields.Length]
                .At(new Vector2(i / fields.Length % 65, i / fields.Length / 65) / 32 - Vector2.One);
        return table;
    }

    /// <summary>The surface's terms at a place, the constant first.</summary>
    public static double[] TermsAt(Vector2 at) => Powers(at, new double[Terms]).ToArray();

    public float At(Vector2 at) => (float)LeastSquares.Evaluate(Powers(at, stackalloc double[Terms]), coefficients);

    /// <summary>1, x, y, x², xy, y², and so on.</summary>
    private static Span<double> Powers(Vector2 at, Span<double> terms)
    {
        terms[0] = 1;
        for (int degree = 1, next = 1; next < Terms; degree++)
        {
            for (int k = 0; k < degree; k++, next++)
                terms[next] = terms[next - degree] * at.X;
            terms[next] = terms[next - degree - 1] * at.Y;
            next++;
        }
        return terms;
    }
}
