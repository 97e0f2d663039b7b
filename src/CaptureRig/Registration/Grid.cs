using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Registration;

/// <summary>
/// A grid of pixels laid over the backdrop: square with it, and finer or coarser than the display's own; or the
/// camera's.
/// </summary>
internal readonly record struct Grid(Box Backdrop, int Width, int Height)
{
    /// <summary>The side of the squares in which a grid is worked on, and passed over.</summary>
    public const int Tile = 32;

    /// <summary>Null for a grid that is square with the backdrop, and covers just that.</summary>
    public CameraWindow? Window { get; init; }

    public int Area => Width * Height;

    public int TileCount => TileOf(Width - 1, Height - 1) + 1;

    public int TilesAcross => (Width + Tile - 1) / Tile;

    /// <summary>Grid pixels per backdrop pixel.</summary>
    public Vector2 Scale =>
        Window is null ? new(Width / (float)Backdrop.Width, Height / (float)Backdrop.Height) : new(Window.Scale);

    /// <summary>How far one pixel to the right goes on the backdrop, in its middle.</summary>
    public Vector2 Across => Window?.Across ?? Vector2.UnitX / Scale;

    /// <summary>The same for one pixel down.</summary>
    public Vector2 Down => Window?.Down ?? Vector2.UnitY / Scale;

    public static Grid Over(Box backdrop, double scale)
    {
        int Scaled(int length) => Math.Max(1, (int)Math.Round(length * scale));
        return new(backdrop, Scaled(backdrop.Width), Scaled(backdrop.Height));
    }

    public int IndexOf(int x, int y) => y * Width + x;

    /// <summary>The index of the pixel that is nearest to a place on the display.</summary>
    public int PixelNearest(Vector2 display)
    {
        Vector2 at = FromBackdrop(display - new Vector2(Backdrop.X, Backdrop.Y));
        at = Vector2.Round(Vector2.Clamp(at, default, new(Width - 1, Height - 1)));
        return IndexOf((int)at.X, (int)at.Y);
    }

    public int TileOf(int x, int y) => y / Tile * TilesAcross + x / Tile;

    public Box BoxOf(int tile)
    {
        int left = tile % TilesAcross * Tile;
        int top = tile / TilesAcross * Tile;
        return new(left, top, Math.Min(Tile, Width - left), Math.Min(Tile, Height - top));
    }

    public Vector2 ToBackdrop(Vector2 at) =>
        Window?.ToBackdrop(at) ?? (at + new Vector2(0.5f)) / Scale - new Vector2(0.5f);

    public Vector2 FromBackdrop(Vector2 at) =>
        Window?.FromBackdrop(at) ?? (at + new Vector2(0.5f)) * Scale - new Vector2(0.5f);

    public Vector2 ToDisplay(Vector2 at) => ToBackdrop(at) + new Vector2(Backdrop.X, Backdrop.Y);

    /// <summary>A covariance on the backdrop, in grid pixels.</summary>
    public Symmetric2 FromBackdrop(Symmetric2 covariance) =>
        Window is null ? covariance.Scaled(Scale) : covariance.Through(Window.PerBackdropX, Window.PerBackdropY);

    /// <summary>How far inside the backdrop's edge a place is, in backdrop pixels. Outside, it is negative.</summary>
    public float DepthOf(Vector2 at)
    {
        Vector2 fromCorner = ToBackdrop(at) + new Vector2(0.5f);
        Vector2 nearest = Vector2.Min(fromCorner, new Vector2(Backdrop.Width, Backdrop.Height) - fromCorner);
        return Math.Min(nearest.X, nearest.Y);
    }

    /// <summary>One row of a camera grid's tiles, as a grid of its own.</summary>
    public Grid Strip(int tileRow) => this with { Height = Tile, Window = Window!.Moved(new(0, tileRow * Tile)) };

    /// <summary>An RGB picture of any size that covers the backdrop, on this grid.</summary>
    public Image Lay(Image picture)
    {
        if (Window is not { } window)
            return picture.Resize(Width, Height);
        Grid square = Over(Backdrop, Math.Min(window.Scale, picture.Width / (double)Backdrop.Width));
        Image sized = picture.Resize(square.Width, square.Height);
        return Image.FromColours(Width, Height, (x, y) =>
            sized.Bilinear(square.FromBackdrop(window.ToBackdrop(new(x, y)))).AsVector3()
        );
    }
}
