using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Capture;

/// <summary>Where an object touches or passes the backdrop's edge. What lies beyond that is not in its matte.</summary>
internal static class Overhang
{
    /// <summary>Of an edge's length. A shorter touch is a speck.</summary>
    private const float LeastTouch = 0.006f;

    /// <summary>The share of the screen's white by which even the rim of a thin glass differs from it.</summary>
    private const float Visible = 0.14f;

    /// <summary>The share of the height that a table takes at most, if it is set up as advised.</summary>
    private const float UsualTable = 0.3f;

    /// <summary>Which edges are touched and what to do about it; null if none is.</summary>
    /// <param name="objects">1 on them, upright, and covering just the backdrop.</param>
    /// <param name="inset">Pixels at its edge that cannot be judged.</param>
    public static string? Advice(Image objects, int inset)
    {
        bool Touches(int length, Func<int, Vector2> place) =>
            Enumerable.Range(inset, length - 2 * inset).Count(n => objects.Bilinear(place(n)).X > 0.5f)
            > Math.Max(1, LeastTouch * length);
        (string Edge, bool IsTouched, string WayOut)[] edges =
        [
            (
                "top",
                Touches(objects.Width, x => new(x, inset)),
                "Lower the table or raise the monitor; for a taller object, give the backdrop the whole height, or turn the monitor upright."
            ),
            (
                "bottom",
                Touches(objects.Width, x => new(x, objects.Height - 1 - inset)),
                "Stand it on a wide box, so that its foot and a little of the box are before the patterns."
            ),
            ("left", Touches(objects.Height, y => new(inset, y)), "Move it to the right, or nearer to the screen."),
            (
                "right",
                Touches(objects.Height, y => new(objects.Width - 1 - inset, y)),
                "Move it to the left, or nearer to the screen."
            ),
        ];
        var touched = Array.FindAll(edges, edge => edge.IsTouched);
        if (touched.Length == 0)
            return null;
        var waysOut =
            edges[2].IsTouched && edges[3].IsTouched
                ? [.. touched[..^2].Select(edge => edge.WayOut), "Shoot fewer things at once, or use a wider screen."]
                : touched.Select(edge => edge.WayOut);
        string names = string.Join(" and ", touched.Select(edge => edge.Edge));
        return $"The object reaches the backdrop's {names} edge, and is cut off there. {string.Join(' ', waysOut)}";
    }

    /// <summary>The same from one small picture of the white backdrop. A table may run off its edges.</summary>
    public static string? AdviceBefore(Image white)
    {
        const int Inset = 3;
        Image hidden = HiddenIn(white.ToGrey().Trimmed(Inset));
        // A white table may be as bright as the screen, so only part of it need show.
        bool isWide = 3 * hidden.Samples[^hidden.Width..].Sum() > hidden.Width;
        BackEdge? edge = BackEdge.Find(hidden);
        if (!isWide && !(edge is not null && edge.IsLow(hidden) && edge.CarriesSomething(hidden)))
            return Advice(hidden, inset: 0);
        float table = Math.Min((1 - UsualTable) * hidden.Height, edge?.Rows.Min() - Inset ?? hidden.Height);
        return Advice(hidden.Map(pixel => pixel / hidden.Width < table ? hidden.Samples[pixel] : 0), inset: 0);
    }

    private static Image Trimmed(this Image image, int by) =>
        image.Crop(by, by, image.Width - 2 * by, image.Height - 2 * by);

    private static Image HiddenIn(Image white)
    {
        // Vignetting leaves more than this of the screen's usual white; and pixels across the gap between a glass's rims.
        const float Dimmest = 0.7f;
        const int Gap = 3;
        float usual = white.Samples.Quantile(0.7);
        var blocks = SmoothField.Blocks(
            white.Width,
            white.Height,
            pixel => white.Samples[pixel],
            pixel => white.Samples[pixel] > Dimmest * usual
        );
        Image screen = SmoothField.Tabulate(SmoothField.Fit(blocks, sigma: 0.01f * usual, suppleness: 1));
        bool IsOdd(int x, int y) =>
            Math.Abs(white.Colour(x, y).X / screen.Stretched(x, y, white.Width, white.Height).X - 1) > Visible;
        return Image
            .FromValues(white.Width, white.Height, (x, y) => IsOdd(x, y) ? 1 : 0)
            .Morph(MorphTypes.Close, Gap, MorphShapes.Rect);
    }
}
