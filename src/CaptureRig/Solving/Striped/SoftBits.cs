using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Solving.Striped;

/// <summary>
/// Each pixel's reading of each bit, from −1 to 1, summed as the frames come; and their decoding into a map.
/// </summary>
internal sealed class SoftBits(StripeCode code, int width, int height, ArraySegment<short>[]? readings = null)
{
    /// <summary>The reading of a bit that is clearly set.</summary>
    public const float Unit = 4096;

    /// <summary>Units. A frame and its inverse may each add this much without overflowing 16 bits.</summary>
    private const float LargestReading = 3;

    /// <summary>Pixels whose bits are laid side by side and decoded together, and rows that one core takes.</summary>
    private const int Batch = 128,
        RowsAtOnce = 32;

    private const int Lanes = StripeLooks.Lanes;

    private readonly ArraySegment<short>[] planes = readings
        ?? LargeArray.Planes<short>(code.Bits, width * height, zeroed: true);
    private readonly AxisDecoder[] axes = [new(code, 0), new(code, 1)];

    /// <summary>
    /// Adds a frame's evidence: how far each pixel is from <paramref name="middle"/>, along
    /// <paramref name="direction"/>.
    /// </summary>
    public void Add(int bit, Image light, Image middle, Image direction, Vector3 channels)
    {
        Span<short> plane = planes[bit];
        Span<Vector3> seen = light.Rgb;
        Span<Vector3> middles = middle.Rgb;
        Span<Vector3> directions = direction.Rgb;
        for (int pixel = 0; pixel < plane.Length; pixel++)
            plane[pixel] += Quantise(Vector3.Dot((seen[pixel] - middles[pixel]) * channels, directions[pixel]));
    }

    /// <param name="cancel">Stops it.</param>
    /// <param name="wanted">
    /// The pixels to decode, by default all. The others get the source 0, 0 and no confidence.
    /// </param>
    public StripeMap Decode(CancellationToken cancel, Func<int, bool>? wanted = null)
    {
        var map = StripeMap.Empty(width, height);
        Cores.Ranges(height, RowsAtOnce, (top, bottom) => DecodeRows(map, top, bottom, wanted), cancel);
        return map;
    }

    /// <summary>One axis's bits, without the lane that ties down the contrast.</summary>
    public AxisReadings Readings(int axis)
    {
        void Read(int pixel, Span<float> lanes)
        {
            lanes.Clear();
            for (int bit = 0; bit < code.AxisBits[axis]; bit++)
                lanes[bit] = planes[code.FirstBit(axis) + bit][pixel] / Unit;
        }

        return new(axes[axis].Looks, Read, code.Step * (code.Gray ? 2 : 1));
    }

    private static short Quantise(float value) =>
        float.ConvertToIntegerNative<short>(float.ClampNative(value, -LargestReading, LargestReading) * Unit);

    /// <summary>
    /// Batches go down before they go across: the pixel above is the guess, and needs the same part of the tables.
    /// </summary>
    private void DecodeRows(StripeMap map, int top, int bottom, Func<int, bool>? wanted)
    {
        AxisBatch[] batches = [new(), new()];
        Span<int> chosen = stackalloc int[Batch];
        for (int left = 0; left < width; left += Batch)
        {
            int count = Math.Min(Batch, width - left);
            for (int y = top; y < bottom; y++)
            {
                int first = y * width + left;
                map.Misfits.Samples.AsSpan(first, count).Fill(1);
                Span<int> pixels = Choose(first, count, wanted, chosen);
                for (int axis = 0; axis < axes.Length; axis++)
                {
                    Gather(axis, first, count, batches[axis].Soft);
                    axes[axis].Decode(batches[axis].Soft, pixels, batches[axis].Fits);
                }
                foreach (int n in pixels)
                    Store(map, first + n, batches[0].Fits[n], batches[1].Fits[n]);
            }
        }
    }

    private static Span<int> Choose(int first, int count, Func<int, bool>? wanted, Span<int> chosen)
    {
        int kept = 0;
        for (int n = 0; n < count; n++)
        {
            if (wanted?.Invoke(first + n) != false)
                chosen[kept++] = n;
        }
        return chosen[..kept];
    }

    /// <summary>Puts a run of each bit's plane into its pixels' lanes.</summary>
    private void Gather(int axis, int first, int count, Span<float> soft)
    {
        for (int bit = 0; bit < code.AxisBits[axis]; bit++)
        {
            ReadOnlySpan<short> run = planes[code.FirstBit(axis) + bit].AsSpan(first, count);
            for (int n = 0; n < run.Length; n++)
                soft[n * Lanes + bit] = run[n] * (1 / Unit);
        }
    }

    private void Store(StripeMap map, int pixel, AxisFit x, AxisFit y)
    {
        if (code.CheckBits > 0)
            (x, y) = Corrected(pixel, x, y);
        map.Sources.Xy[pixel] = new(x.Position, y.Position);
        map.Sigmas.Xy[pixel] = new(x.Sigma, y.Sigma);
        map.Misfits.Samples[pixel] = MathF.Sqrt((x.Cost + y.Cost) / code.DataBits);
    }

    private (AxisFit X, AxisFit Y) Corrected(int pixel, AxisFit x, AxisFit y)
    {
        Span<float> soft = stackalloc float[code.Bits];
        for (int bit = 0; bit < soft.Length; bit++)
            soft[bit] = planes[bit][pixel] / Unit;
        return new CheckBits(code, axes).Correct(soft, x, y);
    }

    /// <summary>One axis's soft bits and fits for a batch of pixels.</summary>
    private sealed class AxisBatch
    {
        public float[] Soft { get; } = [.. Enumerable.Range(1, Batch * Lanes).Select(n => n % Lanes == 0 ? 1f : 0)];

        public AxisFit[] Fits { get; } = new AxisFit[Batch];
    }
}
