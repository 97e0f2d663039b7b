using CaptureRig.Rigs;

namespace CaptureRig.Registration;

/// <summary>A grid of pixels laid over the backdrop, finer or coarser than the display's own.</summary>
internal readonly record struct Grid(Box Backdrop, int Width, int Height)
{
    /// <summary>The side of the squares in which a grid is worked on, and passed over.</summary>
    public const int Tile = 32;

    public int Area => Width * Height;

    public int TileCount => TileOf(Width - 1, Height - 1) + 1;

    /// <summary>Grid pixels per backdrop pixel.</summary>
    public Vector2 Scale => new(Width / (float)Backdrop.Width, Height / (float)Backdrop.Height);

    private int TilesAcross => (Width + Tile - 1) / Tile;

    public static Grid Over(Box backdrop, double scale)
    {
        int Scaled(int length) => Math.Max(1, (int)Math.Round(length * scale));
        return new(backdrop, Scaled(backdrop.Width), Scaled(backdrop.Height));
    }

    public int IndexOf(int x, int y) => y * Width + x;

    public int TileOf(int x, int y) => y / Tile * TilesAcross + x / Tile;

    public Box BoxOf(int tile)
    {
        int left = tile % TilesAcross * Tile;
        int top = tile / TilesAcross * Tile;
        return new(left, top, Math.Min(Tile, Width - left), Math.Min(Tile, Height - top));
    }

    public Vector2 ToBackdrop(Vector2 at) => (at + new Vector2(0.5f)) / Scale - new Vector2(0.5f);

    public Vector2 ToDisplay(Vector2 at) => ToBackdrop(at) + new Vector2(Backdrop.X, Backdrop.Y);
}
