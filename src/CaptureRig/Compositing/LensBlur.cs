using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Compositing;

/// <summary>
/// Motion blur and depth of field after the render (Bridson 2011, section 1.6). Each is the mean of many views, one for
/// each moment of the shutter or point of the aperture. Each is a <see cref="ShiftedView"/>, so neither side of an
/// edge bleeds where it should not.
/// </summary>
internal static class LensBlur
{
    /// <summary>Pixels. Past this, the views would show one by one.</summary>
    public const int Widest = 256;

    private const int MostViews = 256;

    /// <param name="picture">Premultiplied.</param>
    /// <param name="velocity">Pixels moved in a frame, right and down, in its first two channels.</param>
    /// <param name="shutter">The share of a frame for which it is open, around the picture's own moment.</param>
    /// <param name="depth">Without one, what is faster is nearer.</param>
    public static Image OfMotion(Image picture, Image velocity, float shutter, Image? depth)
    {
        picture.RequireSameSize(velocity, "The velocity", "the picture");
        picture.RequireSameSize(depth ?? picture, "The depth", "the picture");
        Vector2[] paths =
        [
            .. Enumerable.Range(0, picture.Area).Select(pixel => velocity.Colour(pixel).AsVector2() * shutter),
        ];
        int views = ViewsFor(2 * Checked(paths.Max(path => path.Length()), "Lower the shutter"));
        return Mean(
            picture,
            pixel => depth?.Colour(pixel).X ?? -paths[pixel].Length(),
            views,
            view =>
            {
                float moment = (view + 0.5f) / views - 0.5f;
                return pixel => paths[pixel] * moment;
            }
        );
    }

    /// <param name="picture">Premultiplied.</param>
    /// <param name="depth">Distances from the camera.</param>
    /// <param name="focus">The distance that is sharp.</param>
    /// <param name="aperture">Pixels: the radius to which a point at infinity is blurred.</param>
    public static Image OfFocus(Image picture, Image depth, float focus, float aperture)
    {
        const float GoldenAngle = 2.3999632f;
        picture.RequireSameSize(depth, "The depth", "the picture");
        // Renderers give 0 where there is nothing.
        float Distance(int pixel) => depth.Colour(pixel).X > 0 ? depth.Colour(pixel).X : float.MaxValue;
        float[] radii =
        [
            .. Enumerable.Range(0, picture.Area).Select(pixel => aperture * (1 - focus / Distance(pixel))),
        ];
        float widest = Checked(2 * radii.Max(Math.Abs), "Lower the aperture, or focus nearer");
        int views = ViewsFor(2 * widest * widest);
        return Mean(picture, Distance, views, view =>
        {
            Vector2 point =
                new Vector2(MathF.Cos(view * GoldenAngle), MathF.Sin(view * GoldenAngle))
                * MathF.Sqrt((view + 0.5f) / views);
            return pixel => point * radii[pixel];
        });
    }

    private static int ViewsFor(float wanted) => (int)Math.Clamp(MathF.Ceiling(wanted), 1, MostViews);

    private static float Checked(float width, string wayOut) =>
        width <= Widest
            ? width
            : throw new CaptureRigException(
                $"The blur would be {width:0} pixels wide, past the limit of {Widest}. {wayOut}."
            );

    private static Image Mean(Image picture, Func<int, float> depthOf, int views, Func<int, Func<int, Vector2>> shiftIn)
    {
        float[] depths =
        [
            .. Enumerable
                .Range(0, picture.Area)
                .Select(pixel => picture.Alpha(pixel) > 0 ? depthOf(pixel) : float.MaxValue),
        ];
        Image source = picture.ToRgba();
        Image sum = source.Like();
        Cores.For(views, view =>
        {
            int[] seen = ShiftedView.Of(picture.Width, depths, shiftIn(view));
            lock (sum)
            {
                for (int pixel = 0; pixel < seen.Length; pixel++)
                    sum.Rgba[pixel] += source.Rgba[seen[pixel]] / views;
            }
        });
        return (picture.Channels < 4 ? sum.ToRgb() : sum).MadeFrom(picture);
    }
}
