using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Striped;

/// <summary>Fills in how some frames look to a pixel that sees a Gaussian at a position along their axis.</summary>
internal delegate void LookAt(float position, float sigma, Span<float> look);

/// <summary>
/// How the frames of one axis look at every position, through each of a ladder of blurs, as vectors of length 1.
/// </summary>
internal sealed unsafe class Looks
{
    /// <summary>A look is padded with zeros to a whole number of these.</summary>
    public const int LaneGroup = 8;

    /// <summary>Display pixels: the ladder's first blur, which is a pixel's own.</summary>
    private const float FinestSigma = 0.35f;

    /// <summary>Each blur over the last. A reading cannot tell closer ones apart.</summary>
    private const float SigmaRatio = 1.3f;

    /// <summary>The widest blur, as a share of the axis. A wider one has no position.</summary>
    private const float WidestShare = 0.2f;

    private static readonly float[] Sigmas =
    [
        .. Enumerable.Range(0, 48).Select(level => FinestSigma * MathF.Pow(SigmaRatio, level)),
    ];

    /// <summary>Where each level's looks start in the table, and where the last level's end.</summary>
    private readonly int[] firsts;

    private readonly float[] table;

    /// <param name="length">Pixels along the axis.</param>
    /// <param name="lanes">Numbers in a look: a multiple of <see cref="LaneGroup"/>.</param>
    /// <param name="draw">Works one out.</param>
    public Looks(int length, int lanes, LookAt draw)
    {
        Length = length;
        Lanes = lanes;
        Levels = Math.Max(1, Array.FindIndex(Sigmas, sigma => sigma >= WidestShare * length));
        firsts = new int[Levels + 1];
        for (int level = 0; level < Levels; level++)
            firsts[level + 1] = firsts[level] + (int)((length - 1) / StepOf(level)) + 2;
        table = new float[firsts[Levels] * lanes];
        Cores.For(Levels, level => Tabulate(level, draw));
    }

    public int Length { get; }

    public int Lanes { get; }

    public int Levels { get; }

    public static float SigmaOf(int level) => Sigmas[level];

    /// <summary>Pixels between a level's looks.</summary>
    public static float StepOf(int level) => float.MaxNative(0.125f, Sigmas[level] / 4);

    /// <summary>The widest level whose blur is no more than this.</summary>
    public int LevelOf(float sigma) => Math.Clamp(Array.FindLastIndex(Sigmas, other => other <= sigma), 0, Levels - 1);

    /// <summary>The look nearest to a position.</summary>
    public ReadOnlySpan<float> At(float position, int level)
    {
        int index = Math.Clamp((int)(position / StepOf(level) + 0.5f), 0, LastOf(level));
        return table.AsSpan((firsts[level] + index) * Lanes, Lanes);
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
                quad.Last.WithElement(lane, LastOf(level)),
                quad.First.WithElement(lane, firsts[level])
            );
        }
        return quad;
    }

    /// <summary>A pixel's readings, projected on the looks at four positions, each at its own level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> Match(float* readings, Vector128<float> positions, in Quad quad)
    {
        Vector128<float> steps = Vector128.ClampNative(
            positions * quad.PerStep + Vector128.Create(0.5f),
            default,
            quad.Last
        );
        Vector128<int> starts = (Vector128.ConvertToInt32Native(steps) + quad.First) * Lanes;
        ref float looks = ref table[0];
        Vector256<float> a = default;
        Vector256<float> b = default;
        Vector256<float> c = default;
        Vector256<float> d = default;
        for (int lane = 0; lane < Lanes; lane += LaneGroup)
        {
            var group = Vector256.Load(readings + lane);
            a = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref looks, (uint)(starts[0] + lane)), group, a);
            b = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref looks, (uint)(starts[1] + lane)), group, b);
            c = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref looks, (uint)(starts[2] + lane)), group, c);
            d = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref looks, (uint)(starts[3] + lane)), group, d);
        }
        return FourSums.Of(a, b, c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        Vector256<float> sum = default;
        for (int lane = 0; lane < a.Length; lane += LaneGroup)
            sum += Vector256.Create(a[lane..]) * Vector256.Create(b[lane..]);
        return Vector256.Sum(sum);
    }

    private int LastOf(int level) => firsts[level + 1] - firsts[level] - 2;

    private void Tabulate(int level, LookAt draw)
    {
        for (int index = firsts[level]; index < firsts[level + 1]; index++)
        {
            Span<float> look = table.AsSpan(index * Lanes, Lanes);
            draw((index - firsts[level]) * StepOf(level), Sigmas[level], look);
            float perNorm = 1 / Math.Max(1e-6f, MathF.Sqrt(Dot(look, look)));
            foreach (ref float value in look)
                value *= perNorm;
        }
    }

    /// <summary>
    /// For each of four levels: its looks to a pixel, the index of its last look, and where they start in the table.
    /// </summary>
    internal readonly record struct Quad(Vector128<float> PerStep, Vector128<float> Last, Vector128<int> First);
}
