using CaptureRig.Imaging;
using CaptureRig.Keying.Screens;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Keying.Plates;

/// <summary>Undoes the small shifts and the exposure drift between photographs that ought to agree.</summary>
internal static class PlateMatch
{
    /// <summary>A plate moved and scaled to agree with a photograph's backing.</summary>
    public static Image Match(Image plate, Image photo)
    {
        Image softPhoto = photo.Blur(1);
        Image softPlate = plate.Blur(1);
        // Small copies give a first gain that the shift cannot spoil.
        var width = Math.Min(photo.Width, 32);
        var height = Math.Min(photo.Height, 32);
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
        Image moved = shift == default ? image : image.Through(image.Like(), (from, to) =>
                {
                    using var offset = Mat.FromArray(
                        new double[,]
                        {
                            { 1, 0, shift.X },
                            { 0, 1, shift.Y },
                        }
                    );
                    Cv2.WarpAffine(
                        from,
                        to,
                        offset,
                        from.Size(),
                        InterpolationFlags.Lanczos4 | InterpolationFlags.WarpInverseMap,
                        BorderTypes.Replicate
                    );
                });
        return gain == Vector3.One
            ? moved
            : Image.FromColours(image.Width, image.Height, (x, y) => moved.Colour(x, y) * gain);
    }

    /// <summary>
    /// The offset, of up to a hundredth of the picture, at which <paramref name="misfit"/> is least on the edges of
    /// <paramref name="detail"/>. It is zero unless that is clearly better, since resampling softens.
    /// </summary>
    /// <param name="detail">Where to look.</param>
    /// <param name="misfit">Takes a pixel, and that pixel's place plus the offset being tried.</param>
    /// <param name="counts">Which pixels to use; by default all.</param>
    public static Vector2 FindShift(Image detail, Func<int, Vector2, float> misfit, Func<int, bool>? counts = null)
    {
        int width = detail.Width;
        int reach = Math.Max(4, Math.Max(width, detail.Height) / 100);
        float Slope(int i) =>
            Vector3.Distance(detail.Colour(i - 1), detail.Colour(i + 1))
            + Vector3.Distance(detail.Colour(i - width), detail.Colour(i + width));
        int[] edges =
        [
            .. Statistics
                .Spread(detail.Area, 40_000)
                .Where(i =>
                    Math.Min(i % width, width - 1 - i % width) > reach
                    && Math.Min(i / width, detail.Height - 1 - i / width) > reach
                    && counts?.Invoke(i) != false
                )
                .OrderByDescending(Slope)
                .Take(3000)
                .Where(i => Slope(i) > 0.01f),
        ];
        if (edges.Length < 100)
            return default;
        // The square root discounts the pixels that the subject covers.
        float Cost(Vector2 shift) =>
            edges.Average(i => MathF.Sqrt(misfit(i, new Vector2(i % width, i / width) + shift) + 1e-4f));
        Vector2 best = default;
        for (float step = reach / 4f, span = 4; step > 0.02f; step /= 2, span = 1)
        {
            var centre = best;
            var side = 2 * (int)span + 1;
            var size = step;
            best = Enumerable
                .Range(0, side * side)
                .Select(k => centre + size * new Vector2(k % side - side / 2, k / side - side / 2))
                .MinBy(Cost);
        }
        return best.Length() > 0.1f && Cost(best) < 0.96f * Cost(default) ? best : default;
    }

    /// <summary>
    /// The commonest ratio of the photograph to the plate along the picture's edge, where the backing shows.
    /// </summary>
    private static Vector3 Gain(Image plate, Image photo)
    {
        const float Dim = 0.01f;
        Vector3 Ratio(int i) => (photo.Colour(i) + new Vector3(Dim)) / (plate.Colour(i).Positive() + new Vector3(Dim));
        int[] edge =
        [
            .. Screen
                .Border(photo.Width, photo.Height)
                .Where(i => Ratio(i).Smallest() > 0.5f && Ratio(i).Largest() < 2),
        ];
        if (edge.Length == 0)
            return Vector3.One;
        IEnumerable<int> Like(int a) => edge.Where(b => Vector3.Distance(Ratio(a), Ratio(b)) < 0.08f);
        int[] bare = [.. Like(edge.Where((_, n) => n % 40 == 0).MaxBy(a => Like(a).Count()))];
        Vector3 seen = bare.Select(i => photo.Colour(i)).Aggregate(Vector3.Add) / bare.Length;
        Vector3 expected = bare.Select(i => plate.Colour(i)).Aggregate(Vector3.Add) / bare.Length;
        // A channel that the backing hardly has follows the others.
        return
            (seen + new Vector3(Dim * Vector3.Sum(seen) / Math.Max(Vector3.Sum(expected), 1e-6f)))
                / (expected + new Vector3(Dim))
                is var gain
            && expected.Largest() > Dim
            ? gain
            : Vector3.One;
    }
}
