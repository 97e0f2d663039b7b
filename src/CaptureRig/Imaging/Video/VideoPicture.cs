using System.Buffers;
using OpenCvSharp;

namespace CaptureRig.Imaging.Video;

/// <summary>One frame of a film, as its planes were coded.</summary>
internal sealed class VideoPicture : IDisposable
{
    private const int ColourPlanes = 3;

    private readonly VideoInfo video;
    private byte[]? bytes;

    private VideoPicture(VideoInfo video, byte[] bytes)
    {
        this.video = video;
        this.bytes = bytes;
    }

    public ColourSpace Space => video.Space;

    public static int BytesOf(VideoInfo video) => StartOf(video, ColourPlanes + (video.Planes.HasAlpha ? 1 : 0));

    /// <summary>Null at the end of the stream.</summary>
    public static VideoPicture? Read(VideoInfo video, Stream planes)
    {
        int length = BytesOf(video);
        // Pooled: taking a 4K frame's memory afresh costs about as much as decoding it.
        byte[] bytes = ArrayPool<byte>.Shared.Rent(length);
        return planes.ReadAtLeast(bytes.AsSpan(0, length), length, throwOnEndOfStream: false) == length
            ? new(video, bytes)
            : null;
    }

    /// <summary>The mean of frames as upright 16-bit codes in the film's own colour space, in OpenCV's order.</summary>
    public static Mat Codes(IReadOnlyList<VideoPicture> frames)
    {
        VideoInfo video = frames[0].video;
        Mat[] planes =
        [
            .. Enumerable.Range(0, ColourPlanes).Select(plane => FullSize(video, Mean(frames, plane), plane)),
        ];
        var codes = new Mat();
        Cv2.Merge(planes, codes);
        Array.ForEach(planes, plane => plane.Dispose());
        using Mat matrix = Mat.FromArray(ToBgr(video));
        Cv2.Transform(codes, codes, matrix);
        return Upright(codes, video.Orientation);
    }

    /// <summary>Upright, in 16 bits; null if the film has none.</summary>
    public Mat? Alpha() =>
        video.Planes.HasAlpha
            ? Upright(
                With(ColourPlanes, plane =>
                    Scaled(plane, MatType.CV_16U, ushort.MaxValue / ((1 << video.Planes.Bits) - 1.0), 0)
                ),
                video.Orientation
            )
            : null;

    /// <summary>The brightness in 8 bits, not upright, and so many times smaller.</summary>
    public Mat Glance(int shrink) => With(0, luma =>
        {
            using Mat small = luma.Resize(
                new(video.Width / shrink, video.Height / shrink),
                interpolation: InterpolationFlags.Area
            );
            var (black, range) = LumaScale(video);
            return Scaled(small, MatType.CV_8U, byte.MaxValue / range, -black * byte.MaxValue / range);
        });

    public void Dispose()
    {
        if (Interlocked.Exchange(ref bytes, null) is { } rented)
            ArrayPool<byte>.Shared.Return(rented);
    }

    private static Size SizeOf(VideoInfo video, int plane) =>
        plane is 1 or 2
            ? new(
                (video.Width + video.Planes.ChromaStepX - 1) / video.Planes.ChromaStepX,
                (video.Height + video.Planes.ChromaStepY - 1) / video.Planes.ChromaStepY
            )
            : new(video.Width, video.Height);

    private static int StartOf(VideoInfo video, int plane) =>
        Enumerable
            .Range(0, plane)
            .Select(before => SizeOf(video, before))
            .Sum(size => size.Width * size.Height * video.Planes.SampleBytes);

    private static Mat Scaled(Mat source, MatType type, double gain, double offset)
    {
        var scaled = new Mat();
        source.ConvertTo(scaled, type, gain, offset);
        return scaled;
    }

