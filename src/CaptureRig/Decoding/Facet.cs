using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Decoding;

/// <summary>A small piece of a surface, over which the source changes evenly.</summary>
/// <param name="Centre">A place in the photograph.</param>
/// <param name="Source">Its source.</param>
/// <param name="Across">The change in the source from one pixel to the next on the right.</param>
/// <param name="Down">And to the next below.</param>
internal sealed record Facet(Vector2 Centre, Vector2 Source, Vector2 Across, Vector2 Down)
{
    /// <summary>The share of a block's pixels that must lie on its facet.</summary>
    private const float MostAgree = 0.7f;

    /// <summary>How many facets it has been handed through since one that was fitted to its own pixels.</summary>
    public int Generation { get; init; }

    /// <summary>The facet that most of a block's sources are within a distance of, or null if there is none.</summary>
    public static Facet? Fit(Image sources, Box block, float within)
    {
        List<Vector2> places = [.. block.Pixels()];
        Vector2 SourceAt(Vector2 place) => sources.Xy[(int)place.Y * sources.Width + (int)place.X];
        Vector2 Slope(Vector2 step) =>
            Median(
                places
                    .Where(place => block.Contains(place + step))
                    .Select(place => SourceAt(place + step) - SourceAt(place))
            ) / step.Length();
        var slopes = new Facet(
            block.Centre,
            default,
            Slope(new(Math.Max(1, block.Width / 2), 0)),
            Slope(new(0, Math.Max(1, block.Height / 2)))
        );
        Facet facet = slopes with { Source = Median(places.Select(place => SourceAt(place) - slopes.At(place))) };
        // Pixels that nothing lights all decode alike, which is no surface.
        bool varies = facet.Across != default && facet.Down != default;
        return
            varies
            && places.Count(place => Vector2.Distance(SourceAt(place), facet.At(place)) < within)
                >= MostAgree * places.Count
            ? facet
            : null;
    }

    /// <summary>The mean of facets of one surface, carried to another centre.</summary>
    public static Facet Blend(IReadOnlyList<Facet> facets, Vector2 centre)
    {
        Vector2 Mean(Func<Facet, Vector2> part) => facets.Select(part).Aggregate(Vector2.Add) / facets.Count;
        return new(centre, Mean(facet => facet.At(centre)), Mean(facet => facet.Across), Mean(facet => facet.Down))
        {
            Generation = facets.Min(facet => facet.Generation) + 1,
        };
    }

    public Vector2 At(Vector2 place) => Source + (place.X - Centre.X) * Across + (place.Y - Centre.Y) * Down;

    private static Vector2 Median(IEnumerable<Vector2> values) =>
        values.Select(value => new Vector3(value, 0)).Median().AsVector2();
}
