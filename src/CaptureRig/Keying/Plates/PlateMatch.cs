using CaptureRig.Imaging;
using CaptureRig.Keying.Screens;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Keying.Plates;

/// <summary>Undoes the camera's moves and the exposure drift between photographs that ought to agree.</summary>
internal static class PlateMatch
{
    /// <summary>Pixels across the small copies from which the first gain comes.</summary>
    private const int SmallSide = 32;

    /// <summary>
    /// Pixels that are looked at, and how many of the strongest edges among them are kept, at most and least.
    /// </summary>
    private const int Candidates = 40_000;
    private const int MostEdges = 3000;
    private const int FewestEdges = 100;

    /// <summary>In linear light. A weaker slope, or a dimmer colour, is mostly noise.</summary>
    private const float Dim = 0.01f;

    /// <summary>Pixels: where the search stops, and the least shift that is worth resampling for.</summary>
    private const float FinestStep = 0.02f;
    private const float LeastShift = 0.1f;

    /// <summary>The share of the misfit that a true shift leaves at most. Fitting noise gains less.</summary>
    private const float ClearlyBetter = 0.96f;

    /// <summary>Exposure drifts by less than the first factor, and a larger ratio is the subject; unless that leaves little else.</summary>
    private const float UsualDrift = 2,
        MostDrift = 5;

    /// <summary>Ratios this close are the same but for noise.</summary>
    private const float SameRatio = 0.08f;

    /// <summary>A plate moved and recoloured to agree with a photograph's backing.</summary>
    /// <returns>With it, the flow that it was moved by, if the camera has turned.</returns>
    public static (Image Plate, Image? Flow) Match(Image plate, Image photo)
    {
        if (PlateWarp.Find(plate, photo) is not { } flow)
            return (Shifted(plate, photo), null);
        Image moved = plate.Along(flow, InterpolationFlags.Lanczos4);
        return (Moved(moved, default, Gain(moved.Blur(1), photo.Blur(1))), flow);
    }

    /// <summary>For a backing with too few features to follow, or one that has hardly moved.</summary>
    public static Image Shifted(Image plate, Image photo)
    {
        Image softPhoto = photo.Blur(1);
        Image softPlate = plate.Blur(1);
        // Small copies give a first gain that the shift cannot spoil.
        var width = Math.Min(photo.Width, SmallSide);
        var height = Math.Min(photo.Height, SmallSide);
        Vector3 gain = Gain(plate.Resize(width, height), photo.Resize(width, height));
        Vector2 shift = default;
        for (int round = 0; round < 2; round++)
        {
            shift = FindShift(softPlate, (i, at) =>
                Vector3.Distance(softPhoto.Colour(i), softPlate.Bilinear(at).AsVector3() * gain)
            );
            gain = Gain(Moved(softPlate, shift, Vector3.One), softPhoto);
        }
        return Moved(plate, shift, gain);
    }

    /// <summary>The picture read at an offset, times a gain.</summary>
    public static Image Moved(Image image, Vector2 shift, Vector3 gain)
    {
        Image moved = shift == default ? image : image.Through(image.Like(), (from, to) => Shift(from, to, shift));
        return gain == Vector3.One
            ? moved
            : Image.FromColours(image.Width, image.Height, (x, y) => moved.Colour(x, y) * gain);
    }

    /// <summary>
    /// The offset, of up to a thirtieth of the picture, at which <paramref name="misfit"/> is least on the edges of
    /// <paramref name="detail"/>. It is zero unless that is clearly better, since resampling softens.
    /// </summary>
    /// <param name="detail">Where to look.</param>
    /// <param name="misfit">Takes a pixel, and that pixel's place plus the offset being tried.</param>
    /// <param name="counts">Which pixels to use; by default all.</param>
    public static Vector2 FindShift(Image detail, Func<int, Vector2, float> misfit, Func<int, bool>? counts = null)
    {
        const int CoarseSteps = 8;
        const float Tiny = 1e-4f;
        int width = detail.Width;
        int reach = Math.Max(CoarseSteps / 2, Math.Max(width, detail.Height) / 30);
        int[] edges = Edges(detail, reach, counts ?? (_ => true));
        if (edges.Length < FewestEdges)
            return default;
        // The square root discounts the pixels that the subject covers.
        float Cost(Vector2 shift) =>
            edges.Average(i => MathF.Sqrt(misfit(i, new Vector2(i % width, i / width) + shift) + Tiny));
        float coarse = reach / (float)CoarseSteps;
        Vector2 best = Lattice(default, coarse, CoarseSteps).MinBy(Cost);
        for (float step = coarse / 2; step > FinestStep; step /= 2)
            best = Lattice(best, step, steps: 1).MinBy(Cost);
        return best.Length() > LeastShift && Cost(best) < ClearlyBetter * Cost(default) ? best : default;
    }

