using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using CaptureRig.Patterns;

namespace CaptureRig.Solving.Striped;

/// <summary>How one axis of a stripe code looks at every position, through each of a ladder of blurs, as vectors of length 1.</summary>
internal sealed unsafe class StripeLooks
{
    /// <summary>One lane for each bit, and the last for the backdrop's mean, which ties down the contrast.</summary>
    public const int Lanes = 16;

    private const float FinestSigma = 0.35f,
        SigmaRatio = 1.3f;

    private static readonly float[] Sigmas = Ladder();

    private readonly StripeCode code;
    private readonly int axis,
        length;

    /// <summary>Where each level's looks start in the table, and where the last level's end.</summary>
    private readonly int[] firsts;
    private readonly float[] table;

    public StripeLooks(StripeCode code, int axis)
    {
        (this.code, this.axis, length) = (code, axis, code.Lengths[axis]);
        for (Levels = 1; Sigmas[Levels] < length / 5f; )
            Levels++;
        firsts = new int[Levels + 1];
        for (int level = 0; level < Levels; level++)
            firsts[level + 1] = firsts[level] + (int)((length - 1) / StepOf(level)) + 2;
        table = new float[firsts[Levels] * Lanes];
        Cores.For(Levels, Tabulate);
    }

    public int Levels { get; }

    public static float SigmaOf(int level) => Sigmas[level];

    /// <summary>Pixels between a level's looks.</summary>
    public static float StepOf(int level) => float.MaxNative(0.125f, Sigmas[level] / 4);

    /// <summary>This axis's share of some consecutive bits, as ±1 for set and unset, through a Gaussian at a position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Blurred(float position, float sigma, int firstBit, Span<float> bits)
    {
        // A logistic curve stands in for the Gaussian's integral.
        float Below(float edge) => 1 / (1 + MathF.Exp(-1.7f * (edge - position) / sigma));
        int from = Math.Clamp((int)(position - 4 * sigma), 0, length - 1),
            to = Math.Clamp((int)(position + 4 * sigma) + 1, 0, length - 1);
        float start = Below(from - 0.5f),
            total = Below(to + 0.5f) - start;
        bits.Clear();
        for (int at = from; at <= to; at++)
        {
            float end = Below(at + 0.5f),
                weight = (end - start) / total;
            ulong word = code.Word(axis, at) >> firstBit;
            for (int b = 0; b < bits.Length; b++)
                bits[b] += (2 * (int)(word >> b & 1) - 1) * weight;
            start = end;
        }
    }

    /// <summary>Four levels to be matched at once. One off the ladder stands for the nearest on it.</summary>
    public Quad Pick(params ReadOnlySpan<int> levels)
    {
        Quad quad = default;
        for (int lane = 0; lane < 4; lane++)
        {
            int level = Math.Clamp(levels[lane], 0, Levels - 1);
            quad = new(
                quad.PerStep.WithElement(lane, 1 / StepOf(level)),
                quad.Last.WithElement(lane, firsts[level + 1] - firsts[level] - 2),
                quad.First.WithElement(lane, firsts[level])
            );
        }
        return quad;
    }

    /// <summary>A pixel's soft bits, projected on the looks at four positions, each at its own level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> Match(float* soft, Vector128<float> positions, in Quad quad)
    {
        var at =
            (
                Vector128.ConvertToInt32Native(
                    Vector128.MinNative(
                        Vector128.MaxNative(positions * quad.PerStep + Vector128.Create(0.5f), default),
                        quad.Last
                    )
                ) + quad.First
            ) * Lanes;
        Vector256<float> low = Vector256.Load(soft),
            high = Vector256.Load(soft + 8);
        ref float looks = ref table[0];
        Vector256<float> a = Products(ref looks, at[0], low, high),
            b = Products(ref looks, at[1], low, high),
            c = Products(ref looks, at[2], low, high),
            d = Products(ref looks, at[3], low, high);
        if (!Avx.IsSupported)
            return Vector128.Create(Vector256.Sum(a), Vector256.Sum(b), Vector256.Sum(c), Vector256.Sum(d));
        var halves = Avx.HorizontalAdd(Avx.HorizontalAdd(a, b), Avx.HorizontalAdd(c, d));
        return halves.GetLower() + halves.GetUpper();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Products(ref float looks, int at, Vector256<float> low, Vector256<float> high) =>
        Vector256.MultiplyAddEstimate(
            Vector256.LoadUnsafe(ref looks, (uint)at),
            low,
            Vector256.LoadUnsafe(ref looks, (uint)at + 8) * high
        );

    private static float[] Ladder()
    {
        float[] sigmas = new float[48];
        for (int level = 0; level < sigmas.Length; level++)
            sigmas[level] = FinestSigma * MathF.Pow(SigmaRatio, level);
        return sigmas;
    }

    private void Tabulate(int level)
    {
        for (int i = firsts[level]; i < firsts[level + 1]; i++)
        {
            Span<float> look = table.AsSpan(i * Lanes, Lanes);
            Blurred(
                (i - firsts[level]) * StepOf(level),
                Sigmas[level],
                code.FirstBit(axis),
                look[..code.AxisBits[axis]]
            );
            look[^1] = 1;
            Vector256<float> low = Vector256.Create<float>(look),
                high = Vector256.Create<float>(look[8..]);
            float norm = MathF.Sqrt(Vector256.Sum(low * low + high * high));
            (low / norm).CopyTo(look);
            (high / norm).CopyTo(look[8..]);
        }
    }

    /// <summary>For each of four levels: its looks to a pixel, the index of its last look, and where they start in the table.</summary>
    internal readonly record struct Quad(Vector128<float> PerStep, Vector128<float> Last, Vector128<int> First);
}
