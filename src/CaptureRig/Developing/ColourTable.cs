using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using CaptureRig.Numerics;

namespace CaptureRig.Developing;

/// <summary>
/// What a camera's picture style does to colour beyond a curve and a matrix, undone: hue twists, saturation that
/// varies with brightness, highlights that fade to white. It takes light as the tone curve gives it, and adds a
/// smooth change in proportion to its brightness.
/// </summary>
/// <param name="Brightest">The mean light beyond which the change stays as it is.</param>
/// <param name="Knots">The change at each knot of the <see cref="ColourLattice"/>.</param>
internal sealed record ColourTable(float Brightest, Vector3[] Knots)
{
    /// <summary>Steps along each axis at which the spline is worked out beforehand, and interpolated between.</summary>
    private const int TintSteps = 32,
        LevelSteps = 12;

    /// <summary>From one entry to the next along blue, and along red. There is one to spare at each axis's end.</summary>
    private const int BlueStride = LevelSteps + 2,
        RedStride = (TintSteps + 2) * BlueStride;

    private readonly Vector4[] entries = Tabulate(Knots);

    public Vector3 Apply(Vector3 light)
    {
        Apply(new Span<Vector3>(ref light));
        return light;
    }

    /// <summary>All places are worked out before any is looked up, so that no pixel waits for its own root.</summary>
    [MethodImpl(Kernel.Hot), SkipLocalsInit]
    public void Apply(Span<Vector3> run)
    {
        const int AtOnce = 32;
        Span<Vector4> places = stackalloc Vector4[AtOnce];
        var steps = new Vector4(TintSteps, TintSteps, LevelSteps, 1);
        for (int first = 0; first < run.Length; first += AtOnce)
        {
            Span<Vector3> part = run[first..Math.Min(first + AtOnce, run.Length)];
            for (int i = 0; i < part.Length; i++)
                places[i] = ColourLattice.PlaceOf(part[i], Brightest) * steps;
            for (int i = 0; i < part.Length; i++)
                part[i] += ChangeAt(places[i]).AsVector3();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 ChangeAt(Vector4 at)
    {
        Vector128<int> cell = Vector128.ConvertToInt32Native(at.AsVector128());
        Vector4 past = at - Vector128.ConvertToSingle(cell).AsVector4();
        ReadOnlySpan<Vector4> corners = entries.AsSpan(
            cell[0] * RedStride + cell[1] * BlueStride + cell[2],
            RedStride + BlueStride + 2
        );
        ref Vector4 first = ref MemoryMarshal.GetReference(corners);
        return at.W * Between(Face(ref first, past), Face(ref Unsafe.Add(ref first, RedStride), past), past.X);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Between(Vector4 from, Vector4 to, float share) =>
        Vector4.MultiplyAddEstimate(to - from, new(share), from);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Face(ref Vector4 first, Vector4 past) =>
        Between(
            Between(first, Unsafe.Add(ref first, 1), past.Z),
            Between(Unsafe.Add(ref first, BlueStride), Unsafe.Add(ref first, BlueStride + 1), past.Z),
            past.Y
        );

    private static Vector4[] Tabulate(Vector3[] knots)
    {
        Vector4[] values = Array.ConvertAll(knots, knot => knot.AsVector4());
        values = Refine(values, ColourLattice.Levels, LevelSteps, inner: 1);
        values = Refine(values, ColourLattice.Tints, TintSteps, inner: BlueStride);
        return Refine(values, ColourLattice.Tints, TintSteps, inner: RedStride);
    }

    /// <summary>Replaces one axis's knots by the spline's values at even steps.</summary>
    private static Vector4[] Refine(Vector4[] values, int knots, int steps, int inner)
    {
        int length = steps + 2;
        var refined = new Vector4[values.Length / knots * length];
        for (int run = 0; run < refined.Length / inner; run++)
        {
            var (outer, step) = Math.DivRem(run, length);
            var (first, weights) = ColourLattice.Along(Math.Min(1, step / (float)steps), knots);
            ReadOnlySpan<Vector4> from = values.AsSpan((outer * knots + first) * inner);
            for (int i = 0; i < inner; i++)
                refined[run * inner + i] =
                    weights.X * from[i] + weights.Y * from[inner + i] + weights.Z * from[2 * inner + i];
        }
        return refined;
    }
}
