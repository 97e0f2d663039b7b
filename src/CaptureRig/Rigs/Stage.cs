using System.Text.Json.Nodes;
using CaptureRig.Files;

namespace CaptureRig.Rigs;

/// <summary>A rectangle of whole pixels.</summary>
internal readonly record struct Box(int X, int Y, int Width, int Height)
{
    public int Right => X + Width;

    public int Bottom => Y + Height;

    public Vector2 Centre => new(X + (Width - 1) / 2f, Y + (Height - 1) / 2f);

    /// <summary>The least that holds the pixels in which some points lie. There must be one.</summary>
    public static Box Around(IEnumerable<Vector2> points)
    {
        Vector2[] all = [.. points];
        Vector2 first = Vector2.Round(all.Aggregate(Vector2.Min), MidpointRounding.ToNegativeInfinity);
        Vector2 last = Vector2.Round(all.Aggregate(Vector2.Max), MidpointRounding.ToNegativeInfinity);
        return new((int)first.X, (int)first.Y, (int)(last.X - first.X) + 1, (int)(last.Y - first.Y) + 1);
    }

    /// <summary>The least that holds both. Null stands for nothing.</summary>
    public static Box? Union(Box? one, Box? other) =>
        one is { } a && other is { } b
            ? Around([new(a.X, a.Y), new(a.Right - 1, a.Bottom - 1), new(b.X, b.Y), new(b.Right - 1, b.Bottom - 1)])
            : one ?? other;

    public bool Contains(Vector2 point) => point.X >= X && point.Y >= Y && point.X < Right && point.Y < Bottom;

    /// <summary>The part of it that is inside a picture of this size.</summary>
    public Box Within(int width, int height)
    {
        int left = Math.Clamp(X, 0, width);
        int top = Math.Clamp(Y, 0, height);
        return new(left, top, Math.Clamp(Right, left, width) - left, Math.Clamp(Bottom, top, height) - top);
    }

    /// <summary>Its pixels, row by row.</summary>
    public IEnumerable<Vector2> Pixels()
    {
        for (int y = Y; y < Bottom; y++)
        {
            for (int x = X; x < Right; x++)
                yield return new(x, y);
        }
    }

    /// <summary>The squares that cover it, cut off at its edges.</summary>
    public IEnumerable<Box> Tiles(int side)
    {
        for (int y = Y; y < Bottom; y += side)
        {
            for (int x = X; x < Right; x += side)
                yield return new(x, y, Math.Min(side, Right - x), Math.Min(side, Bottom - y));
        }
    }

    public Box Grow(int by) => new(X - by, Y - by, Width + 2 * by, Height + 2 * by);
}

/// <summary>The display's size and the backdrop's place on it: all of a rig that its frames depend on.</summary>
internal sealed record Stage(int Width, int Height, Box Backdrop)
{
    /// <summary>The margin's thickness, and the least space inside it that fits its contents, in cells.</summary>
    public const int BandCells = 10,
        InnerWidthCells = 90,
        InnerHeightCells = 50;

    /// <summary>Display pixels; a camera cannot tell smaller cells apart.</summary>
    private const int SmallestCell = 2;

    /// <summary>
    /// The side of a marker's or tag's cell in display pixels: the largest that fits around the backdrop.
    /// </summary>
    public int Cell
    {
        get
        {
            int margin = Math.Min(
                Math.Min(Backdrop.X, Width - Backdrop.Right),
                Math.Min(Backdrop.Y, Height - Backdrop.Bottom)
            );
            int fitsDisplay = Math.Min(
                Width / (InnerWidthCells + 2 * BandCells),
                Height / (InnerHeightCells + 2 * BandCells)
            );
            // Stay close to a small backdrop, so that the camera can zoom in on it.
            int hugsBackdrop = Math.Max(
                5,
                Math.Min(Backdrop.Width / InnerWidthCells, Backdrop.Height / InnerHeightCells)
            );
            return Math.Min(margin / BandCells, Math.Min(fitsDisplay, hugsBackdrop));
        }
    }

    /// <summary>
    /// What the margin surrounds: the backdrop, widened if it is too small for the margin's contents.
    /// </summary>
    public Box Inner
    {
        get
        {
            int band = Cell * BandCells;
            int w = Math.Max(Backdrop.Width, Cell * InnerWidthCells);
            int h = Math.Max(Backdrop.Height, Cell * InnerHeightCells);
            return new(
                Math.Clamp(Backdrop.X - (w - Backdrop.Width) / 2, band, Width - band - w),
                Math.Clamp(Backdrop.Y - (h - Backdrop.Height) / 2, band, Height - band - h),
                w,
                h
            );
        }
    }

    /// <summary>The largest backdrop that leaves a comfortable margin.</summary>
    public static Stage ForDisplay(int width, int height)
    {
        int y = Math.Max(Math.Min(width, height) * 2 / 15, SmallestCell * BandCells);
        int x = Math.Max(y, Math.Min(width / 8, y * 3 / 2));
        return new(width, height, new(x, y, width - 2 * x, height - 2 * y));
    }

    public static Stage Read(JsonField rig)
    {
        JsonField display = rig["display"].Allow("monitor", "width", "height", "gamut");
        JsonField backdrop = rig["backdrop"].Allow("x", "y", "width", "height");
        int width = display["width"].Int(SmallestCell * (InnerWidthCells + 2 * BandCells), Limits.DisplaySide, 960);
        int height = display["height"].Int(SmallestCell * (InnerHeightCells + 2 * BandCells), Limits.DisplaySide, 600);
        Limits.CheckSize(rig.File, width, height);
        Box usual = ForDisplay(width, height).Backdrop;
        var (x, w) = Span(backdrop["x"], backdrop["width"], width, usual.X);
        var (y, h) = Span(backdrop["y"], backdrop["height"], height, usual.Y);
        var stage = new Stage(width, height, new(x, y, w, h));
        return stage.Cell >= SmallestCell && w >= 16 && h >= 16
            ? stage
            : throw backdrop.Fault(
                $"({w}x{h} at {x},{y}) leaves no margin for the markers on a {width}x{height} display. "
                    + $"Leave at least {SmallestCell * BandCells} pixels on every side; "
                    + $"a good choice is x {usual.X}, y {usual.Y}, width {usual.Width}, height {usual.Height}"
            );
    }

    public JsonObject ToJson() =>
        new()
        {
            ["display"] = new JsonObject { ["width"] = Width, ["height"] = Height },
            ["backdrop"] = new JsonObject
            {
                ["x"] = Backdrop.X,
                ["y"] = Backdrop.Y,
                ["width"] = Backdrop.Width,
                ["height"] = Backdrop.Height,
            },
        };

    public override string ToString() =>
        $"a {Backdrop.Width}x{Backdrop.Height} backdrop at {Backdrop.X},{Backdrop.Y} on a {Width}x{Height} display";

    private static (int Start, int Length) Span(JsonField start, JsonField length, int whole, int usualStart)
    {
        int size = length.Int(
            16,
            Limits.DisplaySide,
            Math.Max(16, whole - 2 * start.Int(0, Limits.DisplaySide, usualStart))
        );
        return (start.Int(0, Limits.DisplaySide, Math.Max(0, (whole - size) / 2)), size);
    }
}
