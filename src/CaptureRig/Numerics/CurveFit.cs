using MathNet.Numerics.Optimization;
using Column = MathNet.Numerics.LinearAlgebra.Vector<double>;
using Table = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace CaptureRig.Numerics;

/// <summary>The best unknowns, and the sum of the squared misses that they leave.</summary>
internal sealed record Fitted(double[] Unknowns, double Cost);

/// <summary>Nonlinear least squares in a few unknowns, each of about the size of 1.</summary>
internal static class CurveFit
{
    private const int MostSteps = 30;

    /// <summary>Steps and gains smaller than this end the search.</summary>
    private const double Tolerance = 1e-3;

    /// <summary>The change in an unknown over which slopes are taken.</summary>
    private const double Nudge = 1e-4;

    static CurveFit() => MathNet.Numerics.Control.UseManaged();

    /// <param name="misses">Each equation's error for given unknowns, in standard deviations.</param>
    /// <param name="start">A first guess.</param>
    public static Fitted Minimise(Func<double[], double[]> misses, double[] start)
    {
        Column zeros = Column.Build.Dense(misses(start).Length);
        var objective = ObjectiveFunction.NonlinearModel(
            (unknowns, _) => Column.Build.Dense(misses(unknowns.ToArray())),
            (unknowns, _) => Slopes(misses, unknowns.ToArray()),
            zeros,
            zeros
        );
        var minimiser = new LevenbergMarquardtMinimizer(stepTolerance: Tolerance, maximumIterations: MostSteps);
        double[] best = minimiser.FindMinimum(objective, Column.Build.Dense(start)).MinimizingPoint.ToArray();
        return new(best, misses(best).Sum(miss => miss * miss));
    }

    private static Table Slopes(Func<double[], double[]> misses, double[] unknowns)
    {
        double[] here = misses(unknowns);
        double[] Along(int unknown)
        {
            double[] moved = [.. unknowns];
            moved[unknown] += Nudge;
            return [.. misses(moved).Zip(here, (there, was) => (there - was) / Nudge)];
        }

        return Table.Build.DenseOfColumnArrays(Enumerable.Range(0, unknowns.Length).Select(Along));
    }
}
