using CaptureRig.Imaging;

namespace CaptureRig.Solving.Tables;

/// <summary>What is the table's and what is the object's, in a <see cref="TableView"/>.</summary>
/// <param name="Objects">1 on them.</param>
/// <param name="Bare">The table without them.</param>
/// <param name="Layer">Their shadows or reflections.</param>
/// <param name="Doubt">Why their outline may be wrong, and what helps; null if it is plain.</param>
internal sealed record Parting(Image Objects, BareTable Bare, Appearances Layer, string? Doubt)
{
    /// <summary>The share of an outline that may run unseen. A few pixels always do, where it meets the back edge.</summary>
    private const float MostUnseen = 0.2f;

    private const string Correct =
        "Look at the feet. If they are wrong, mark the object and the table with rough strokes (--strokes, or the console's brush)";

    public static Parting Of(TableShot shot)
    {
        var (table, edges) = Measure(shot);
        Outline outline = Outline.Find(shot, table, edges);
        Image objects = table.IsMirror
            ? ContactLine.WithoutImages(shot, table, outline.Inside)
            : Soles.Mended(outline.Inside, shot);
        BareTable bare = BareTable.Of(shot, known: outline.Inside, leastDepth: shot.LowestOf(objects) - BareTable.Rim);
        // A pattern that cannot be foreseen would pass for shadows.
        Appearances layer = edges.IsPatterned
            ? shot.Seen.Each(light => light.Like())
            : TableLayer.Of(shot, bare, objects);
        return new(objects, bare, layer, shot.Strokes is null ? DoubtOf(edges.IsPatterned, outline) : null);
    }

    /// <summary>
    /// A foot is wider than what rises from it, so the table is measured again once the feet are roughly known. On a
    /// pattern they cannot be.
    /// </summary>
    public static (BareTable Table, SharpEdges Edges) Measure(TableShot shot)
    {
        bool[] occupied = shot.Edge.Occupied(shot.Hidden);
        Image columns = shot.Map(pixel => occupied[pixel % shot.Width] ? 1 : 0);
        BareTable rough = BareTable.Of(shot, known: columns) with { IsRough = true };
        SharpEdges roughEdges = SharpEdges.Of(shot, rough);
        Image feet = roughEdges.IsPatterned ? columns : Outline.Find(shot, rough, roughEdges).Inside;
        BareTable table = BareTable.Of(shot, known: shot.Map(pixel => columns.Samples[pixel] + feet.Samples[pixel]));
        return (table, SharpEdges.Of(shot, table));
    }

    private static string? DoubtOf(bool isPatterned, Outline outline) =>
        isPatterned
            ? $"The table has a pattern, so the object's outline on it is in doubt, and its shadow is left out. {Correct}; "
                + "or calibrate with --stand, or stand the object on plain card."
        : outline.Unseen > MostUnseen
            ? $"The object looks much like the table where they meet, so its outline there is in doubt. {Correct}; "
                + "or stand the object on card of another shade."
        : null;
}
