using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CaptureRig.Patterns;

namespace CaptureRig.Solving.Striped;

/// <summary>Where along one axis a pixel looks.</summary>
/// <param name="Position">In backdrop pixels.</param>
/// <param name="Level">Which of the decoder's blurs fits.</param>
/// <param name="Cost">What is left of the soft bits, squared and summed.</param>
internal readonly record struct AxisFit(float Position, int Level, float Cost)
{
    public float Sigma => AxisDecoder.SigmaOf(Level);
}

/// <summary>
/// Decodes one axis of a stripe code from soft bits in −1..1, by finding the position and blur at which the code
/// itself would look most like them. A stripe too fine to be seen reads near 0, and so widens the blur instead of
/// deciding a bit; a stripe's edge inside the pixel gives the fraction of the position.
/// </summary>
internal sealed class AxisDecoder
{
    /// <summary>One lane for each bit, and the last for the backdrop's mean, which ties down the contrast.</summary>
    public const int Lanes = 16;

    private const float FinestSigma = 0.35f, SigmaRatio = 1.3f;

    /// <summary>A fit that leaves less than this cannot have a clear bit wrong, which would cost several times as much.</summary>
    private const float Convincing = 0.8f;

    private static readonly float[] Sigmas = [.. Enumerable.Range(0, 48).Select(level => FinestSigma * MathF.Pow(SigmaRatio, level))];

    private readonly StripeCode code;
    private readonly int axis, length;
    private readonly (float Step, float PerStep, Vector256<float>[] Looks)[] levels;

    public AxisDecoder(StripeCode code, int axis)
    {
        (this.code, this.axis, length) = (code, axis, code.Lengths[axis]);
        levels = new (float, float, Vector256<float>[])[Sigmas.Count(sigma => sigma < length / 5f)];
        Cores.For(levels.Length, level =>
        {
            float step = Math.Max(0.125f, Sigmas[level] / 4), last = length - 1;
            var looks = new Vector256<float>[2 * ((int)(last / step) + 2)];
            float[] look = new float[Lanes];
            for (int i = 0; i < looks.Length / 2; i++)
            {
                Blurred(i * step, Sigmas[level], code.FirstBit(axis), look.AsSpan(0, code.AxisBits[axis]));
                look[^1] = 1;
                Vector256<float> low = Vector256.Create(look), high = Vector256.Create(look, 8);
                float norm = MathF.Sqrt(Vector256.Sum(low * low + high * high));
                (looks[2 * i], looks[2 * i + 1]) = (low / norm, high / norm);
            }
            levels[level] = (step, 1 / step, looks);
        });
    }

    public static float SigmaOf(int level) => Sigmas[level];

    /// <summary>This axis's share of some consecutive bits, as ±1 for set and unset, through a Gaussian at a position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Blurred(float position, float sigma, int firstBit, Span<float> bits)
    {
        // A logistic curve stands in for the Gaussian's integral.
        float Below(float edge) => 1 / (1 + MathF.Exp(-1.7f * (edge - position) / sigma));
        int from = Math.Clamp((int)(position - 4 * sigma), 0, length - 1), to = Math.Clamp((int)(position + 4 * sigma) + 1, 0, length - 1);
        float start = Below(from - 0.5f), total = Below(to + 0.5f) - start;
        bits.Clear();
        for (int at = from; at <= to; at++)
        {
            float end = Below(at + 0.5f), weight = (end - start) / total;
            ulong word = code.Word(axis, at) >> firstBit;
            for (int b = 0; b < bits.Length; b++)
                bits[b] += (2 * (int)(word >> b & 1) - 1) * weight;
            start = end;
        }
    }

    /// <param name="soft">The bits, padded to <see cref="Lanes"/>.</param>
    /// <param name="usualLevel">The blur that the pixel before had. Where this one is much the same, most of the search is saved.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AxisFit Decode(ReadOnlySpan<float> soft, int usualLevel = 0)
    {
        Vector256<float> low = Vector256.Create(soft), high = Vector256.Create(soft[8..]);
        int bits = code.AxisBits[axis], word = 0, level = Math.Min(usualLevel, levels.Length - 1);
        int set = (int)(Vector256.GreaterThan(low, default).ExtractMostSignificantBits() | Vector256.GreaterThan(high, default).ExtractMostSignificantBits() << 8), gray = code.Gray ? 1 : 0;
        for (int depth = 0; depth < bits; depth++)
            word = word << 1 | (((set >> depth) ^ (word & gray)) & 1);
        float power = Vector256.Sum(low * low + high * high);
        AxisFit fit = Climb(low, high, power, (word + 0.5f) * code.Step - 0.5f, level);
        // Only a Gray code's signs are sure to give a place near the true one.
        return fit.Cost < Convincing && fit.Sigma < 3 * code.Step && code.Gray ? fit : Search(low, high, power, word);
    }

    /// <summary>Goes uphill from a place, in position and in blur.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private AxisFit Climb(Vector256<float> low, Vector256<float> high, float power, float position, int level)
    {
        float best = Match(low, high, position, level);
        while (true)
        {
            float step = levels[level].Step, before = Match(low, high, position - step, level), after = Match(low, high, position + step, level);
            step = after > before ? step : -step;
            for (float next = float.MaxNative(before, after); next > best; next = Match(low, high, position + step, level))
                (best, position) = (next, position + step);
            float finer = level > 0 ? Match(low, high, position, level - 1) : float.MinValue, wider = level + 1 < levels.Length ? Match(low, high, position, level + 1) : float.MinValue;
            if (!(finer > best || wider > best))
                break;
            (best, level) = finer > wider ? (finer, level - 1) : (wider, level + 1);
        }
        return new(float.ClampNative(position, 0, length - 1), level, float.MaxNative(0, power - best * Math.Abs(best)));
    }

    /// <summary>The bits' signs give ever narrower ranges. The first unclear bit puts the pixel near the middle of its range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private AxisFit Search(Vector256<float> low, Vector256<float> high, float power, int word)
    {
        (float Position, int Level, float Match) best = (0, 0, float.MinValue);
        for (int unread = code.AxisBits[axis], level = levels.Length - 1; unread >= 0; unread--)
        {
            float width = (1 << unread) * code.Step, middle = ((word >> unread) + 0.5f) * width - 0.5f;
            while (level > 0 && Sigmas[level] > width / 3)
                level--;
            for (int finer = level; finer >= 0; finer -= 3)
            {
                if (Match(low, high, middle, finer) is var match && match > best.Match)
                    best = (middle, finer, match);
            }
        }
        AxisFit fit = Climb(low, high, power, best.Position, best.Level);
        if (code.Gray && (fit.Sigma < code.Step || fit.Cost > Convincing))
            return fit;
        // A wide fit can stall on a ridge, where a step aside pays only together with another blur.
        AxisFit Aside(float sigmas) => Climb(low, high, power, fit.Position + sigmas * fit.Sigma, Math.Max(0, fit.Level - 1));
        AxisFit before = Aside(-0.25f), after = Aside(0.25f);
        return fit.Cost <= Math.Min(before.Cost, after.Cost) ? fit : before.Cost < after.Cost ? before : after;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Match(Vector256<float> low, Vector256<float> high, float position, int level)
    {
        var (_, perStep, looks) = levels[level];
        int i = 2 * float.ConvertToIntegerNative<int>(float.MinNative(float.MaxNative(position * perStep + 0.5f, 0), (looks.Length >> 1) - 2));
        return Vector256.Sum(looks[i] * low + looks[i + 1] * high);
    }
}
