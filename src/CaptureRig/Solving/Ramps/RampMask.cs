using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Solving.Ramps;

/// <summary>Where a photograph of the ramp departs from the empty stage: the objects, each with its number.</summary>
/// <param name="Objects">For each pixel, its object's number; 0 if it is clear.</param>
/// <param name="Depth">Each pixel's distance from the nearest clear one.</param>
/// <param name="Noise">Of one pixel's hue, as a share of white.</param>
/// <param name="IsRippled">Whether the clear backdrop is so uneven that it hides glass.</param>
internal sealed record RampMask(int[] Objects, Image Depth, float Noise, bool IsRippled)
{
    /// <summary>Of white: the least change of brightness and of hue that mean an object, however low the noise.</summary>
    private const float LeastDimming = 0.03f,
        LeastHue = 0.03f;

    /// <summary>Times the clear backdrop's median departure, which is noise.</summary>
    private const float Clearly = 7;

    /// <summary>Backdrop pixels: the smallest object, and the widest gap that is closed.</summary>
    private const int FewestPixels = 40,
        WidestGap = 5;

    /// <summary>Times the smallest object: the largest hole that is filled.</summary>
    private const int HoleShare = 10;

    /// <summary>Of white: the least change of hue that could be told, past which glass goes unseen.</summary>
    private const float MostRipple = 0.08f;

    public static RampMask Find(RampStage stage, Image light)
    {
        Image excess = Image.FromColours(light.Width, light.Height, (x, y) =>
            light.Colour(x, y) - stage.Empty.Colour(x, y)
        );
        int[] sample = [.. Statistics.Spread(light.Area, 4000).Where(pixel => stage.Judged.Samples[pixel] > 0)];
        // The lower quartile, doubled, since the object may cover half of them.
        float Usual(Func<int, float> departure) => 2 * sample.Select(departure).Quantile(0.25);
        float noise = Usual(pixel => Hue(excess.Rgb[pixel]));
        excess = excess.Blur(1);
        float mostDimming = Math.Max(LeastDimming, Clearly * Usual(pixel => Dimming(excess.Rgb[pixel])));
        float mostHue = Math.Max(LeastHue, Clearly * Usual(pixel => Hue(excess.Rgb[pixel])));
        using var touched = new Mat(light.Height, light.Width, MatType.CV_8UC1);
        Cores.Rows(light.Height, y =>
        {
            Span<byte> marks = touched.AsSpan<byte>(light.Area);
            Span<Vector3> changes = excess.Rgb;
            for (int pixel = y * light.Width; pixel < (y + 1) * light.Width; pixel++)
                marks[pixel] = (byte)(
                    stage.Judged.Samples[pixel] > 0
                    && (Dimming(changes[pixel]) > mostDimming || Hue(changes[pixel]) > mostHue)
                        ? 1
                        : 0
                );
        });
        int[] objects = Label(touched, (int)(FewestPixels * stage.Grid.Scale.X * stage.Grid.Scale.Y));
        Image depth = light.Like(1);
        depth.Through(depth, (_, to) =>
            Cv2.DistanceTransform(touched, to, DistanceTypes.L2, DistanceTransformMasks.Mask5)
        );
        return new(objects, depth, noise, IsRippled: mostHue > MostRipple);
    }

    private static float Dimming(Vector3 excess) => Math.Abs(Vector3.Dot(excess, RampReader.Normal));

    private static float Hue(Vector3 excess) => new Vector2(excess.X - excess.Y, excess.Z - excess.Y).Length() / 2;

    private static int[] Label(Mat touched, int smallest)
    {
        using Mat disc = Cv2.GetStructuringElement(MorphShapes.Ellipse, new(WidestGap, WidestGap));
        Cv2.MorphologyEx(touched, touched, MorphTypes.Close, disc);
        // Glass that looks straight through, under a reflection that makes up its loss, leaves a small hole.
        using Mat clear = touched.Equals(0);
        using var holes = new Islands(clear);
        holes.Paint(touched, 1, hole => holes.Area(hole) < HoleShare * smallest);
        using var islands = new Islands(touched);
        return islands.Numbers(island => islands.Area(island) >= smallest);
    }
}
