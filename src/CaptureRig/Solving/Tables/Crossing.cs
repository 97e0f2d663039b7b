using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Registration;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Tables;

/// <summary>
/// The object's outline where the stand is behind it. A pixel there is part object and part stand; giving it wholly to
/// either leaves steps, and a dark seam of stand. So each is unmixed, between the object just inside the outline and
/// the stand just outside it.
/// </summary>
/// <param name="Depth">How far each pixel lies inside the rough outline, in the pixels that it was found on. Outside, it is negative.</param>
/// <param name="Shares">How much of it the object covers.</param>
/// <param name="Contrast">How the object nearby differs from the stand behind it.</param>
internal sealed record Crossing(Image Depth, Image Shares, Appearances Contrast)
{
    /// <summary>Pixels: the edge of the object is blurred no further than this from the rough outline.</summary>
    public const float Reach = 2.5f;

    /// <summary>Pixels from the rough outline, beyond which a pixel is a fair sample of its side.</summary>
    private const float Sample = 2.2f;

    /// <summary>Pixels over which the rough outline's steps are smoothed, and samples averaged.</summary>
    private const float Smoothing = 1.2f;

    /// <summary>Pixels along the outline over which the shares are smoothed, each way.</summary>
    private const float AlongOutline = 4;

    /// <summary>The object is uneven, so a pixel that has come this far on the way to it is all object.</summary>
    private const float MostOfTheWay = 0.85f;

    /// <summary>A reflection varies by this share of itself towards the object, where it cannot be sampled.</summary>
    private const float UnevenLayer = 0.6f;

    /// <summary>Of white: what the table may differ by from what its neighbours lead one to expect.</summary>
    private const float LeastDoubt = 0.003f;

    /// <summary>And this share of its contrast nearby, since its own edges are never placed exactly.</summary>
    private const float Slip = 0.1f;

    /// <param name="scene">The shot.</param>
    /// <param name="bare">The table without the object, on the same grid.</param>
    /// <param name="cover">Above zero where the table is.</param>
    /// <param name="isObject">Roughly whether a pixel is, given its index.</param>
    /// <param name="scale">The grid's pixels along the side of one that the rough outline was found on.</param>
    public static Crossing Find(Scene scene, Appearances bare, Image cover, Func<int, bool> isObject, float scale)
    {
        Grid grid = scene.Grid;
        Image Map(Func<int, float> value) =>
            Image.FromValues(grid.Width, grid.Height, (x, y) => value(grid.IndexOf(x, y)));
        Image inside = Map(pixel => isObject(pixel) ? 1 : 0).DepthAbove(0);
        Image outside = Map(pixel => isObject(pixel) ? 0 : 1).DepthAbove(0);
        float Signed(int pixel) => isObject(pixel) ? inside.Samples[pixel] - 0.5f : 0.5f - outside.Samples[pixel];
        Image depth = Map(pixel => Math.Clamp(Signed(pixel) / scale, -2 * Reach, 2 * Reach)).Blur(Smoothing * scale);

        Appearances Each(Func<int, Appearance> at) => Appearances.Of(grid.Width, grid.Height, at);
        Appearance Shot(int pixel) => new(scene.Transmittance(pixel), scene.Foreground(pixel));
        Image ofObject = Map(pixel => depth.Samples[pixel] > Sample ? 1 : 0);
        Image ofStand = Map(pixel => depth.Samples[pixel] < -Sample && cover.Samples[pixel] > 0 ? 1 : 0);
        Appearances change = Each(pixel => Shot(pixel) - bare[pixel]).From(ofStand, Smoothing * scale);
        Appearances stand = Each(pixel => bare[pixel] + change[pixel]);
        Appearances body = Each(Shot).From(ofObject, Smoothing * scale);
        Appearances contrast = Each(pixel => body[pixel] - stand[pixel]);

        Image ownEdges = Map(pixel => bare[pixel].Length())
            .Morph(OpenCvSharp.MorphTypes.Gradient, (int)MathF.Ceiling(scale));

        // At the stand's own edges little can be told, so there the outline is carried across from both sides.
        Vector3 WeightedShare(int x, int y)
        {
            int pixel = grid.IndexOf(x, y);
            float doubt = LeastDoubt + scene.NoiseAt(pixel, 1) / 2 + Slip * ownEdges.Samples[pixel];
            float departure = (Shot(pixel) - stand[pixel]).Length();
            float share = ShareOf(
                depth.Samples[pixel],
                departure,
                contrast[pixel].Length(),
                doubt + UnevenLayer * change[pixel].Length()
            );
            return new Vector3(share, 1, 0) / (doubt * doubt);
        }

        var outline = Grain.Of(depth, AlongOutline * scale, pixel => Math.Abs(depth.Samples[pixel]) < Reach);
        Image sums = outline.Smooth(Image.FromColours(grid.Width, grid.Height, WeightedShare));
        return new(depth, Map(pixel => Snapped(sums.Rgb[pixel].X / sums.Rgb[pixel].Y, depth.Samples[pixel])), contrast);
    }

    private static float ShareByPlace(float depth)
    {
        const float RoughlyInside = 0.5f;
        return Ease.Between(RoughlyInside - 1, RoughlyInside + 1, depth);
    }

    /// <summary>By how far the pixel is on the way from the stand to the object; where the two look alike, by its place.</summary>
    private static float ShareOf(float depth, float departure, float contrast, float tolerance)
    {
        float byLook = (departure - tolerance / 2) / Math.Max(MostOfTheWay * contrast - tolerance / 2, tolerance);
        float byPlace = ShareByPlace(depth);
        float share = float.Lerp(byPlace, Math.Clamp(byLook, 0, 1), Ease.Between(tolerance, 3 * tolerance, contrast));
        return Snapped(share, depth);
    }

    /// <summary>The rough outline lies on the outer half of the edge, and is good to about a pixel.</summary>
    private static float Snapped(float share, float depth) =>
        Math.Clamp(share, Ease.Between(0.5f, Reach, depth), Ease.Between(-1, 0.8f, depth));
}
