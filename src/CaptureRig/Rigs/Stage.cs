using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Imaging;

namespace CaptureRig.Rigs;

/// <summary>The display's size and the backdrop's place on it: all of a rig that its frames depend on.</summary>
internal sealed record Stage(int Width, int Height, Box Backdrop)
{
    /// <summary>The margin's thickness, and the least space inside it that fits its contents, in cells.</summary>
    public const int BandCells = 10,
        InnerWidthCells = 90,
        InnerHeightCells = 50;

    /// <summary>The width and the least height of a side band, in cells.</summary>
    public const int SideBandCells = 20,
        SideHeightCells = 100;

    /// <summary>Display pixels; a camera cannot tell smaller cells apart.</summary>
    private const int SmallestCell = 2;

    /// <summary>Side bands are the better margin on a display that is this many times as wide as it is high.</summary>
    private const float WideShape = 1.3f;

    /// <summary>Whether the backdrop has the display's whole height, and so its margin at the two sides only.</summary>
    public bool HasSideBands => Backdrop.Y == 0 && Backdrop.Height == Height;

    /// <summary>
    /// The side of a marker's or tag's cell in display pixels: the largest that fits around the backdrop.
    /// </summary>
    public int Cell
    {
        get
        {
            int atSides = Math.Min(Backdrop.X, Width - Backdrop.Right);
            if (HasSideBands)
                return Math.Min(atSides / SideBandCells, Height / SideHeightCells);
            int margin = Math.Min(atSides, Math.Min(Backdrop.Y, Height - Backdrop.Bottom));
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
            if (HasSideBands)
                return Backdrop;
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

    /// <summary>The part of the display that the backdrop and the margin take together.</summary>
    public Box Used =>
        HasSideBands
            ? new(Backdrop.X - Cell * SideBandCells, 0, Backdrop.Width + 2 * Cell * SideBandCells, Height)
            : Inner.Grow(Cell * BandCells);

    /// <summary>The best for a new rig. Products are tall, so on a wide display the backdrop has the whole height.</summary>
    public static Stage ForDisplay(int width, int height) =>
        width >= WideShape * height && height >= SmallestCell * SideHeightCells
            ? WithSideBands(width, height)
            : WithMarginAround(width, height);

    private static Stage WithSideBands(int width, int height)
    {
        int band = Math.Max(SmallestCell, height / SideHeightCells) * SideBandCells;
        return new(width, height, new(band, 0, width - 2 * band, height));
    }

    /// <summary>The largest backdrop that leaves a comfortable margin on all sides: what a rig file's defaults give.</summary>
    public static Stage WithMarginAround(int width, int height)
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
        Box usual = WithMarginAround(width, height).Backdrop;
        var (x, w) = Span(backdrop["x"], backdrop["width"], width, usual.X);
        var (y, h) = Span(backdrop["y"], backdrop["height"], height, usual.Y);
        var stage = new Stage(width, height, new(x, y, w, h));
        return stage.Cell >= SmallestCell && w >= 16 && h >= 16
            ? stage
            : throw backdrop.Fault($"({w}x{h} at {x},{y}) {stage.WantOfMargin()}");
    }

    /// <summary>Whether it is on a display of the same size as another.</summary>
    public bool IsOn(Stage other) => (Width, Height) == (other.Width, other.Height);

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

    private string WantOfMargin()
    {
        bool couldHaveBands = HasSideBands && Height >= SmallestCell * SideHeightCells;
        Box good = (couldHaveBands ? ForDisplay(Width, Height) : WithMarginAround(Width, Height)).Backdrop;
        string fault = couldHaveBands
            ? $"leaves no margin for the markers on a {Width}x{Height} display: it has the whole height, and its side bands are too narrow. "
                + $"Leave at least {SmallestCell * SideBandCells} pixels on the left and on the right"
            : $"leaves no margin for the markers on a {Width}x{Height} display. "
                + $"Leave at least {SmallestCell * BandCells} pixels on every side";
        return $"{fault}; a good choice is x {good.X}, y {good.Y}, width {good.Width}, height {good.Height}";
    }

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
