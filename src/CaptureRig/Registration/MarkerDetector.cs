using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using OpenCvSharp;
using OpenCvSharp.Aruco;

namespace CaptureRig.Registration;

/// <summary>Finds the markers roughly, with ArUco, in a small copy of a photograph.</summary>
internal static class MarkerDetector
{
    /// <summary>The corners of three markers. Fewer leave a stray one undetected.</summary>
    private const int FewestCorners = 12;

    /// <summary>Pixels of the copy. It takes out the screen's pixel grid, which would break up the cells.</summary>
    private const double Smoothing = 0.7;

    /// <summary>
    /// In cells: the miss of a stray corner while fitting, and afterwards, which allows for the lens.
    /// </summary>
    private const int StrayWhileFitting = 2;
    private const int StrayAfterwards = 4;

    /// <summary>ArUco's order of corners, from a marker's centre.</summary>
    private static readonly Vector2[] Corners = [new(-1, -1), new(1, -1), new(1, 1), new(-1, 1)];

    /// <param name="photo">The photograph.</param>
    /// <param name="margin">What to look for.</param>
    /// <param name="side">The copy's longer side.</param>
    /// <param name="isMirrored">Whether to look for their mirror images, as a webcam or a phone's front camera stores them.</param>
    public static Warp? Detect(Photograph photo, Margin margin, int side, bool isMirrored)
    {
        using Mat grey = Prepare(photo, side);
        var (ids, outlines) = isMirrored ? MirroredOutlines(grey) : Outlines(grey);
        var scale = new Vector2(photo.Width / (float)grey.Width, photo.Height / (float)grey.Height);
        List<Sighting> seen =
        [
            .. ids.Zip(outlines, (id, outline) => CornersOf(id, outline, margin, scale)).SelectMany(corners => corners),
        ];
        if (seen.Count < FewestCorners)
            return null;
        float markerSide = outlines.Select(outline => (float)outline[0].DistanceTo(outline[1])).Median() * scale.X;
        float cell = markerSide / Margin.MarkerCells;
        var lens = new Lens(photo.Width, photo.Height, 0);
        // The glass shows copies of the markers, which must not count.
        if (Warp.Fit(seen, lens, outlier: StrayWhileFitting * cell) is not { } flat)
            return null;
        return Warp.FitWithLens(
            seen.FindAll(corner => flat.Miss(corner).Length() < StrayAfterwards * margin.Cell),
            lens
        );
    }

    /// <summary>ArUco expects dark markers on a light ground, and ours glow.</summary>
    private static Mat Prepare(Photograph photo, int side)
    {
        Mat grey = photo.Preview(side);
        Cv2.CvtColor(grey, grey, ColorConversionCodes.BGR2GRAY);
        Cv2.GaussianBlur(grey, grey, new(3, 3), Smoothing);
        Cv2.Normalize(grey, grey, 0, 255, NormTypes.MinMax);
        Cv2.BitwiseNot(grey, grey);
        return grey;
    }

    private static (int[] Ids, Point2f[][] Outlines) Outlines(Mat grey)
    {
        // Two windows, for small and for large markers, and a low bar for the dark frame's contrast.
        var parameters = new DetectorParameters
        {
            AdaptiveThreshWinSizeMin = 13,
            AdaptiveThreshWinSizeMax = 43,
            AdaptiveThreshWinSizeStep = 30,
            MinOtsuStdDev = 2,
        };
        using var dictionary = CvAruco.GetPredefinedDictionary(Margin.Markings);
        using var detector = new ArucoDetector(dictionary, parameters, new RefineParameters());
        detector.DetectMarkers(grey, out Point2f[][] outlines, out int[] ids, out _);
        return (ids, outlines);
    }

    private static (int[] Ids, Point2f[][] Outlines) MirroredOutlines(Mat grey)
    {
        using Mat flipped = grey.Flip(FlipMode.Y);
        var (ids, outlines) = Outlines(flipped);
        Point2f Back(Point2f corner) => new(grey.Width - 1 - corner.X, corner.Y);
        return (ids, Array.ConvertAll(outlines, outline => Array.ConvertAll(outline, Back)));
    }

    private static IEnumerable<Sighting> CornersOf(int id, Point2f[] outline, Margin margin, Vector2 scale)
    {
        if (id >= margin.Markers.Length)
            yield break;
        float halfSide = margin.Cell * Margin.MarkerCells / 2f;
        foreach (var (point, corner) in outline.Zip(Corners))
        {
            Vector2 inPhoto = new Vector2(point.X + 0.5f, point.Y + 0.5f) * scale - new Vector2(0.5f);
            yield return new(id, margin.Markers[id].Box.Centre + corner * halfSide, inPhoto);
        }
    }
}