    /// <summary>With the samples' bits at the top of 16.</summary>
    private static Mat Mean(IReadOnlyList<VideoPicture> frames, int plane)
    {
        VideoInfo video = frames[0].video;
        using var sum = new Mat(SizeOf(video, plane), MatType.CV_32FC1, Scalar.All(0));
        foreach (VideoPicture frame in frames)
        {
            frame.With(plane, samples =>
            {
                Cv2.Accumulate(samples, sum, null!);
                return sum;
            });
        }
        return Scaled(sum, MatType.CV_16U, (1 << (16 - video.Planes.Bits)) / (double)frames.Count, 0);
    }

    /// <summary>Interpolates a chroma plane, which it takes over, from where its samples lie.</summary>
    private static Mat FullSize(VideoInfo video, Mat samples, int plane)
    {
        var step = new Vector2(video.Planes.ChromaStepX, video.Planes.ChromaStepY);
        if (plane == 0 || step == Vector2.One)
            return samples;
        using (samples)
        {
            // Resizing takes them to lie in the middles of their squares, so they are moved there first.
            Vector2 move = ((step - Vector2.One) / 2 - video.ChromaPlace) / step;
            static Mat Cubic(float t) =>
                Mat.FromArray(
                    0,
                    t * (-0.5f + t * (1 - t / 2)),
                    1 + t * t * (1.5f * t - 2.5f),
                    t * (0.5f + t * (2 - 1.5f * t)),
                    t * t * (t - 1) / 2
                );
            using Mat across = Cubic(move.X);
            using Mat down = Cubic(move.Y);
            using Mat centred =
                move == default
                    ? samples.Clone()
                    : samples.SepFilter2D(samples.Type(), across, down, borderType: BorderTypes.Replicate);
            using Mat large = centred.Resize(default, step.X, step.Y, InterpolationFlags.Linear);
            return large[0, video.Height, 0, video.Width].Clone();
        }
    }

    private static (double Black, double Range) LumaScale(VideoInfo video)
    {
        int unit = 1 << (video.Planes.Bits - 8);
        return video.IsFullRange ? (0, 256 * unit - 1) : (16 * unit, 219 * unit);
    }

    /// <summary>From the three planes and a constant, to blue, green and red (ITU-T H.273).</summary>
    private static float[,] ToBgr(VideoInfo video)
    {
        const float NeutralChroma = 1 << 15;
        float raised = 1 << (16 - video.Planes.Bits);
        var (black, range) = LumaScale(video);
        float luma = (float)(ushort.MaxValue / range / raised);
        if (video.Planes.IsRgb)
            return new float[,]
            {
                { 0, luma, 0, 0 },
                { luma, 0, 0, 0 },
                { 0, 0, luma, 0 },
            };
        float chroma = video.IsFullRange ? luma : luma * 219 / 224;
        var (red, blue) = video.Matrix;
        float green = 1 - red - blue;
        Vector2[] weights =
        [
            new(2 * (1 - blue), 0),
            new(-2 * blue * (1 - blue) / green, -2 * red * (1 - red) / green),
            new(0, 2 * (1 - red)),
        ];
        float[,] matrix = new float[3, 4];
        foreach (var (row, weight) in weights.Index())
        {
            matrix[row, 0] = luma;
            matrix[row, 1] = chroma * weight.X;
            matrix[row, 2] = chroma * weight.Y;
            matrix[row, 3] = -luma * (float)black * raised - chroma * NeutralChroma * (weight.X + weight.Y);
        }
        return matrix;
    }

    private static Mat Upright(Mat stored, int orientation)
    {
        if (orientation != 1)
            Cv2.Rotate(
                stored,
                stored,
                orientation switch
                {
                    6 => RotateFlags.Rotate90Clockwise,
                    3 => RotateFlags.Rotate180,
                    _ => RotateFlags.Rotate90Counterclockwise,
                }
            );
        return stored;
    }

    private unsafe Mat With(int plane, Func<Mat, Mat> use)
    {
        Size size = SizeOf(video, plane);
        fixed (byte* first = &bytes![StartOf(video, plane)])
        {
            using var samples = Mat.FromPixelData(
                size.Height,
                size.Width,
                video.Planes.Bits > 8 ? MatType.CV_16UC1 : MatType.CV_8UC1,
                (nint)first
            );
            return use(samples);
        }
    }
}
