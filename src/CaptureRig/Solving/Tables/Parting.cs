using CaptureRig.Imaging;

namespace CaptureRig.Solving.Tables;

/// <summary>What is the table's and what is the object's, in a <see cref="TableView"/>.</summary>
/// <param name="Objects">1 on them.</param>
/// <param name="Bare">The table without them.</param>
/// <param name="Layer">Their shadows or reflections.</param>
/// <param name="Doubt">Why their outline may be wrong, and what helps; null if it is plain.</param>
internal sealed record Parting(Image Objects, BareTable Bare, Appearances Layer, string? Doubt)
{
    /// <summary>A table's own edges of this share of its light hide an object's.</summary>
    private const float StrongGrain = 0.04f;

    /// <summary>The share of an outline that may run unseen. A few pixels always do, where it meets the back edge.</summary>
    private const float MostUnseen = 0.2f;

    private const string Correct =
        "Look at the feet. If they are wrong, mark the object and the table with rough strokes (--strokes, or the console's brush)";

    public static Parting Of(TableShot shot)
    {
        bool[] occupied = shot.Edge.Occupied(shot.Hidden);
        BareTable rough = BareTable.Of(shot, known: shot.Map(pixel => occupied[pixel % shot.Width] ? 1 : 0));
        SharpEdges edges = SharpEdges.Of(shot, rough);
        Outline outline = Outline.Find(shot, rough, edges);
        Image objects = rough.IsMirror ? ContactLine.WithoutImages(shot, rough, outline.Inside) : outline.Inside;
        float lowest = Enumerable.Range(0, objects.Area).Max(pixel => objects.Samples[pixel] * shot.DepthOf(pixel));
        BareTable bare = BareTable.Of(shot, known: outline.Inside, leastDepth: lowest - BareTable.Rim);
        // A pattern that cannot be foreseen would pass for shadows.
        bool isPatterned = edges.Grain > StrongGrain;
        Appearances layer = isPatterned ? shot.Seen.Each(light => light.Like()) : TableLayer.Of(shot, bare, objects);
        return new(objects, bare, layer, shot.Strokes is null ? DoubtOf(isPatterned, outline) : null);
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
