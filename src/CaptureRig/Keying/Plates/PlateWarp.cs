using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Keying.Plates;

/// <summary>
/// Follows a hand-held camera from a photograph to its plate. Matched features give the camera's turn, as a homography;
/// and tracked corners then give what is left, which is parallax and the lens's distortion.
/// </summary>
internal static class PlateWarp
{
    /// <summary>Pixels along the longer side at which the pictures are compared.</summary>
    private const int LongestSide = 1400;

    private const int Features = 3000,
        FewestMatches = 25;

    /// <summary>Pixels of that size: a feature's error, the least move that is worth resampling for, and the most that is left.</summary>
    private const float FeatureError = 2.5f,
        LeastMove = 0.3f,
        MostLeft = 8;

    /// <summary>A flow from each of the photograph's pixels to the plate. Null if it has not moved, or shows too little to tell.</summary>
    public static Image? Find(Image plate, Image photo)
    {
        Image small = photo.Fitted(LongestSide);
        Image smallPlate = Grey(plate.Fitted(LongestSide));
        using Mat seen = Flow.Levels(Grey(small));
        using Mat alone = Flow.Levels(smallPlate);
        if (Turn(seen, alone, small) is not { } turn)
            return null;
        using Mat turned = Flow.Levels(smallPlate.Along(turn, InterpolationFlags.Cubic));
        Image flow = Flow.Then(Remainder(seen, turned, small), turn);
        if (Statistics.Spread(flow.Area).Select(pixel => flow.Xy[pixel].Length()).Quantile(0.9) < LeastMove)
            return null;
        var scale = new Vector2(photo.Width, photo.Height) / new Vector2(small.Width, small.Height);
        return Flow.Of(photo, (x, y) => flow.Scaled(x, y, photo).AsVector2() * scale);
    }

    /// <summary>In codes, and at one exposure.</summary>
    private static Image Grey(Image picture)
    {
        const float MiddleGrey = 0.18f;
        float usual = Statistics.Spread(picture.Area).Select(pixel => picture.Colour(pixel).Mean()).Median();
        float gain = MiddleGrey / Math.Max(usual, 0.01f);
        return picture.Map(pixel => Srgb.EncodeClipped(gain * picture.Colour(pixel).Mean()));
    }

    private static Image? Turn(Mat seen, Mat alone, Image size)
    {
        using var detector = ORB.Create(Features, edgeThreshold: 16, patchSize: 21, fastThreshold: 10);
        using Mat here = new(),
            there = new(),
            agreeing = new();
        detector.DetectAndCompute(seen, null, out KeyPoint[] from, here);
        detector.DetectAndCompute(alone, null, out KeyPoint[] to, there);
        using var matcher = new BFMatcher(NormTypes.Hamming, crossCheck: true);
        DMatch[] matches = Math.Min(from.Length, to.Length) < FewestMatches ? [] : matcher.Match(here, there);
        if (matches.Length < FewestMatches)
            return null;
        static Point2d PlaceOf(KeyPoint point) => new(point.Pt.X, point.Pt.Y);
        using Mat homography = Cv2.FindHomography(
            matches.Select(match => PlaceOf(from[match.QueryIdx])),
            matches.Select(match => PlaceOf(to[match.TrainIdx])),
            HomographyMethods.Ransac,
            FeatureError,
            agreeing
        );
        if (homography.Empty() || Cv2.CountNonZero(agreeing) < Math.Max(FewestMatches, matches.Length / 10))
            return null;
        Vector3 Row(int row) =>
            new([.. Enumerable.Range(0, 3).Select(column => (float)homography.At<double>(row, column))]);
        var (across, down, depth) = (Row(0), Row(1), Row(2));
        return Flow.Of(size, (x, y) =>
        {
            var place = new Vector3(x, y, 1);
            return new Vector2(Vector3.Dot(across, place), Vector3.Dot(down, place)) / Vector3.Dot(depth, place)
                - new Vector2(x, y);
        });
    }

    /// <summary>From the corners that are found again, and look the same. Those behind the subject are not.</summary>
    private static Image Remainder(Mat seen, Mat turned, Image size)
    {
        const int Cell = 8;
        const float Reach = 4;
        Point2f[] corners = Cv2.GoodFeaturesToTrack(turned, Features, 0.005, Cell, null!, 5, false, 0);
        Point2f[] found = [.. corners];
        byte[] status = [];
        float[] errors = [];
        if (corners.Length > 0)
            Cv2.CalcOpticalFlowPyrLK(turned, seen, corners, ref found, out status, out errors, new(15, 15), 1);
        float most = 2 * errors.Where((_, n) => status[n] != 0).Quantile(0.4) + 1;
        var moves = new Image(size.Width / Cell + 1, size.Height / Cell + 1, 2);
        Image weights = moves.Like(1);
        foreach (
            var (n, corner) in corners.Index().Where(corner => status[corner.Index] != 0 && errors[corner.Index] < most)
        )
        {
            var move = new Vector2(corner.X - found[n].X, corner.Y - found[n].Y);
            int cell = (int)corner.Y / Cell * moves.Width + (int)corner.X / Cell;
            (moves.Xy[cell], weights.Samples[cell]) = (move, move.Length() < MostLeft ? 1 : 0);
        }
        // A corner that disagrees with its neighbours has been drawn aside by the subject's outline.
        Image smooth = moves.MeanNearby(weights, Reach);
        for (int round = 0; round < 2; round++)
        {
            float Agreement(int cell) =>
                1 / (1 + 100 * MathF.Pow(Vector2.DistanceSquared(moves.Xy[cell], smooth.Xy[cell]), 2));
            smooth = moves.MeanNearby(weights.Map(cell => weights.Samples[cell] * Agreement(cell)), Reach);
        }
        return Flow.Of(size, (x, y) => smooth.Scaled(x, y, size).AsVector2());
    }
}
