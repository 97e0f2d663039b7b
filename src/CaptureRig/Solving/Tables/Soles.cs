using CaptureRig.Imaging;

namespace CaptureRig.Solving.Tables;

/// <summary>
/// A glass foot's rim shows the table through it, and so in places has no edge. But the underside of a foot bulges
/// outwards, so a shallow dent in it is filled. A deep one is the gap between two feet.
/// </summary>
internal static class Soles
{
    private const float DeepestDent = 3.5f;

    /// <param name="objects">1 on them.</param>
    /// <param name="shot">The shot that they were found in.</param>
    public static Image Mended(Image objects, TableShot shot)
    {
        Image mended = objects.Clone();
        using var islands = Islands.Of(shot.Map(pixel => shot.Covers(pixel) ? objects.Samples[pixel] : 0));
        foreach (int island in islands.All)
        {
            Vector2[] sole =
            [
                .. from pixel in islands.Pixels(island)
                group pixel / shot.Width by pixel % shot.Width into column
                orderby column.Key
                select new Vector2(column.Key, column.Max()),
            ];
            List<int> corners = Hull(sole);
            foreach (var (from, to) in corners.Zip(corners.Skip(1)))
                Fill(sole[from..(to + 1)], mended);
        }
        return mended;
    }

    /// <summary>The points that a string would touch if it were drawn tight under them (Andrew's monotone chain).</summary>
    private static List<int> Hull(Vector2[] points)
    {
        List<int> hull = [];
        for (int n = 0; n < points.Length; n++)
        {
            while (
                hull is [.., var before, var last]
                && Vector2.Cross(points[last] - points[before], points[n] - points[last]) >= 0
            )
                hull.RemoveAt(hull.Count - 1);
            hull.Add(n);
        }
        return hull;
    }

    private static void Fill(Vector2[] dent, Image objects)
    {
        float Chord(int n) => float.Lerp(dent[0].Y, dent[^1].Y, n / (dent.Length - 1f));
        if (Enumerable.Range(0, dent.Length).Any(n => Chord(n) - dent[n].Y > DeepestDent))
            return;
        for (int n = 0; n < dent.Length; n++)
        {
            for (int y = (int)dent[n].Y; y < Chord(n) + 0.3f; y++)
                objects.Samples[y * objects.Width + (int)dent[n].X] = 1;
        }
    }
}
