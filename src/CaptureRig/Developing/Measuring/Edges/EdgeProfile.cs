using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Developing.Measuring.Edges;

/// <summary>A mean code at a distance from an edge, in photograph pixels towards the brighter side.</summary>
internal readonly record struct EdgePoint(float Distance, float Code, int Pixels);

/// <summary>
/// The encoded brightness across the edge between two greys of the margin, pooled over all such edges.
/// </summary>
/// <param name="Points">From the dark side to the bright one.</param>
/// <param name="DarkGrey">The monitor's code on the dark side, from 0 to 1.</param>
/// <param name="BrightGrey">Likewise.</param>
internal sealed record EdgeProfile(EdgePoint[] Points, float DarkGrey, float BrightGrey)
{
    /// <summary>Photograph pixels. An edge's slant samples it more finely than the pixels do.</summary>
    private const float BinWidth = 0.5f;

    /// <summary>Photograph pixels from the edge. No camera's halo is wider.</summary>
    private const float LongestReach = 24;

    /// <summary>Shares of a patch's side that keep clear of its other edges.</summary>
    private const float ReachShare = 0.38f,
        HalfLengthShare = 0.28f;

    /// <summary>Fewer bins cannot show both a halo and the level beyond it.</summary>
    private const int FewestPoints = 12;

    public float Reach => Math.Min(-Points[0].Distance, Points[^1].Distance);

    private bool IsWhole => Points.Length >= FewestPoints && Reach > 0 && BrightCode > DarkCode;

    public float DarkCode => LevelOf(Points.Where(point => point.Distance < -0.7f * Reach));

    public float BrightCode => LevelOf(Points.Where(point => point.Distance > 0.7f * Reach));

    public float Height => BrightCode - DarkCode;

    /// <summary>About how far it is from a tenth of the way up to nine tenths.</summary>
    public float RiseLength => BinWidth * Between(0, 1).Count(point => point.Code is > 0.1f and < 0.9f);

    /// <summary>The most that its code falls again on the way up. Behind a lens alone it only rises.</summary>
    public float Fall
    {
        get
        {
            float highest = float.MinValue;
            float fall = 0;
            foreach (EdgePoint point in Points.Where(point => Math.Abs(point.Distance) < Reach / 2))
            {
                highest = Math.Max(highest, point.Code);
                fall = Math.Max(fall, highest - point.Code);
            }
            return fall;
        }
    }

    public static List<EdgeProfile> Read(Photograph photo, Margin margin, View view)
    {
        var edges = StripLevels.Read(photo, margin, view).SelectMany(levels => EdgesOf(margin.Strips[levels.Index]));
        return
        [
            .. edges
                .GroupBy(edge => (edge.Dark.Pattern, edge.Bright.Pattern))
                .Select(alike => Pool([.. alike.Select(edge => Of(photo, view.Warp, edge))]))
                .Where(profile => profile.IsWhole),
        ];
    }

    private static EdgeProfile Of(Photograph photo, Warp warp, Edge edge) =>
        new(
            [.. Sample(photo, warp, edge).OrderBy(pixel => pixel.Distance)],
            GreyOf(edge.Dark)!.Value / 255f,
            GreyOf(edge.Bright)!.Value / 255f
        );

    private static float LevelOf(IEnumerable<EdgePoint> points) => points.Select(point => point.Code).Median();

    private static IEnumerable<Edge> EdgesOf(PatchStrip strip) =>
        from dark in strip.Patches
        from bright in strip.Patches
        where GreyOf(dark) < GreyOf(bright)
        where Vector2.Distance(dark.Box.Centre, bright.Box.Centre) == dark.Box.Width
        select new Edge(dark, bright);

    private static int? GreyOf(Patch patch) =>
        patch.Pattern is Solid { Colour.IsGrey: true } solid ? solid.Colour.R : null;

    private static IEnumerable<EdgePoint> Sample(Photograph photo, Warp warp, Edge edge)
    {
        Vector2 middle = (edge.Dark.Box.Centre + edge.Bright.Box.Centre) / 2;
        Vector2 step = edge.Bright.Box.Centre - edge.Dark.Box.Centre;
        Vector2 side = new Vector2(-step.Y, step.X) * HalfLengthShare;
        Vector2 origin = warp.ToPhoto(middle);
        Vector2 along = (warp.ToPhoto(middle + side) - warp.ToPhoto(middle - side)) / 2;
        Vector2 towardsBright = warp.ToPhoto(edge.Bright.Box.Centre) - warp.ToPhoto(edge.Dark.Box.Centre);
        Vector2 normal = Vector2.Normalize(new(-along.Y, along.X));
        normal *= MathF.Sign(Vector2.Dot(normal, towardsBright));
        float reach = Math.Min(LongestReach, ReachShare * Vector2.Dot(normal, towardsBright));
        Box bounds = warp.Bounds(middle, new(edge.Dark.Box.Width / 2f)) ?? default;
        for (int y = bounds.Y; y < bounds.Bottom; y++)
        {
            for (int x = bounds.X; x < bounds.Right; x++)
            {
                Vector2 offset = new Vector2(x, y) - origin;
                float distance = Vector2.Dot(offset, normal);
                if (Math.Abs(distance) < reach && Math.Abs(Vector2.Dot(offset, along)) < along.LengthSquared())
                    yield return new(distance, photo.CodeAt(x, y).Mean(), 1);
            }
        }
    }

    /// <summary>Vignetting gives each edge its own two levels, so each is first brought to the usual ones.</summary>
    private static EdgeProfile Pool(List<EdgeProfile> alike)
    {
        List<EdgeProfile> edges = alike.FindAll(edge => edge.IsWhole);
        float dark = edges.Select(edge => edge.DarkCode).Median();
        float bright = edges.Select(edge => edge.BrightCode).Median();
        var bins = edges
            .SelectMany(edge => edge.Between(dark, bright))
            .GroupBy(pixel => (int)MathF.Floor(pixel.Distance / BinWidth));
        var points = bins.Select(bin => new EdgePoint(
            bin.Average(p => p.Distance),
            bin.Average(p => p.Code),
            bin.Count()
        ));
        return alike[0] with { Points = [.. points.OrderBy(point => point.Distance)] };
    }

    private IEnumerable<EdgePoint> Between(float dark, float bright)
    {
        float own = DarkCode;
        float scale = (bright - dark) / (BrightCode - own);
        return Points.Select(point => point with { Code = dark + (point.Code - own) * scale });
    }

    private sealed record Edge(Patch Dark, Patch Bright);
}
