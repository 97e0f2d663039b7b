using System.Collections.Concurrent;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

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
/// <param name="Reach">
/// All is clear outside it; null if all is. It may be larger than <see cref="Bounds"/>; and once the object is turned
/// or has a floor, it may pass the matte's edges.
/// </param>
/// <param name="Read">Shows each wanted row of the reach, from several threads and in any order.</param>
internal sealed record MatteRows(int Width, int Height, Box? Reach, Action<Func<int, bool>, RowVisit> Read)
{
    public required IReadOnlyDictionary<string, string> Notes { get; init; }

    /// <summary>The largest axes that any footprint can have.</summary>
    public required Footprint Widest { get; init; }

    /// <summary>The least rectangle outside which all is clear. Finding it may take a reading.</summary>
    public required Lazy<Box?> Bounds { get; init; }

    /// <summary>Whether its pixels have the self-check's error.</summary>
    public bool HasError { get; init; }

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
            HasError = matte.HasError,
        };
    }

    /// <summary>Rows of which nothing is known until they are read.</summary>
    public static MatteRows Made(int width, int height, Box reach, Action<Func<int, bool>, RowVisit> read) =>
        new(width, height, reach, read)
        {
            Notes = new Dictionary<string, string>(),
            Widest = new(Files.Limits.Side, Files.Limits.Side, default),
            Bounds = new(() => Around(visit => read(_ => true, visit), (_, _, _) => true)),
        };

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

    /// <summary>The object itself, without its shadow or its reflection; null if there is none.</summary>
    public Box? FindBody() => Around(Visit, (row, pixel, y) => row.IsSubstance(pixel, y));

    /// <summary>The same in memory, for many readings.</summary>
    public MatteRows Held()
    {
        var rows = new ConcurrentDictionary<int, MatteRow>();
        Visit((y, row) => rows[y] = row.Copy());
        return Holding(rows);
    }

    /// <summary>Other pixels on a matte of this size, which has these notes.</summary>
    public MatteRows Holding(IReadOnlyDictionary<int, MatteRow> rows)
    {
        void ReadHeld(Func<int, bool> isWanted, RowVisit visit)
        {
            int[] wanted = [.. rows.Keys.Where(isWanted)];
            Cores.Rows(wanted.Length, n => visit(wanted[n], rows[wanted[n]]));
        }

        Box? bounds = Around(visit => ReadHeld(_ => true, visit), (_, _, _) => true);
        bool IsReached(int y) => y >= bounds?.Y && y < bounds?.Bottom;
        return new(Width, Height, bounds, (isWanted, visit) => ReadHeld(y => IsReached(y) && isWanted(y), visit))
        {
            Notes = Notes,
            Widest = Widest,
            Bounds = new(bounds),
        };
    }

    public MatteRows Noting(string note, string value) =>
        this with
        {
            Notes = new Dictionary<string, string>(Notes) { [note] = value },
            IsChanged = true,
        };

    /// <summary>A larger matte that has this one in a window.</summary>
    public MatteRows MovedInto(int width, int height, Box window)
    {
        Box? Moved(Box? box) => box is { } some ? some with { X = some.X + window.X, Y = some.Y + window.Y } : null;
        MatteRows shifted = Edit((_, row) => row.Move(new(window.X, window.Y)));
        return shifted with
        {
            Width = width,
            Height = height,
            Reach = Moved(Reach),
            Bounds = new(() => Moved(Bounds.Value)),
            Read = (isWanted, visit) => shifted.Read(y => isWanted(y + window.Y), (y, row) => visit(y + window.Y, row)),
        };
    }

    /// <summary>Has a copy of each row changed. That must widen no footprint.</summary>
    public MatteRows Edit(RowVisit edit) =>
        Change(
            (y, from, to) =>
            {
                to.CopyFrom(from);
                edit(y, to);
            }
        );

    /// <summary>Makes each row anew of what becomes of its pixels. It must widen no footprint.</summary>
    public MatteRows ChangePixels(PixelChange change) =>
        Change(
            (y, from, to) =>
            {
                foreach (ref readonly ObjectPixel pixel in from.Pixels)
                    change(pixel, y, from.LobesOf(pixel), to);
            }
        );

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

    /// <summary>The part of a rectangle that is on the matte, or that its pixels reach.</summary>
    public Box Within(Box box)
    {
        Box all = Box.Union(new(0, 0, Width, Height), Reach)!.Value;
        Box inside = (box with { X = box.X - all.X, Y = box.Y - all.Y }).Within(all.Width, all.Height);
        return inside with { X = inside.X + all.X, Y = inside.Y + all.Y };
    }

    /// <summary>A matte of the same size, without what passes its edges.</summary>
    public Matte ToMatte()
    {
        if (Origin is not null && !IsChanged)
            return Origin;
        var rows = new MatteRow[Height];
        Array.Fill(rows, new());
        Read(y => (uint)y < Height, (y, row) => rows[y] = row.CopyWithin(Width));
        return new(Width, rows) { Notes = Notes, HasError = HasError };
    }

    private static IEnumerable<int> RowsOf(Box? box) => box is { } some ? Enumerable.Range(some.Y, some.Height) : [];
}
