using System.Runtime.CompilerServices;
using CaptureRig.Imaging;
using CaptureRig.Patterns;

namespace CaptureRig.Solving.Striped;

/// <summary>Each pixel's reading of each bit, from −1 to 1, summed as the frames come; and their decoding into a map.</summary>
internal sealed class SoftBits(StripeCode code, int width, int height, ArraySegment<short>[]? readings = null)
{
    /// <summary>The reading of a bit that is clearly set.</summary>
    public const float Unit = 4096;

    /// <summary>How much better the check bits and data must fit before a bit is taken as wrong: that of two clear bits.</summary>
    private const float Doubt = 2;

    /// <summary>The contrast from which a check bit counts as seen.</summary>
    private const float Seen = 0.3f;

    private readonly ArraySegment<short>[] planes = readings
        ?? LargeArray.Planes<short>(code.Bits, width * height, zeroed: true);
    private readonly Lock[] turns = [.. Enumerable.Range(0, code.Bits).Select(_ => new Lock())];

    /// <summary>Adds a frame's evidence: how far each pixel is from <paramref name="middle"/>, along <paramref name="direction"/>.</summary>
    public void Add(int bit, Image light, Image middle, Image direction, Vector3 channels)
    {
        Span<short> plane = planes[bit];
        Span<Vector3> seen = light.Rgb,
            middles = middle.Rgb,
            directions = direction.Rgb;
        lock (turns[bit])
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
        Cores.Ranges(height, 32, (top, bottom) => DecodeRows(axes, map, top, bottom, wanted), cancel);
        return map;
    }

    private static short Quantise(float value) =>
        float.ConvertToIntegerNative<short>(float.ClampNative(value, -3, 3) * Unit);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DecodeRows(AxisDecoder[] axes, StripeMap map, int top, int bottom, Func<int, bool>? wanted)
    {
        // A few pixels' bits are laid side by side first, since each is in a plane of its own.
        const int Batch = 128,
            Lanes = StripeLooks.Lanes;
        Span<float> across = stackalloc float[Batch * Lanes],
            down = stackalloc float[Batch * Lanes],
            soft = stackalloc float[code.Bits];
        Span<AxisFit> xs = stackalloc AxisFit[Batch],
            ys = stackalloc AxisFit[Batch];
        Span<int> chosen = stackalloc int[Batch];
        for (int n = 1; n <= Batch; n++)
            across[n * Lanes - 1] = down[n * Lanes - 1] = 1;
        // Batches go down before they go across: the pixel above is the guess, and needs the same part of the tables.
        for (int batch = 0, rows = bottom - top; batch / rows * Batch < width; batch++)
        {
            int left = batch / rows * Batch,
                start = (top + batch % rows) * width + left,
                count = Math.Min(Batch, width - left),
                kept = 0;
            for (int b = 0; b < code.DataBits; b++)
                Spread(
                    planes[b].AsSpan(start, count),
                    b < code.AxisBits[0] ? across[b..] : down[(b - code.AxisBits[0])..]
                );
            for (int n = 0; n < count; n++)
            {
                map.Misfits.Samples[start + n] = 1;
                if (wanted?.Invoke(start + n) != false)
                    chosen[kept++] = n;
            }
            axes[0].Decode(across, chosen[..kept], xs);
            axes[1].Decode(down, chosen[..kept], ys);
            foreach (int n in chosen[..kept])
            {
                var (i, x, y) = (start + n, xs[n], ys[n]);
                if (code.CheckBits > 0)
                {
                    for (int b = 0; b < soft.Length; b++)
                        soft[b] = planes[b][i] / Unit;
                    (x, y) = Correct(axes, soft, x, y);
                }
                (map.Sources.Xy[i], map.Sigmas.Xy[i], map.Misfits.Samples[i]) = (
                    new(x.Position, y.Position),
                    new(x.Sigma, y.Sigma),
                    MathF.Sqrt((x.Cost + y.Cost) / code.DataBits)
                );
            }
        }
    }

    /// <summary>Puts a run of one bit's readings into their pixels' lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Spread(ReadOnlySpan<short> readings, Span<float> lanes)
    {
        for (int n = 0; n < readings.Length; n++)
            lanes[n * StripeLooks.Lanes] = readings[n] * (1 / Unit);
    }

    private AxisFit DecodeAxis(AxisDecoder[] axes, int axis, ReadOnlySpan<float> soft)
    {
        Span<float> lanes = stackalloc float[StripeLooks.Lanes];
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
            syndrome ^=
                soft[b] <= 0 ? 0
                : b < code.DataBits ? code.Syndromes[b]
                : 1 << (b - code.DataBits);
        int wrong = Array.IndexOf(code.Syndromes, syndrome);
        if (wrong < 0 || Math.Max(x.Sigma, y.Sigma) > 4 * code.Step)
            return (x, y);
        soft[wrong] = -soft[wrong];
        var (newX, newY) = wrong < code.AxisBits[0] ? (DecodeAxis(axes, 0, soft), y) : (x, DecodeAxis(axes, 1, soft));
        return Cost(axes, soft, newX, newY) + Doubt < Cost(axes, soft, x, y) ? (newX, newY) : (x, y);
    }

    private float Cost(AxisDecoder[] axes, ReadOnlySpan<float> soft, AxisFit x, AxisFit y)
    {
        Span<float> across = stackalloc float[code.CheckBits],
            down = stackalloc float[code.CheckBits];
        axes[0].Looks.Blurred(x.Position, x.Sigma, code.DataBits, across);
        axes[1].Looks.Blurred(y.Position, y.Sigma, code.DataBits, down);
        float cost = x.Cost + y.Cost;
        for (int b = 0; b < code.CheckBits; b++)
            cost += MathF.Pow(soft[code.DataBits + b] + across[b] * down[b], 2);
        return cost;
    }
}
