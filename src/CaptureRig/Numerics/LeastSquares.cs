using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DenseMatrix = MathNet.Numerics.LinearAlgebra.Double.DenseMatrix;
using DenseVector = MathNet.Numerics.LinearAlgebra.Double.DenseVector;

namespace CaptureRig.Numerics;

/// <summary>A small weighted linear fit, gathered one equation at a time.</summary>
internal sealed class LeastSquares(int unknowns)
{
    /// <summary>Added to the diagonal, and as a share of it, so that the equations can always be solved.</summary>
    private const double Ridge = 1e-12;

    /// <summary>The normal equations' lower triangle, row by row.</summary>
    private readonly double[] normal = new double[unknowns * unknowns];

    private readonly double[] right = new double[unknowns];

    /// <summary>The cost if every unknown is zero.</summary>
    private double squares;

    static LeastSquares() => MathNet.Numerics.Control.UseManaged();

    public static double Evaluate(ReadOnlySpan<double> terms, ReadOnlySpan<double> solution)
    {
        double sum = 0;
        for (int i = 0; i < terms.Length; i++)
            sum += terms[i] * solution[i];
        return sum;
    }

    /// <summary>Adds factor × terms to the start of <paramref name="sum"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(ReadOnlySpan<double> terms, double factor, Span<double> sum)
    {
        ref double from = ref MemoryMarshal.GetReference(terms);
        ref double to = ref MemoryMarshal.GetReference(sum[..terms.Length]);
        int i = 0;
        for (; i <= terms.Length - Vector<double>.Count; i += Vector<double>.Count)
            (Vector.LoadUnsafe(ref to, (nuint)i) + factor * Vector.LoadUnsafe(ref from, (nuint)i)).StoreUnsafe(
                ref to,
                (nuint)i
            );
        for (; i < terms.Length; i++)
            sum[i] += factor * terms[i];
    }

    /// <summary>One fit with the equations of all of these.</summary>
    public static LeastSquares Sum(IReadOnlyList<LeastSquares> parts)
    {
        var sum = new LeastSquares(parts[0].right.Length);
        foreach (LeastSquares part in parts)
        {
            AddScaled(part.normal, 1, sum.normal);
            AddScaled(part.right, 1, sum.right);
            sum.squares += part.squares;
        }
        return sum;
    }

    /// <summary>Asks that terms · x = value, to within about <paramref name="sigma"/>.</summary>
    public void Add(ReadOnlySpan<double> terms, double value, double sigma = 1) =>
        AddWeighted(terms, value, 1 / (sigma * sigma));

    /// <summary>
    /// The same, with a weight of one over the variance. A negative weight takes an equation out again.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public void AddWeighted(ReadOnlySpan<double> terms, double value, double weight)
    {
        squares += weight * value * value;
        for (int i = 0; i < terms.Length; i++)
        {
            if (terms[i] == 0)
                continue;
            right[i] += weight * terms[i] * value;
            AddScaled(terms[..(i + 1)], weight * terms[i], normal.AsSpan(i * unknowns));
        }
    }

    /// <summary>Asks that one unknown be near a value.</summary>
    public void Expect(int unknown, double value, double sigma)
    {
        normal[unknown * unknowns + unknown] += 1 / (sigma * sigma);
        right[unknown] += value / (sigma * sigma);
        squares += value * value / (sigma * sigma);
    }

    /// <summary>The sum of the equations' squared misses, in their standard deviations.</summary>
    public double CostOf(ReadOnlySpan<double> solution)
    {
        double cost = squares - 2 * Evaluate(right, solution);
        for (int i = 0; i < unknowns; i++)
            cost +=
                solution[i]
                * (2 * Evaluate(normal.AsSpan(i * unknowns, i), solution) + normal[i * unknowns + i] * solution[i]);
        return cost;
    }

    /// <summary>The best unknowns. One that no equation touches is zero.</summary>
    public double[] Solve()
    {
        double[] whole = new double[normal.Length];
        for (int i = 0; i < unknowns; i++)
        {
            for (int j = 0; j < i; j++)
                whole[i * unknowns + j] = whole[j * unknowns + i] = normal[i * unknowns + j];
            whole[i * unknowns + i] = normal[i * unknowns + i] * (1 + Ridge) + Ridge;
        }
        return new DenseMatrix(unknowns, unknowns, whole).LU().Solve(new DenseVector(right)).ToArray();
    }
}