    private static void Shift(Mat from, Mat to, Vector2 shift)
    {
        using var offset = Mat.FromArray(
            new double[,]
            {
                { 1, 0, shift.X },
                { 0, 1, shift.Y },
            }
        );
        const InterpolationFlags Sharply = InterpolationFlags.Lanczos4 | InterpolationFlags.WarpInverseMap;
        Cv2.WarpAffine(from, to, offset, from.Size(), Sharply, BorderTypes.Replicate);
    }

    private static IEnumerable<Vector2> Lattice(Vector2 centre, float step, int steps) =>
        from y in Enumerable.Range(-steps, 2 * steps + 1)
        from x in Enumerable.Range(-steps, 2 * steps + 1)
        select centre + step * new Vector2(x, y);

    /// <summary>The pixels on the strongest edges, further than <paramref name="reach"/> from the border.</summary>
    private static int[] Edges(Image detail, int reach, Func<int, bool> counts)
    {
        int width = detail.Width;
        float Slope(int pixel) =>
            Vector3.Distance(detail.Colour(pixel - 1), detail.Colour(pixel + 1))
            + Vector3.Distance(detail.Colour(pixel - width), detail.Colour(pixel + width));
        bool IsInside(int pixel)
        {
            var (y, x) = Math.DivRem(pixel, width);
            return Math.Min(x, width - 1 - x) > reach && Math.Min(y, detail.Height - 1 - y) > reach;
        }

        var candidates = Statistics.Spread(detail.Area, Candidates).Where(IsInside).Where(counts);
        return [.. candidates.OrderByDescending(Slope).Take(MostEdges).Where(pixel => Slope(pixel) > Dim)];
    }

    /// <summary>
    /// The commonest ratio of the photograph to the plate along the picture's edge, where the backing shows.
    /// </summary>
    private static Vector3 Gain(Image plate, Image photo)
    {
        const int TryEvery = 40;
        const float Tiny = 1e-6f;
        Vector3 Ratio(int i) => (photo.Colour(i) + new Vector3(Dim)) / (plate.Colour(i).Positive() + new Vector3(Dim));
        int[] border = Screen.Border(photo.Width, photo.Height);
        int[] Within(float drift) =>
            [.. border.Where(i => Ratio(i).Smallest() > 1 / drift && Ratio(i).Largest() < drift)];
        int[] edge = Within(UsualDrift) is var near && near.Length > border.Length / 4 ? near : Within(MostDrift);
        if (edge.Length == 0)
            return Vector3.One;
        IEnumerable<int> Like(int a) => edge.Where(b => Vector3.Distance(Ratio(a), Ratio(b)) < SameRatio);
        int[] bare = [.. Like(edge.Where((_, n) => n % TryEvery == 0).MaxBy(a => Like(a).Count()))];
        Vector3 seen = bare.Select(i => photo.Colour(i)).Aggregate(Vector3.Add) / bare.Length;
        Vector3 expected = bare.Select(i => plate.Colour(i)).Aggregate(Vector3.Add) / bare.Length;
        if (!(expected.Largest() > Dim))
            return Vector3.One;
        // A channel that the backing hardly has follows the others.
        float common = Vector3.Sum(seen) / Math.Max(Vector3.Sum(expected), Tiny);
        return (seen + new Vector3(Dim * common)) / (expected + new Vector3(Dim));
    }
}
