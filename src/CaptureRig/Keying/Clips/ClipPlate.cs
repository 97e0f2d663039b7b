using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Keying.Clips;

/// <summary>
/// What is behind the subject, from other frames in which it is uncovered. That needs a camera that stands, pans or
/// zooms, so that one homography relates two frames' backgrounds; a frame that none fits is left out.
/// </summary>
internal sealed class ClipPlate(Reel reel, Keyframes keys, Func<int, Trimap> trimapAt)
{
    /// <summary>Frames away, each way. A subject uncovers more the longer it has moved.</summary>
    private static readonly int[] Reaches = [3, 7, 12, 20];

    /// <summary>In sRGB's codes: the median difference that two views of one background may have.</summary>
    private const float MostMismatch = 0.02f;
    private const int FewestCorners = 12;

    private readonly Dictionary<int, double[]?> steps = [];

    /// <summary>In sRGB's codes, with an alpha of 1 where it is known and 0 where not.</summary>
    public Image At(int frame)
    {
        Image sum = reel.Codes(frame).Like(4);
        foreach (
            int other in Reaches
                .SelectMany(reach => new[] { frame - reach, frame + reach })
                .Where(other => keys.AreInOneScene(frame, other))
        )
        {
            if (Seen(frame, other) is { } view)
                System.Numerics.Tensors.TensorPrimitives.Add(sum.Samples, view.Samples, sum.Samples);
        }
        foreach (ref Vector4 pixel in sum.Rgba)
            pixel = pixel.W > 0 ? pixel / pixel.W : default;
        return sum;
    }

    private Image Uncovered(int frame) => reel.Stored($"uncovered-{frame}", () =>
        {
            const float Clearance = 2;
            Trimap trimap = trimapAt(frame);
            float[] distance = trimap.DistanceFrom(region => region != Region.Background);
            return Image.FromValues(trimap.Width, trimap.Height, (x, y) =>
                distance[y * trimap.Width + x] > Clearance ? 1 : 0
            );
        });

    /// <summary>Another frame's background as this frame would see it.</summary>
    private Image? Seen(int frame, int other)
    {
        using Mat? chained = Chain(frame, other);
        if (chained is null)
            return null;
        var (codes, uncovered) = (reel.Codes(other), Uncovered(other));
        Image masked = Image.FromRgba(codes.Width, codes.Height, (x, y) =>
            new(codes.Colour(x, y), uncovered.Colour(x, y).X)
        );
        Image view = masked.Through(masked.Like(), (from, to) =>
            Cv2.WarpPerspective(
                from,
                to,
                chained,
                from.Size(),
                InterpolationFlags.Linear | InterpolationFlags.WarpInverseMap
            )
        );
        foreach (ref Vector4 pixel in view.Rgba)
            pixel = pixel.W > 0.999f ? pixel : default;
        var (own, clear) = (reel.Codes(frame), Uncovered(frame));
        var shared = Statistics.Spread(own.Area).Where(pixel => view.Alpha(pixel) > 0 && clear.Colour(pixel).X > 0);
        return
            shared
                .Select(pixel => Vector3.Distance(view.Colour(pixel), own.Colour(pixel)) / MathF.Sqrt(3))
                .Median(ifEmpty: 1) < MostMismatch
            ? view
            : null;
    }

    private Mat? Chain(int from, int to)
    {
        Mat chained = Mat.EyeMat(3, 3, MatType.CV_64FC1);
        for (int frame = Math.Min(from, to); frame < Math.Max(from, to); frame++)
        {
            if (!steps.TryGetValue(frame, out double[]? step))
                steps[frame] = step = StepAfter(frame);
            if (step is null)
            {
                chained.Dispose();
                return null;
            }
            using Mat next = Mat.FromPixelData(3, 3, MatType.CV_64FC1, step);
            Cv2.Gemm(next, chained, 1, new Mat(), 0, chained);
        }
        if (to < from)
            Cv2.Invert(chained, chained);
        return chained;
    }

    /// <summary>The homography from a frame's background to the next one's, by tracked corners.</summary>
    private double[]? StepAfter(int frame)
    {
        using Mat before = Flow.Levels(reel.Codes(frame).ToGrey());
        using Mat after = Flow.Levels(reel.Codes(frame + 1).ToGrey());
        using Mat mask = Flow.Levels(Uncovered(frame).ToGrey());
        Cv2.Erode(mask, mask, null, iterations: 10);
        Point2f[] corners = Cv2.GoodFeaturesToTrack(
            before,
            maxCorners: 500,
            qualityLevel: 0.005,
            minDistance: 8,
            mask,
            blockSize: 5,
            useHarrisDetector: false,
            k: 0
        );
        // A background without corners is plain, and looks the same wherever the camera points.
        if (corners.Length < FewestCorners)
            return [1, 0, 0, 0, 1, 0, 0, 0, 1];
        var ends = new Point2f[corners.Length];
        Cv2.CalcOpticalFlowPyrLK(before, after, corners, ref ends, out byte[] found, out _);
        Point2d[] Kept(Point2f[] points) =>
            [.. points.Where((_, n) => found[n] != 0).Select(point => new Point2d(point.X, point.Y))];
        if (Kept(corners).Length < FewestCorners)
            return null;
        using Mat fitted = Cv2.FindHomography(
            Kept(corners),
            Kept(ends),
            HomographyMethods.Ransac,
            ransacReprojThreshold: 0.5
        );
        return fitted.Empty() ? null : fitted.AsSpan<double>(9).ToArray();
    }
}
