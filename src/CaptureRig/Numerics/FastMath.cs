using System.Runtime.CompilerServices;

namespace CaptureRig.Numerics;

/// <summary>
/// Vector functions good to about 1e-4, which is far under a photograph's noise and several times faster than exact.
/// </summary>
internal static class FastMath
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<float> Sin, Vector<float> Cos) SinCos(Vector<float> radians)
    {
        // Series for half of the angle, reduced to ±π/2; then the double-angle formulas.
        Vector<float> turns = radians * (1 / MathF.Tau);
        Vector<float> h = (turns - Vector.Round(turns)) * MathF.PI;
        Vector<float> q = h * h;
        Vector<float> s = h * Step(q, Step(q, Step(q, new(-0.00018363f), 0.00830629f), -0.16664824f), 0.9999966f);
        Vector<float> c = Step(q, Step(q, Step(q, new(-0.0012712f), 0.0414877f), -0.4999124f), 0.9999933f);
        return (2 * s * c, c * c - s * s);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Atan2(Vector<float> y, Vector<float> x)
    {
        // Abramowitz and Stegun 4.4.49 in the first octant; then reflections.
        Vector<float> ax = Vector.Abs(x);
        Vector<float> ay = Vector.Abs(y);
        Vector<float> t = Vector.MinNative(ax, ay) / Vector.MaxNative(Vector.MaxNative(ax, ay), new(1e-30f));
        Vector<float> q = t * t;
        Vector<float> angle =
            t * Step(q, Step(q, Step(q, Step(q, new(0.0208351f), -0.085133f), 0.180141f), -0.3302995f), 0.999866f);
        angle = Vector.ConditionalSelect(Vector.GreaterThan(ay, ax), new Vector<float>(MathF.PI / 2) - angle, angle);
        return Vector.CopySign(
            Vector.ConditionalSelect(Vector.LessThan(x, default), new Vector<float>(MathF.PI) - angle, angle),
            y
        );
    }

    /// <summary>exp(−x) for x ≥ 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Decay(Vector<float> x)
    {
        Vector<float> t = Vector.MinNative(x, new(12)) * (-1 / 16f);
        Vector<float> e = Step(t, Step(t, Step(t, Step(t, new(1 / 24f), 1 / 6f), 0.5f), 1), 1);
        e *= e;
        e *= e;
        e *= e;
        return e * e;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Step(Vector<float> x, Vector<float> sum, float coefficient) =>
        Vector.MultiplyAddEstimate(x, sum, new(coefficient));
}
