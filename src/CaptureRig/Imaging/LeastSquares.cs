using MathNet.Numerics.LinearAlgebra.Double;

namespace CaptureRig.Imaging;

/// <summary>A small weighted linear fit, gathered one equation at a time.</summary>
internal sealed class LeastSquares(int unknowns)
{
    private readonly double[] normal = new double[unknowns * unknowns],
        right = new double[unknowns];

    static LeastSquares() => MathNet.Numerics.Control.UseManaged();

    public static double Evaluate(ReadOnlySpan<double> terms, ReadOnlySpan<double> solution)
    {
        double sum = 0;
        for (int i = 0; i < terms.Length; i++)
            sum += terms[i] * solution[i];
        return sum;
    }

    /// <summary>Asks that terms · x = value, to within about <paramref name="sigma"/>.</summary>
    public void Add(ReadOnlySpan<double> terms, double value, double sigma = 1)
    {
        double weight = 1 / (sigma * sigma);
        for (int i = 0; i < terms.Length; i++)
        {
            right[i] += weight * terms[i] * value;
            for (int j = 0; j < terms.Length; j++)
                normal[i * unknowns + j] += weight * terms[i] * terms[j];
        }
    }

    /// <summary>Asks that one unknown be near a value.</summary>
    public void Expect(int unknown, double value, double sigma)
    {
        normal[unknown * unknowns + unknown] += 1 / (sigma * sigma);
        right[unknown] += value / (sigma * sigma);
    }

    /// <summary>The best unknowns. One that no equation touches is zero.</summary>
    public double[] Solve()
    {
        var matrix = new DenseMatrix(unknowns, unknowns, [.. normal]);
        for (int i = 0; i < unknowns; i++)
            matrix[i, i] = matrix[i, i] * (1 + 1e-12) + 1e-12;
        return matrix.LU().Solve(new DenseVector(right)).ToArray();
    }
}
