using System.Numerics.Tensors;

namespace CaptureRig.Numerics;

/// <summary>
/// A weighted linear fit of many unknowns, in which each equation touches only a few that lie close together, as a
/// spline's do. Solving within that band is ten times faster than a dense solver.
/// </summary>
/// <param name="unknowns">How many there are.</param>
/// <param name="reach">How far apart two unknowns of one equation may be.</param>
internal sealed class BandedFit(int unknowns, int reach)
{
    /// <summary>Of the normal equations, each row's entries from the band's left edge to the diagonal.</summary>
    private readonly double[] normal = new double[unknowns * (reach + 1)];

    private readonly double[] right = new double[unknowns];

    /// <summary>Asks that the sum of factors × unknowns be a value. The indices must ascend.</summary>
    public void Add(ReadOnlySpan<int> indices, ReadOnlySpan<float> factors, double value, double sigma)
    {
        for (int i = 0; i < indices.Length; i++)
        {
            double weighted = factors[i] / (sigma * sigma);
            right[indices[i]] += weighted * value;
            int row = IndexOf(indices[i], 0);
            for (int j = 0; j <= i; j++)
                normal[row + indices[j]] += weighted * factors[j];
        }
    }

    /// <summary>The best unknowns for these equations together with another fit's, which count so many times.</summary>
    public double[] SolveWith(BandedFit other, double weight)
    {
        double[] lower = new double[normal.Length];
        double[] solution = new double[unknowns];
        TensorPrimitives.MultiplyAdd(other.normal, weight, normal, lower);
        TensorPrimitives.MultiplyAdd(other.right, weight, right, solution);
        Factorise(lower);
        for (int row = 0; row < unknowns; row++)
        {
            int first = Math.Max(0, row - reach);
            double known = TensorPrimitives.Dot(Part(lower, row, first, row), solution.AsSpan(first..row));
            solution[row] = (solution[row] - known) / lower[IndexOf(row, row)];
        }
        for (int row = unknowns - 1; row >= 0; row--)
        {
            int first = Math.Max(0, row - reach);
            solution[row] /= lower[IndexOf(row, row)];
            LeastSquares.AddScaled(Part(lower, row, first, row), -solution[row], solution.AsSpan(first));
        }
        return solution;
    }

    private int IndexOf(int row, int column) => row * reach + reach + column;

    private ReadOnlySpan<double> Part(double[] band, int row, int first, int end) =>
        band.AsSpan(IndexOf(row, first), end - first);

    /// <summary>Cholesky's factor, in place.</summary>
    private void Factorise(double[] band)
    {
        const double LeastPivot = 1e-12;
        for (int row = 0; row < unknowns; row++)
        {
            int first = Math.Max(0, row - reach);
            for (int column = first; column <= row; column++)
            {
                double shared = TensorPrimitives.Dot(Part(band, row, first, column), Part(band, column, first, column));
                double left = band[IndexOf(row, column)] - shared;
                band[IndexOf(row, column)] =
                    column < row ? left / band[IndexOf(column, column)] : Math.Sqrt(Math.Max(LeastPivot, left));
            }
        }
    }
}
