using System.Runtime.CompilerServices;
using CaptureRig.Imaging;
using CaptureRig.Patterns;

namespace CaptureRig.Solving.Striped;

/// <summary>Each pixel's reading of each bit, from −1 to 1, summed as the frames come; and their decoding into a map.</summary>
internal sealed class SoftBits(StripeCode code, int width, int height, short[][]? readings = null)
{
    /// <summary>The reading of a bit that is clearly set.</summary>
    public const float Unit = 4096;

    /// <summary>How much better the check bits and data must fit before a bit is taken as wrong: that of two clear bits.</summary>
    private const float Doubt = 2;

    /// <summary>The contrast from which a check bit counts as seen.</summary>
    private const float Seen = 0.3f;

    private readonly short[][] planes = readings ?? [.. Enumerable.Range(0, code.Bits).Select(_ => new short[width * height])];

    /// <summary>Adds a frame's evidence: how far each pixel is from <paramref name="middle"/>, along <paramref name="direction"/>.</summary>
    public void Add(int bit, Image light, Image middle, Image direction, Vector3 channels)
    {
        short[] plane = planes[bit];
        Span<Vector3> seen = light.Rgb, middles = middle.Rgb, directions = direction.Rgb;
        lock (plane)
        {
            for (int i = 0; i < plane.Length; i++)
                plane[i] += Quantise(Vector3.Dot((seen[i] - middles[i]) * channels, directions[i]));
        }
    }

    /// <param name="cancel">Stops it.</param>
    /// <param name="wanted">The pixels to decode, by default all. The others get the source 0, 0 and no confidence.</param>
    public StripeMap Decode(CancellationToken cancel, Func<int, bool>? wanted = null)
    {
        AxisDecoder[] axes = [new(code, 0), new(code, 1)];
        var map = new StripeMap(new(width, height, 2), new(width, height, 2), new(width, height, 1));
        Cores.Ranges(width * height, 16384, (from, to) => DecodeRange(axes, map, from, to, wanted), cancel);
        return map;
    }

    private static short Quantise(float value) => float.ConvertToIntegerNative<short>(float.ClampNative(value, -3, 3) * Unit);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DecodeRange(AxisDecoder[] axes, StripeMap map, int from, int to, Func<int, bool>? wanted)
    {
        // A few pixels' bits are laid side by side first, since each is in a plane of its own.
        const int Batch = 64, Stride = 2 * AxisDecoder.Lanes;
        Span<float> lanes = stackalloc float[Batch * Stride], soft = stackalloc float[code.Bits];
        AxisFit x = default, y = default;
        for (int start = from; start < to; start += Batch)
        {
            int count = Math.Min(Batch, to - start);
            for (int b = 0; b < code.DataBits; b++)
            {
                int at = b < code.AxisBits[0] ? b : AxisDecoder.Lanes + b - code.AxisBits[0];
                foreach (short value in planes[b].AsSpan(start, count))
                    (lanes[at], at) = (value * (1 / Unit), at + Stride);
            }
            for (int n = 0; n < count; n++)
                lanes[n * Stride + AxisDecoder.Lanes - 1] = lanes[(n + 1) * Stride - 1] = 1;
            for (int n = 0, i = start; n < count; n++, i++)
            {
                map.Misfits.Samples[i] = 1;
                if (wanted?.Invoke(i) == false)
                    continue;
                (x, y) = (axes[0].Decode(lanes[(n * Stride)..], x.Level), axes[1].Decode(lanes[(n * Stride + AxisDecoder.Lanes)..], y.Level));
                if (code.CheckBits > 0)
                {
                    for (int b = 0; b < soft.Length; b++)
                        soft[b] = planes[b][i] / Unit;
                    (x, y) = Correct(axes, soft, x, y);
                }
                (map.Sources.Xy[i], map.Sigmas.Xy[i], map.Misfits.Samples[i]) = (new(x.Position, y.Position), new(x.Sigma, y.Sigma), MathF.Sqrt((x.Cost + y.Cost) / code.DataBits));
            }
        }
    }

    private AxisFit DecodeAxis(AxisDecoder[] axes, int axis, ReadOnlySpan<float> soft)
    {
        Span<float> lanes = stackalloc float[AxisDecoder.Lanes];
        soft.Slice(code.FirstBit(axis), code.AxisBits[axis]).CopyTo(lanes);
        lanes[^1] = 1;
        return axes[axis].Decode(lanes);
    }

    /// <summary>
    /// Flips the bit that the syndrome names, but only if the check bits, blurred as this pixel blurs, clearly fit better.
    /// They are the finest patterns of all: where they cannot be seen they weigh nothing, and so can do no harm.
    /// </summary>
    private (AxisFit X, AxisFit Y) Correct(AxisDecoder[] axes, Span<float> soft, AxisFit x, AxisFit y)
    {
        foreach (float check in soft[code.DataBits..])
        {
            if (Math.Abs(check) < Seen)
                return (x, y);
        }
        int syndrome = 0;
        for (int b = 0; b < code.Bits; b++)
            syndrome ^= soft[b] <= 0 ? 0 : b < code.DataBits ? code.Syndromes[b] : 1 << (b - code.DataBits);
        int wrong = Array.IndexOf(code.Syndromes, syndrome);
        if (wrong < 0 || Math.Max(x.Sigma, y.Sigma) > 4 * code.Step)
            return (x, y);
        soft[wrong] = -soft[wrong];
        var (newX, newY) = wrong < code.AxisBits[0] ? (DecodeAxis(axes, 0, soft), y) : (x, DecodeAxis(axes, 1, soft));
        return Cost(axes, soft, newX, newY) + Doubt < Cost(axes, soft, x, y) ? (newX, newY) : (x, y);
    }

    private float Cost(AxisDecoder[] axes, ReadOnlySpan<float> soft, AxisFit x, AxisFit y)
    {
        Span<float> across = stackalloc float[code.CheckBits], down = stackalloc float[code.CheckBits];
        axes[0].Blurred(x.Position, x.Sigma, code.DataBits, across);
        axes[1].Blurred(y.Position, y.Sigma, code.DataBits, down);
        float cost = x.Cost + y.Cost;
        for (int b = 0; b < code.CheckBits; b++)
            cost += MathF.Pow(soft[code.DataBits + b] + across[b] * down[b], 2);
        return cost;
    }
}
