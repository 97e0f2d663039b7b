namespace CaptureRig.Imaging;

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
