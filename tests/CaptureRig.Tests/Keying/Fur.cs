using CaptureRig.Imaging;
using CaptureRig.Keying;

namespace CaptureRig.Tests.Keying;

/// <summary>A furry disc whose colour and alpha are known.</summary>
internal static class Fur
{
    public const int Side = 200;

    public static Image Make(Func<int, int, Vector3> colour, Vector2 shift = default) =>
        Image.FromRgba(Side, Side, (x, y) =>
        {
            Vector2 at = new Vector2(x - 100, y - 100) - shift;
            return new Vector4(colour(x, y), 1)
                * Math.Clamp((58 + 7 * MathF.Sin(23 * MathF.Atan2(at.Y, at.X)) - at.Length()) / 9 + 0.5f, 0, 1);
        });

    /// <summary>Photographed before a backing, with a little noise.</summary>
    public static Image Over(Image subject, Func<int, int, Vector3> backing, float gain = 1, int seed = 1)
    {
        Image photo = Image.FromColours(subject.Width, subject.Height, (x, y) =>
            gain * (subject.Colour(x, y) + (1 - subject.Premultiplied(x, y).W) * backing(x, y))
        );
        var random = new Random(seed);
        foreach (ref float sample in photo.Data)
            sample += 0.008f * MathF.Sqrt(sample) * (random.NextSingle() - random.NextSingle());
        return photo;
    }

    /// <summary>A coat with a pattern that moves with it.</summary>
    public static Image Moved(Vector2 shift, Vector3 colour) =>
        Make(
            (x, y) =>
                colour
                * (
                    0.8f
                    + 0.2f
                        * MathF.Sin((x - shift.X) / 3)
                        * MathF.Sin((y - shift.Y) / 4.3f + MathF.Sin((x - shift.X) / 11))
                ),
            shift
        );

    public static Trimap Trimap(Image subject) =>
        CaptureRig.Keying.Trimap.From(subject.Width, subject.Height, "trimap", i =>
            (
                new Vector2(i % subject.Width, i / subject.Width) * Side / subject.Width - new Vector2(100)
            ).Length() switch
            {
                < 43 => Region.Foreground,
                > 73 => Region.Background,
                _ => Region.Unknown,
            }
        );

    public static double AlphaError(Image truth, Image cutout) =>
        Mixed(truth).Average(i => Math.Abs(truth.Alpha(i) - cutout.Alpha(i)));

    public static double ColourError(Image truth, Image cutout) =>
        Mixed(truth).Average(i => Vector3.Abs(truth.Colour(i) - cutout.Colour(i)).Mean());

    private static IEnumerable<int> Mixed(Image truth) =>
        Enumerable.Range(0, truth.Area).Where(i => truth.Alpha(i) is > 0 and < 1);
}
