using System.Collections.Concurrent;
using CaptureRig.Numerics;
using CaptureRig.Rigs;

namespace CaptureRig.Mattes;

/// <summary>Is shown a row, which may be used for another once it returns.</summary>
internal delegate void RowVisit(int y, MatteRow row);

/// <summary>Fills an empty row with what becomes of another.</summary>
internal delegate void RowChange(int y, MatteRow from, MatteRow to);

/// <summary>
/// A matte that need not be in memory: its rows are read and changed as they are asked for. A matte of 24 megapixels
/// takes most of a gigabyte to hold, and a composite needs each of its rows only once.
/// </summary>
/// <param name="Width">In pixels.</param>
/// <param name="Height">Likewise.</param>
/// <param name="Reach">All is clear outside it; null if all is. It may be larger than <see cref="Bounds"/>.</param>
/// <param name="Read">Shows each wanted row of the reach, from several threads and in any order.</param>
internal sealed record MatteRows(int Width, int Height, Box? Reach, Action<Func<int, bool>, RowVisit> Read)
{
    public required IReadOnlyDictionary<string, string> Notes { get; init; }

    /// <summary>The largest axes that any footprint can have.</summary>
    public required Footprint Widest { get; init; }

    /// <summary>The least rectangle outside which all is clear. Finding it may take a reading.</summary>
    public required Lazy<Box?> Bounds { get; init; }

    /// <summary>The matte that these rows are, or were changed from, if that is in memory.</summary>
    private Matte? Origin { get; init; }

    private bool IsChanged { get; init; }

    /// <summary>Its side screens, if it has any, continue the background.</summary>
    public static MatteRows Of(Matte matte)
    {
        matte = SideLayer.ContinueBackground(matte);
        Box? bounds = matte.Bounds;
        void Read(Func<int, bool> isWanted, RowVisit visit) => Cores.Rows(bounds?.Height ?? 0, n =>
            {
                int y = bounds!.Value.Y + n;
                if (isWanted(y))
                    visit(y, matte.Rows[y]);
            });
        return new(matte.Width, matte.Height, bounds, Read)
        {
            Notes = matte.Notes,
            Widest = matte.Widest,
            Bounds = new(bounds),
            Origin = matte,
        };
    }

    /// <summary>The least rectangle around the pixels that count; null if none does.</summary>
    public static Box? Around(Action<RowVisit> visitAll, Func<MatteRow, ObjectPixel, int, bool> counts)
    {
        var ends = new ConcurrentBag<Vector2>();
        visitAll(
            (y, row) =>
            {
                ReadOnlySpan<ObjectPixel> pixels = row.Pixels;
                while (!pixels.IsEmpty && !counts(row, pixels[0], y))
                    pixels = pixels[1..];
                while (!pixels.IsEmpty && !counts(row, pixels[^1], y))
                    pixels = pixels[..^1];
                if (pixels.IsEmpty)
                    return;
                ends.Add(new(pixels[0].X, y));
                ends.Add(new(pixels[^1].X, y));
            }
        );
        return ends.IsEmpty ? null : Box.Around(ends);
    }

    public void Visit(RowVisit visit) => Read(_ => true, visit);

    /// <param name="change">It must keep each pixel, and widen no footprint.</param>
    /// <param name="added">Where it puts new pixels, if it does.</param>
    public MatteRows Change(RowChange change, Box? added = null)
    {
        void ReadChanged(Func<int, bool> isWanted, RowVisit visit)
        {
            using var scratch = new ThreadLocal<MatteRow>(() => new());
            void Show(int y, MatteRow from)
            {
                MatteRow to = scratch.Value!;
                to.Clear();
                change(y, from, to);
                visit(y, to);
            }

            Read(isWanted, Show);
            int[] beyond = [.. RowsOf(Box.Union(Reach, added)).Except(RowsOf(Reach)).Where(isWanted)];
            Cores.Rows(beyond.Length, n => Show(beyond[n], new()));
        }

        return this with
        {
            Reach = Box.Union(Reach, added),
            Read = ReadChanged,
            Bounds = new(() => Box.Union(Bounds.Value, added)),
            IsChanged = true,
        };
    }

    public Matte ToMatte()
    {
        if (Origin is not null && !IsChanged)
            return Origin;
        var rows = new MatteRow[Height];
        Array.Fill(rows, new());
        Visit((y, row) => rows[y] = row.Copy());
        return new(Width, rows) { Notes = Notes, Error = Origin?.Error };
    }

    private static IEnumerable<int> RowsOf(Box? box) => box is { } some ? Enumerable.Range(some.Y, some.Height) : [];
}
