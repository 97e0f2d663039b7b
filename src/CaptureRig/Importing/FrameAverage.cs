using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Registration;
using OpenCvSharp;

namespace CaptureRig.Importing;

/// <summary>One frame of a video or a webcam, with what its margin says.</summary>
internal sealed record VideoFrame(Photograph Photo, Sight Sight, Image Thumbnail) : IDisposable
{
    /// <summary>Small enough that each pixel averages the noise away.</summary>
    private const int ThumbnailWidth = 48;

    /// <summary>The whole frame, where <see cref="Photo"/> is only a glance at it.</summary>
    public Imaging.Video.VideoPicture? Planes { get; init; }

    public static VideoFrame Of(Photograph photo, Sight sight, FrameReader reader) =>
        new(photo, sight, reader.Thumbnail(photo, sight, ThumbnailWidth));

    /// <summary>
    /// How much the backdrop differs from another frame's, in units of the monitor's white, flicker aside.
    /// </summary>
    public float Change(VideoFrame other) =>
        Thumbnail.Samples.Zip(other.Thumbnail.Samples, (a, b) => (a - b) / Math.Max(1, a)).Rms();

    /// <summary>Whether the camera is where it was, to a fraction of a display pixel.</summary>
    public bool InLineWith(VideoFrame other) =>
        Sight.View.DistanceFrom(other.Sight.View.Markers) < other.Sight.View.Residual + 0.35f;

    public void Dispose()
    {
        Photo.Dispose();
        Planes?.Dispose();
    }
}

internal static class FrameAverage
{
    /// <summary>
    /// Past so many pixels, several fall on each of the backdrop's and average 8-bit rounding away; and 16 bits take
    /// longer to pack than the video does to decode.
    /// </summary>
    private const int MostLossless = 4_000_000;
    private const int JpegQuality = 98;

    /// <summary>The frames' mean in 16 bits. They differ only by noise, so their codes can be averaged.</summary>
    public static Mat Of(IReadOnlyList<VideoFrame> frames)
    {
        Mat first = frames[0].Photo.Codes;
        var sum = new Mat(first.Size(), MatType.CV_32FC3, Scalar.All(0));
        foreach (VideoFrame frame in frames)
            Cv2.Add(sum, frame.Photo.Codes, sum, dtype: (int)MatType.CV_32FC3);
        // Video has colour at half size, and OpenCV repeats each sample. This filter turns that into interpolation.
        Cv2.CvtColor(sum, sum, ColorConversionCodes.BGR2YCrCb);
        using Mat luma = sum.ExtractChannel(0);
        Cv2.GaussianBlur(sum, sum, new(3, 3), 0);
        Cv2.InsertChannel(luma, sum, 0);
        Cv2.CvtColor(sum, sum, ColorConversionCodes.YCrCb2BGR);
        sum.ConvertTo(sum, MatType.CV_16U, 257.0 / frames.Count);
        return sum;
    }

    /// <summary>A mean of 16 bits, as a photograph's file.</summary>
    public static (byte[] File, string Extension) Encode(Mat mean)
    {
        const int FullColour = 0x111111;
        const int SamplingFactor = 7;
        // Left to itself, libpng tries five filters on each row.
        const int Filter = 19;
        const int LessLeftNeighbour = 16;
        if (mean.Width * mean.Height <= MostLossless)
        {
            int[] quickly =
            [
                (int)ImwriteFlags.PngCompression,
                1,
                (int)ImwriteFlags.PngStrategy,
                (int)ImwritePNGFlags.StrategyHuffmanOnly,
                Filter,
                LessLeftNeighbour,
            ];
            return (mean.ImEncode(".png", quickly), ".png");
        }
        using var bytes = new Mat();
        mean.ConvertTo(bytes, MatType.CV_8U, byte.MaxValue / (double)ushort.MaxValue);
        return (
            bytes.ImEncode(".jpg", [(int)ImwriteFlags.JpegQuality, JpegQuality, SamplingFactor, FullColour]),
            ".jpg"
        );
    }
}
