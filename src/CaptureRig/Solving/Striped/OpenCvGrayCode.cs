using System.Runtime.CompilerServices;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Exr;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using OpenCvSharp;

namespace CaptureRig.Solving.Striped;

/// <summary>
/// Photographs of OpenCV's <c>GrayCodePattern</c>, from any rig and without markers: the column's bits and then
/// the row's, each followed by its inverse, then white and black. The map is on the photographs' own pixels.
/// </summary>
internal sealed class OpenCvGrayCode(StripeMap map, Image agreement, int[] projector)
{
    /// <summary>Pixels. A bright surface flares this far into a dark one and pulls its bits, so there more neighbours are asked.</summary>
    private const int FlareReach = 8;

    public int Width => map.Sources.Width;

    public int Height => map.Sources.Height;

    public double DecodedShare => Statistics.Spread(agreement.Area).Average(i => IsLit(i) ? 1 : 0);

    public static OpenCvGrayCode Decode(
        string folder,
        int width,
        int height,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var code = new StripeCode(width, height, gray: true, hamming: false);
        List<string> files = [.. InputFile.List(folder).Where(Shots.Exposure.IsPicture)];
        if (files.Count != 2 * code.Bits && files.Count != 2 * code.Bits + 2)
        {
            throw new CaptureRigException(
                $"{folder} holds {files.Count} photographs, but OpenCV's Gray code for {width}x{height} has {2 * code.Bits}, and then white and black. "
                    + "Check --size, and that the folder holds one whole capture in name order."
            );
        }

        var (bits, contrast) = ReadBits(code, files, progress, cancel);
        // Where a frame and its inverse hardly differ, nothing was lit. Dark paint differs by a few levels, which is enough.
        Image near = contrast.Blur(1),
            around = contrast
                .Resize((contrast.Width + 7) / 8, (contrast.Height + 7) / 8)
                .Resize(contrast.Width, contrast.Height);
        float faintest = Statistics.Spread(near.Area, 4000).Select(i => near.Samples[i]).Quantile(0.95) / 100;
        StripeMap raw = bits.Decode(cancel, i => near.Samples[i] > faintest);

        // A surface is piecewise smooth, so a dark pixel can lean on its neighbours.
        Image median = raw.Sources.Through(raw.Sources.Like(), (from, to) => Cv2.MedianBlur(from, to, 5));
        Image sources = StripeMap.Smooth(raw.Sources, median, radius: 2),
            wide = StripeMap.Smooth(sources, sources, radius: 2, spacing: FlareReach / 2),
            agreement = near.Like();
        Cores.Ranges(
            contrast.Area,
            1 << 16,
            (from, to) =>
            {
                for (int i = from; i < to; i++)
                {
                    sources.Xy[i] = contrast.Samples[i] < around.Samples[i] / 2 ? wide.Xy[i] : sources.Xy[i];
                    agreement.Samples[i] =
                        near.Samples[i] > faintest && Vector2.DistanceSquared(raw.Sources.Xy[i], sources.Xy[i]) < 9
                            ? 1
                            : 0;
                }
            },
            cancel
        );
        return new(raw with { Sources = sources }, agreement.Blur(2), [width, height]);
    }

    /// <summary>The projector pixel that lights a photograph's pixel, or null where none does.</summary>
    public Vector2? Source(int x, int y) => IsLit(y * Width + x) ? map.Sources.Xy[y * Width + x] : null;

    public static bool CanSave(string path) => Path.GetExtension(path).ToUpperInvariant() is ".FLO" or ".EXR";

    public void Save(string path)
    {
        if (path.EndsWith(".flo", StringComparison.OrdinalIgnoreCase))
        {
            FlowFile.Write(path, Width, Height, Source);
            return;
        }
        ExrWriter.Write(
            path,
            Width,
            Height,
            [
                .. new[] { "R", "G", "B", "stmap.R", "stmap.G", "confidence.Y" }.Select(name => new ExrChannel(
                    name,
                    ExrType.Float
                )),
            ],
            (y, rows) =>
            {
                for (int x = 0; x < Width; x++)
                {
                    if (Source(x, y) is { } source && StMap.FromPixel(source, projector[0], projector[1]) is var st)
                        (rows[0][x], rows[1][x], rows[2][x], rows[3][x], rows[4][x], rows[5][x]) = (
                            st.X,
                            st.Y,
                            1,
                            st.X,
                            st.Y,
                            map.Confidence(y * Width + x)
                        );
                }
            }
        );
    }

