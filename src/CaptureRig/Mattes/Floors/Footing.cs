using CaptureRig.Imaging;

namespace CaptureRig.Mattes.Floors;

/// <summary>One thing that stands on the floor, with all that is above it.</summary>
/// <param name="Bounds">Its pixels.</param>
/// <param name="Level">The row in which the middle of its foot meets the floor.</param>
internal readonly record struct Footing(Box Bounds, float Level)
{
    /// <summary>A round foot is seen from a little above: its front lies this share of its width below its middle.</summary>
    private const float Tilt = 0.035f;

    /// <summary>The foot is what comes within this share of the thing's width of its lowest point.</summary>
    private const float FootShare = 0.06f;

    /// <summary>Pixels. Anything smaller is a speck.</summary>
    private const int SmallestSide = 6;

    /// <summary>What its shadow's lengths are shares of.</summary>
    public float Size => Math.Min(Bounds.Width, Bounds.Height);

    /// <summary>From left to right. Columns without any object part one from the next.</summary>
    public static IEnumerable<Footing> In(Image substance)
    {
        Box?[] columns = [.. Enumerable.Range(0, substance.Width).Select(x => Extent(substance, x))];
        for (int x = 0; x < columns.Length; x++)
        {
            Box[] run = [.. columns.Skip(x).TakeWhile(column => column is not null).OfType<Box>()];
            x += run.Length;
            if (run.Aggregate((Box?)null, (all, column) => Box.Union(all, column)) is not { } bounds)
                continue;
            int footWidth = run.Count(column => column.Bottom >= bounds.Bottom - FootShare * bounds.Width);
            if (Math.Min(bounds.Width, bounds.Height) >= SmallestSide)
                yield return new(bounds, bounds.Bottom - 1 - Tilt * footWidth * footWidth / bounds.Width);
        }
    }

    private static Box? Extent(Image substance, int x)
    {
        int[] rows = [.. Enumerable.Range(0, substance.Height).Where(y => substance.Colour(x, y).X > 0)];
        return rows.Length > 0 ? new(x, rows[0], 1, rows[^1] - rows[0] + 1) : null;
    }
}
