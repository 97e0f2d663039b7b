using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;
using CaptureRig.Numerics;

namespace CaptureRig.Compositing.Scanning;

/// <summary>
/// For each pixel, where the ray of light that falls on it would meet flat ground (Chuang et al. 2003, Shadow Matting
/// and Compositing). A shadow that was cast on flat ground bends over the shapes when it is read from there.
/// </summary>
/// <param name="Steps">From each pixel to that place.</param>
/// <param name="Confidence">From 0, where that was filled in from around, to 1.</param>
internal sealed record ShadowScan(Image Steps, Image Confidence)
{
    /// <summary>The sine of the least angle between two sweeps' edges: 20 degrees.</summary>
    private const float LeastCrossing = 0.34f;

    private const int FewestGroundPixels = 200;

    /// <param name="first">A stick's shadow, sweeping over the scene.</param>
    /// <param name="second">The same, crosswise.</param>
    /// <param name="plane">The file of a mask that is white on flat ground.</param>
    /// <param name="progress">Told of each frame.</param>
    /// <param name="cancel">Stops it.</param>
    public static ShadowScan Measure(
        Clip first,
        Clip second,
        string plane,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        RequireShort(first);
        RequireShort(second);
        Image mask = Mask.Load(plane);
        int[] ground = [.. Enumerable.Range(0, mask.Area).Where(pixel => mask.Samples[pixel] > 0.5f)];
        if (ground.Length < FewestGroundPixels)
            throw new CaptureRigException(
                $"{plane} is too small to fit the shadow's edge to: only {ground.Length} pixels are white. "
                    + "Paint the flat ground white, on both sides of the shape."
            );
        Sweep Read(Clip clip, string activity)
        {
            Image Grey(Image frame)
            {
                frame.RequireSameSize(mask, plane, clip.Path);
                return frame.ToGrey();
            }

            var times = ShadowTimes.Measure(clip.Pictures(activity, progress, cancel).Select(Grey));
            return Sweep.Of(times, ground, $"{clip.Path} and {plane}");
        }

        return Cross(Read(first, "First sweep"), Read(second, "Second sweep"))
            ?? throw new CaptureRigException(
                $"{first.Path} and {second.Path} sweep in one direction, or nearly. "
                    + "Turn the stick by about a right angle for the second sweep."
            );
    }

    /// <summary>A shadow matte of flat ground, as it falls on the scanned shapes.</summary>
    public Image Bend(Image matte) => matte.Along(Steps);

    private static void RequireShort(Clip sweep)
    {
        if (sweep.Length > Limits.SweepFrames)
            throw new CaptureRigException(
                $"{sweep.Path} has {sweep.Length} frames, which is past the limit of {Limits.SweepFrames}. Trim it to the sweep."
            );
    }

    /// <summary>Where the two sweeps' edges meet. Null if they are nearly parallel.</summary>
    private static ShadowScan? Cross(Sweep one, Sweep other)
    {
        Image size = one.Trust;
        float Crossing(int pixel) => Vector2.Cross(one.Normals.Xy[pixel], other.Normals.Xy[pixel]);
        if (Statistics.Spread(size.Area).Select(pixel => Math.Abs(Crossing(pixel))).Median() < LeastCrossing)
            return null;
        Image crosses = size.Map(pixel => Math.Abs(Crossing(pixel)) > LeastCrossing / 2 ? 1 : 0);
        Vector2 Step(int x, int y)
        {
            int pixel = y * size.Width + x;
            static Vector2 Turned(Vector2 normal) => new(normal.Y, -normal.X);
            Vector2 sum =
                one.Distances.Samples[pixel] * Turned(other.Normals.Xy[pixel])
                - other.Distances.Samples[pixel] * Turned(one.Normals.Xy[pixel]);
            return crosses.Samples[pixel] > 0 ? sum / Crossing(pixel) : default;
        }

        return new(
            Flow.Of(size, Step).Spread(crosses),
            size.Map(pixel => crosses.Samples[pixel] * Math.Min(one.Trust.Samples[pixel], other.Trust.Samples[pixel]))
        );
    }
}
