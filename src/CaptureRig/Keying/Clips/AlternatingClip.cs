using CaptureRig.Imaging;
using CaptureRig.Keying.Screens;

namespace CaptureRig.Keying.Clips;

/// <summary>
/// A subject that moves before two backings in turn. Each frame's neighbours are brought onto it by optical flow and
/// triangulated with it; where they do not fit, the screen keyer's answer stands.
/// </summary>
internal sealed class AlternatingClip(Reel reel, PullOptions options, Action<string> warn)
{
    /// <summary>Of white: backings that are nearer cannot be triangulated.</summary>
    private const float LeastApart = 0.15f;

    /// <summary>Of white: what the backings cannot explain, when the flow has half failed.</summary>
    private const float Misfit = 0.03f;

    /// <summary>Noise leaves an alpha this near to either end.</summary>
    private const float Haze = 0.02f;

    private readonly Dictionary<int, Vector3> backings = [];
    private bool hasWarned;

    public Image Cutout(int frame)
    {
        Image photo = reel.Light(frame).ToRgb();
        Vector3 backing = BackingOf(frame);
        int[] neighbours =
        [
            .. new[] { frame - 1, frame + 1 }.Where(other =>
                other >= 0 && other < reel.Count && Vector3.Distance(BackingOf(other), backing) > LeastApart
            ),
        ];
        if (neighbours.Length == 0)
            throw new CaptureRigException(
                $"{reel.Path}: {reel.NameOf(frame)} has no neighbour with another backing. Film with the backing changing on every frame, or leave out `Alternating`."
            );
        Image? keyed = Keyed(photo, frame);
        (Image Alpha, Image Misfit)[] pairs = [.. neighbours.Select(other => Triangulate(photo, backing, other))];
        Vector4 Blend(int x, int y)
        {
            int pixel = y * photo.Width + x;
            var (sum, total) = (0f, 1e-9f);
            foreach (var (alpha, misfit) in pairs)
            {
                float trust = 1 / (1 + MathF.Pow(misfit.Samples[pixel] / Misfit, 4));
                sum += trust * alpha.Samples[pixel];
                total += trust;
            }
            float measured = Math.Clamp((sum / total - Haze) / (1 - 2 * Haze), 0, 1);
            Vector4 triangulated =
                measured > 0 ? new((photo.Colour(pixel) - (1 - measured) * backing).Positive(), measured) : default;
            return Vector4.Lerp(keyed?.Premultiplied(x, y) ?? triangulated, triangulated, Math.Min(1, 2 * total));
        }

        return Keyer.Finish(Image.FromRgba(photo.Width, photo.Height, Blend), reel.Light(frame), options);
    }

    /// <summary>Null where the subject is too like its backing for the screen keyer, which triangulation does not mind.</summary>
    private Image? Keyed(Image photo, int frame)
    {
        try
        {
            return Keyer.Pull(photo, options with { Spill = 0 });
        }
        catch (CaptureRigException refusal)
        {
            if (!hasWarned)
                warn(
                    $"{reel.Path}: {reel.NameOf(frame)}, and any frame like it, is only triangulated, so fast motion may tear. The screen keyer said: {refusal.Message}"
                );
            hasWarned = true;
            return null;
        }
    }

    private Vector3 BackingOf(int frame) =>
        backings.TryGetValue(frame, out Vector3 known)
            ? known
            : backings[frame] = Screen.Find(reel.Light(frame).ToRgb()).Colour;

    private (Image Alpha, Image Misfit) Triangulate(Image photo, Vector3 backing, int other)
    {
        Image neighbour = reel.Light(other).ToRgb();
        Vector3 change = backing - BackingOf(other);
        // Colour across the change of backing is the same in both frames, so flow can follow it.
        Vector3 Across(Vector3 colour) => colour - change * (Vector3.Dot(colour, change) / change.LengthSquared());
        Image Unchanged(Image picture) =>
            Image.FromColours(photo.Width, photo.Height, (x, y) => Across(picture.Colour(x, y)));
        Image Grey(Image unchanged) =>
            Image.FromValues(photo.Width, photo.Height, (x, y) =>
                Srgb.EncodeClipped(Vector3.Distance(unchanged.Colour(x, y), Across(backing)))
            );
        Image own = Unchanged(photo);
        Image followed = neighbour.Along(
            Flow.Between(Grey(own), Grey(Unchanged(neighbour))),
            OpenCvSharp.InterpolationFlags.Cubic
        );
        Image alpha = Image.FromValues(photo.Width, photo.Height, (x, y) =>
            1 - Vector3.Dot(photo.Colour(x, y) - followed.Colour(x, y), change) / change.LengthSquared()
        );
        return (alpha, Flow.Mismatch(own, Unchanged(followed), sigma: 1.5));
    }
}
