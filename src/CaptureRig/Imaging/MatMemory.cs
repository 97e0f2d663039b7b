using OpenCvSharp;

namespace CaptureRig.Imaging;

/// <summary>Passes pixels between .NET and OpenCV.</summary>
internal static unsafe class MatMemory
{
    /// <summary>
    /// The first <paramref name="length"/> samples of a continuous matrix, valid until it is disposed.
    /// </summary>
    public static Span<T> AsSpan<T>(this Mat mat, int length)
        where T : unmanaged => new((void*)mat.Data, length);

    /// <summary>Runs an OpenCV operation from one float image into another, without copying either.</summary>
    public static Image Through(this Image source, Image target, Action<Mat, Mat> operation)
    {
        fixed (
            float* from = source.Samples,
                to = target.Samples
        )
        {
            using var input = Mat.FromPixelData(
                source.Height,
                source.Width,
                MatType.CV_32FC(source.Channels),
                (nint)from
            );
            using var output = Mat.FromPixelData(
                target.Height,
                target.Width,
                MatType.CV_32FC(target.Channels),
                (nint)to
            );
            operation(input, output);
        }
        return target;
    }

    public static Image Blur(this Image image, double sigma) => image.Blur(sigma, sigma);

    public static Image Blur(this Image image, double across, double down) =>
        image.Through(new(image.Width, image.Height, image.Channels, zeroed: false), (from, to) =>
            Cv2.GaussianBlur(from, to, default, across, down, BorderTypes.Replicate)
        );

    /// <summary>Of each square of 3 or 5 pixels a side.</summary>
    public static Image Median(this Image image, int side) =>
        image.Through(image.Like(), (from, to) => Cv2.MedianBlur(from, to, side));

    /// <summary>The picture itself if it is no larger; or else a smaller copy.</summary>
    public static Image Fitted(this Image image, int longestSide)
    {
        double scale = longestSide / (double)Math.Max(image.Width, image.Height);
        int Scaled(int side) => Math.Max(1, (int)Math.Round(side * scale));
        return scale >= 1 ? image : image.Resize(Scaled(image.Width), Scaled(image.Height));
    }

    /// <summary>Erodes, dilates, opens or closes. A wide square is much quicker than a wide disc.</summary>
    public static Image Morph(
        this Image image,
        MorphTypes operation,
        int radius,
        MorphShapes shape = MorphShapes.Ellipse
    ) => image.Through(image.Like(), (from, to) =>
        {
            using Mat element = Cv2.GetStructuringElement(shape, new(2 * radius + 1, 2 * radius + 1));
            Cv2.MorphologyEx(from, to, operation, element);
        });

    /// <summary>How far each pixel is from the nearest one that is no more than a level.</summary>
    public static Image DepthAbove(this Image values, float level) => values.Through(values.Like(), (from, to) =>
        {
            using var above = new Mat();
            Cv2.Compare(from, new Scalar(level), above, CmpTypes.GT);
            Cv2.DistanceTransform(above, to, DistanceTypes.L2, DistanceTransformMasks.Mask5);
        });

    /// <summary>The middle of a picture, cropped and resized to fill another shape.</summary>
    public static Image Cover(this Image image, int width, int height)
    {
        double scale = Math.Min(image.Width / (double)width, image.Height / (double)height);
        int w = Math.Max(1, (int)Math.Round(width * scale));
        int h = Math.Max(1, (int)Math.Round(height * scale));
        return image.Crop((image.Width - w) / 2, (image.Height - h) / 2, w, h).Resize(width, height);
    }

    /// <summary>Averages areas to shrink, and interpolates to enlarge.</summary>
    public static Image Resize(this Image image, int width, int height) =>
        image.Through(new(width, height, image.Channels, zeroed: false), (from, to) =>
            Cv2.Resize(
                from,
                to,
                new(width, height),
                interpolation: width < image.Width ? InterpolationFlags.Area : InterpolationFlags.Linear
            )
        );
}
