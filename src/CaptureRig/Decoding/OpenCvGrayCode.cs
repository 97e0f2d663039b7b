using System.Runtime.CompilerServices;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Solving.Striped;

namespace CaptureRig.Decoding;

/// <summary>
/// Photographs of OpenCV's <c>GrayCodePattern</c>, from any rig and without markers: the column's bits and then
/// the row's, each followed by its inverse, then white and black. The map is on the photographs' own pixels.
/// </summary>
internal static class OpenCvGrayCode
{
    private const int PixelsAtOnce = 1 << 15;

    public static SourceMap Decode(
        string folder,
        int width,
        int height,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        List<string> files = FilesOf(folder, new(width, height, gray: true, hamming: false));
        // With every word that its bits can make, so that one past the size is read as that, and not as the nearest.
        static int Whole(int side) => (int)BitOperations.RoundUpToPowerOf2((uint)side);
        var code = new StripeCode(Whole(width), Whole(height), gray: true, hamming: false);
        // A frame less its inverse is symmetric under any response, so codes serve as they are, and white and black are
        // not read.
        var swings = new GreyStack(code.Bits);
        Cores.Tracked(
            "Reading photographs",
            code.Bits,
            progress,
            bit => swings.ReadDifference(bit, files[2 * bit], files[2 * bit + 1]),
            cancel: cancel
        );
        if (DarkRims.Measure(ContrastOf(swings, code)) is { } rims)
            Cores.For(code.Bits, bit => rims.Clear(swings.Planes[bit], usual: null), cancel: cancel);
        var contrast = new Image(swings.Width, swings.Height, 1, zeroed: false);
        Cores.Ranges(
            contrast.Area,
            PixelsAtOnce,
            (from, to) => Normalise(swings.Planes, contrast.Samples, from, to),
            cancel
        );

        var bits = new SoftBits(code, swings.Width, swings.Height, swings.Planes);
        var surface = SurfaceSettling.For(contrast);
        StripeMap alone = bits.Decode(cancel, surface.MayBeLit);
        var (sources, confidence) = surface.Settle(
            alone,
            new(bits.Readings(0), bits.Readings(1)),
            Precision.OfStripes,
            cancel
        );
        return WithinSize(new(sources, confidence, width, height), folder).RequireDecoded(folder);
    }

    /// <summary>The widest stripes along each axis are seen whole, but for an edge of one or the other.</summary>
    private static Image ContrastOf(GreyStack swings, StripeCode code)
    {
        ArraySegment<short>[] widest = [.. Enumerable.Range(0, 2).Select(axis => swings.Planes[code.FirstBit(axis)])];
        int SwingOf(int axis, int x, int y) => Math.Abs((int)widest[axis][y * swings.Width + x]);
        return Image.FromValues(swings.Width, swings.Height, (x, y) => Math.Max(SwingOf(0, x, y), SwingOf(1, x, y)));
    }

    private static SourceMap WithinSize(SourceMap map, string folder)
    {
        // Of the decoded pixels: more than noise puts there.
        const double Many = 0.005;
        var size = new Vector2(map.DisplayWidth, map.DisplayHeight);
        int[] decoded = [.. Enumerable.Range(0, map.Sources.Area).Where(pixel => map.Confidence.Samples[pixel] > 0)];
        int[] beyond = Array.FindAll(decoded, pixel =>
            Vector2.GreaterThanAny(map.Sources.Xy[pixel], size - new Vector2(0.5f))
        );
        foreach (int pixel in beyond)
            map.Confidence.Samples[pixel] = 0;
        if (beyond.Length <= Many * decoded.Length)
            return map;
        float Furthest(int axis) =>
            1 + Statistics.Spread(beyond.Length).Select(n => map.Sources.Xy[beyond[n]][axis]).Quantile(0.99);
        string warning = FormattableString.Invariant(
            $"{folder}: {100.0 * beyond.Length / decoded.Length:0}% of the codes lie beyond {size.X}x{size.Y}, reaching {Furthest(0):0} across and {Furthest(1):0} down, and are left unknown. "
        );
        return map with { Warnings = [warning + "Check that --size is the size at which the patterns were made."] };
    }

    private static List<string> FilesOf(string folder, StripeCode code)
    {
        List<string> files = ShootingOrder.Of(GreyStack.PicturesIn(folder));
        if (files.Count == 2 * code.Bits || files.Count == 2 * code.Bits + 2)
            return files;
        throw new CaptureRigException(
            $"{folder} holds {files.Count} photographs, but OpenCV's Gray code for "
                + $"{code.Lengths[0]}x{code.Lengths[1]} has "
                + $"{2 * code.Bits}, and then white and black. "
                + "Check `Size`, and that the folder holds one whole capture in name order."
        );
    }

    /// <summary>Divides each pixel's swings, in place, by its contrast, and keeps that.</summary>
    private static void Normalise(ArraySegment<short>[] swings, float[] contrast, int from, int to)
    {
        Span<Vector<float>> low = stackalloc Vector<float>[swings.Length];
        Span<Vector<float>> high = stackalloc Vector<float>[swings.Length];
        Span<float> contrasts = stackalloc float[Vector<short>.Count];
        for (int pixel = from; pixel < to; pixel += contrasts.Length)
        {
            for (int bit = 0; bit < swings.Length; bit++)
            {
                Vector.Widen(
                    new Vector<short>(swings[bit].AsSpan(pixel)),
                    out Vector<int> lower,
                    out Vector<int> upper
                );
                low[bit] = Vector.ConvertToSingle(lower);
                high[bit] = Vector.ConvertToSingle(upper);
            }
            Divide(low).CopyTo(contrasts);
            Divide(high).CopyTo(contrasts[Vector<float>.Count..]);
            for (int bit = 0; bit < swings.Length; bit++)
                Vector
                    .NarrowWithSaturation(Vector.ConvertToInt32Native(low[bit]), Vector.ConvertToInt32Native(high[bit]))
                    .CopyTo(swings[bit].AsSpan(pixel));
            contrasts[..Math.Min(contrasts.Length, to - pixel)].CopyTo(contrast.AsSpan(pixel));
        }
    }

    /// <returns>The contrast that they were divided by.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Divide(Span<Vector<float>> swings)
    {
        Vector<float> whole = WholeSwing(swings);
        Vector<float> scale = new Vector<float>(SoftBits.Unit) / whole;
        foreach (ref Vector<float> swing in swings)
            swing *= scale;
        return whole;
    }

    /// <summary>
    /// The swing of a stripe that is wide enough to be seen whole: the mean of the swings above the mean.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> WholeSwing(ReadOnlySpan<Vector<float>> swings)
    {
        // So that equal swings all count despite rounding, and that none is divided by zero.
        const float Slack = 1e-3f;
        Vector<float> mean = default;
        Vector<float> sum = default;
        Vector<float> count = default;
        foreach (Vector<float> swing in swings)
            mean += Vector.Abs(swing);
        mean *= (1 - Slack) / swings.Length;
        foreach (Vector<float> swing in swings)
        {
            Vector<float> size = Vector.Abs(swing);
            Vector<float> above = Vector.AsVectorSingle(Vector.GreaterThanOrEqual(size, mean));
            sum += size & above;
            count += Vector<float>.One & above;
        }
        return sum / count + new Vector<float>(Slack);
    }
}
