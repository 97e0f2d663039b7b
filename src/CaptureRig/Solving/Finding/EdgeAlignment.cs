using CaptureRig.Imaging;
using OpenCvSharp;

namespace CaptureRig.Solving.Finding;

/// <summary>
/// Lines a differently lit picture up with a shot. Lighting changes an edge's contrast and sign, but not its place or
/// direction, so only those are compared.
/// </summary>
internal static class EdgeAlignment
{
    /// <summary>A slope, in sRGB codes of 0 to 1 for each pixel, from which an edge counts in full.</summary>
    private const float FullSlope = 0.02f;

    /// <summary>Where the picture shows the object, less where the shot does; and how alike they are, up to 1.</summary>
    /// <param name="scene">The shot.</param>
    /// <param name="picture">On its grid.</param>
    /// <param name="reach">The largest shift to try, in pixels.</param>
    public static (Vector2 Shift, float Agreement) Find(Scene scene, Image picture, int reach)
    {
        Image near = NearObject(scene);
        Image own = Directions(scene.Solids.Own);
        Image through = Directions(scene.Solids.Slope);
        Image shot = own.Like();
        for (int pixel = 0; pixel < shot.Area; pixel++)
            shot.Xy[pixel] = (own.Xy[pixel] + through.Xy[pixel] / 2) * near.Samples[pixel];
        Image seen = Directions(picture);
        for (int pixel = 0; pixel < seen.Area; pixel++)
            seen.Xy[pixel] *=
                scene.SeesBackdrop(pixel) && scene.Grid.DepthOf(PlaceOf(pixel, seen)) > 2 * scene.Edge ? 1 : 0;

        Image scores = Correlate(seen, shot, reach);
        int best = Array.IndexOf(scores.Samples, scores.Samples.Max());
        Vector2 peak = PlaceOf(best, scores);
        Vector2 shift = peak - new Vector2(reach);
        return (shift + Between(scores, peak), Agreement(shot, seen, near, shift));
    }

    private static Vector2 PlaceOf(int pixel, Image image) => new(pixel % image.Width, pixel / image.Width);

    private static Image NearObject(Scene scene)
    {
        var near = new Image(scene.Grid.Width, scene.Grid.Height, 1);
        foreach (int pixel in scene.Mask.Pixels.Where(scene.SeesBackdrop))
            near.Samples[pixel] = 1;
        return near.Through(near, (from, to) => Cv2.Dilate(from, to, null, iterations: 2));
    }

    /// <summary>Each pixel's edge as a vector at twice its angle, so that its sign drops out, of length up to 1.</summary>
    private static Image Directions(Image light)
    {
        Image codes = light.Encoded().ToGrey().Blur(1);
        Image directions = codes.Like(2);
        for (int pixel = codes.Width; pixel < codes.Area - codes.Width; pixel++)
        {
            float x = (codes.Samples[pixel + 1] - codes.Samples[pixel - 1]) / 2;
            float y = (codes.Samples[pixel + codes.Width] - codes.Samples[pixel - codes.Width]) / 2;
            directions.Xy[pixel] = new Vector2(x * x - y * y, 2 * x * y) / (x * x + y * y + FullSlope * FullSlope);
        }
        return directions;
    }

    private static Image Correlate(Image seen, Image shot, int reach) =>
        seen.Through(new(2 * reach + 1, 2 * reach + 1, 1), (from, to) =>
        {
            using Mat padded = from.CopyMakeBorder(reach, reach, reach, reach, BorderTypes.Constant);
            shot.Through(shot, (pattern, _) => Cv2.MatchTemplate(padded, pattern, to, TemplateMatchModes.CCorr));
        });

    /// <summary>The top of a parabola through the peak, along each axis.</summary>
    private static Vector2 Between(Image scores, Vector2 peak)
    {
        float Along(Vector2 axis)
        {
            float before = scores.Bilinear(peak - axis).X;
            float after = scores.Bilinear(peak + axis).X;
            float bend = 2 * scores.Bilinear(peak).X - before - after;
            return bend > 0 ? (after - before) / (2 * bend) : 0;
        }

        return new(Along(Vector2.UnitX), Along(Vector2.UnitY));
    }

    /// <summary>The correlation over the object.</summary>
    private static float Agreement(Image shot, Image seen, Image near, Vector2 shift)
    {
        const float Tiny = 1e-6f;
        double shared = 0;
        double ofShot = 0;
        double ofSeen = 0;
        for (int pixel = 0; pixel < shot.Area; pixel++)
        {
            Vector2 edge = seen.Bilinear(PlaceOf(pixel, shot) + shift).AsVector2();
            shared += Vector2.Dot(edge, shot.Xy[pixel]);
            ofShot += shot.Xy[pixel].LengthSquared();
            ofSeen += edge.LengthSquared() * near.Samples[pixel];
        }
        return (float)(shared / Math.Sqrt(ofShot * ofSeen + Tiny));
    }
}