    /// <summary>A frame and its inverse carry their own contrast, so white and black are not read.</summary>
    private static (SoftBits Bits, Image Contrast) ReadBits(
        StripeCode code,
        List<string> files,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        Image? contrast = null;
        ArraySegment<short>[]? swings = null;
        Lock first = new();
        Cores.Tracked(
            "Reading photographs",
            code.Bits,
            progress,
            bit =>
            {
                Mat Read(string path)
                {
                    Mat grey = Photograph.LoadGrey(path);
                    lock (first)
                    {
                        contrast ??= new(grey.Width, grey.Height, 1, zeroed: false);
                        swings ??= LargeArray.Planes<short>(code.Bits, contrast.Area + Vector<short>.Count);
                    }
                    return (grey.Width, grey.Height) == (contrast.Width, contrast.Height)
                        ? grey
                        : throw new CaptureRigException(
                            $"{path} is {grey.Width}x{grey.Height}, but others of the capture are {contrast.Width}x{contrast.Height}. Use the camera's original files, all of one size."
                        );
                }

                using Mat shown = Read(files[2 * bit]),
                    inverse = Read(files[2 * bit + 1]);
                Subtract(shown, inverse, swings![bit]);
            },
            cancel: cancel
        );

        Cores.Ranges(contrast!.Area, 1 << 15, (from, to) => Normalise(swings!, contrast.Samples, from, to), cancel);
        return (new(code, contrast.Width, contrast.Height, swings), contrast);
    }

    /// <summary>Code values serve as they are: a frame less its inverse is symmetric under any response. White becomes 2^14.</summary>
    private static unsafe void Subtract(Mat shown, Mat inverse, Span<short> swing)
    {
        static double Scale(Mat codes) =>
            (1 << 14)
            / (
                codes.ElemSize1() switch
                {
                    1 => 256.0,
                    2 => 65536,
                    _ => 1,
                }
            );
        fixed (short* first = swing)
        {
            using var target = Mat.FromPixelData(shown.Height, shown.Width, MatType.CV_16SC1, (nint)first);
            Cv2.AddWeighted(shown, Scale(shown), inverse, -Scale(inverse), 0, target, MatType.CV_16S);
        }
    }

    /// <summary>Divides, in place, by the swing of a stripe that is wide enough to be seen whole: the mean of the swings above the mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Normalise(ArraySegment<short>[] swings, float[] contrast, int from, int to)
    {
        Span<Vector<float>> low = stackalloc Vector<float>[swings.Length],
            high = stackalloc Vector<float>[swings.Length];
        Span<float> scales = stackalloc float[Vector<short>.Count];
        for (int i = from; i < to; i += scales.Length)
        {
            for (int bit = 0; bit < swings.Length; bit++)
            {
                Vector.Widen(new Vector<short>(swings[bit].AsSpan(i)), out Vector<int> lower, out Vector<int> upper);
                (low[bit], high[bit]) = (Vector.ConvertToSingle(lower), Vector.ConvertToSingle(upper));
            }
            Vector<float> a = WholeSwing(low),
                b = WholeSwing(high),
                perA = new Vector<float>(SoftBits.Unit) / a,
                perB = new Vector<float>(SoftBits.Unit) / b;
            for (int bit = 0; bit < swings.Length; bit++)
                Vector
                    .NarrowWithSaturation(
                        Vector.ConvertToInt32Native(low[bit] * perA),
                        Vector.ConvertToInt32Native(high[bit] * perB)
                    )
                    .CopyTo(swings[bit].AsSpan(i));
            a.CopyTo(scales);
            b.CopyTo(scales[Vector<float>.Count..]);
            scales[..Math.Min(scales.Length, to - i)].CopyTo(contrast.AsSpan(i));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> WholeSwing(ReadOnlySpan<Vector<float>> swings)
    {
        Vector<float> mean = default,
            sum = default,
            count = default;
        foreach (Vector<float> swing in swings)
            mean += Vector.Abs(swing);
        mean *= 0.999f / swings.Length;
        foreach (Vector<float> swing in swings)
        {
            Vector<float> size = Vector.Abs(swing),
                above = Vector.AsVectorSingle(Vector.GreaterThanOrEqual(size, mean));
            (sum, count) = (sum + (size & above), count + (Vector<float>.One & above));
        }
        return sum / count + new Vector<float>(1e-3f);
    }

    /// <summary>Noise decodes to anything, so a pixel is lit if most of those around it agree with their neighbours.</summary>
    private bool IsLit(int pixel) => agreement.Samples[pixel] > 0.6f;
}
