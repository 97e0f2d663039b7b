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

    public void Dispose() => Photo.Dispose();
}

internal static class FrameAverage
{
    /// <summary>A 16-bit PNG of the frames' mean. They differ only by noise, so their codes can be averaged.</summary>
    public static byte[] Encode(IReadOnlyList<VideoFrame> frames)
    {
        Mat first = frames[0].Photo.Codes;
        using var sum = new Mat(first.Size(), MatType.CV_32FC3, Scalar.All(0));
        foreach (VideoFrame frame in frames)
            Cv2.Add(sum, frame.Photo.Codes, sum, dtype: (int)MatType.CV_32FC3);
        // Video has colour at half size, and OpenCV repeats each sample. This filter turns that into interpolation.
        Cv2.CvtColor(sum, sum, ColorConversionCodes.BGR2YCrCb);
        using Mat luma = sum.ExtractChannel(0);
        Cv2.GaussianBlur(sum, sum, new(3, 3), 0);
        Cv2.InsertChannel(luma, sum, 0);
        Cv2.CvtColor(sum, sum, ColorConversionCodes.YCrCb2BGR);
        sum.ConvertTo(sum, MatType.CV_16U, 257.0 / frames.Count);
        return sum.ImEncode(
            ".png",
            [
                (int)ImwriteFlags.PngCompression,
                1,
                (int)ImwriteFlags.PngStrategy,
                (int)ImwritePNGFlags.StrategyHuffmanOnly,
            ]
        );
    }
}
