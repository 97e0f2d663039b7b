using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CaptureRig.Imaging;
using CaptureRig.Rigs;

namespace CaptureRig.Registration;

/// <summary>A grid of pixels laid over the backdrop, finer or coarser than the display's own.</summary>
internal readonly record struct Grid(Box Backdrop, int Width, int Height)
{
    public int Area => Width * Height;

    /// <summary>Grid pixels per backdrop pixel.</summary>
    public Vector2 Scale => new(Width / (float)Backdrop.Width, Height / (float)Backdrop.Height);

    public static Grid Over(Box backdrop, double scale) =>
        new(
            backdrop,
            Math.Max(1, (int)Math.Round(backdrop.Width * scale)),
            Math.Max(1, (int)Math.Round(backdrop.Height * scale))
        );

    public Vector2 ToBackdrop(Vector2 at) => (at + new Vector2(0.5f)) / Scale - new Vector2(0.5f);

    public Vector2 ToDisplay(Vector2 at) => ToBackdrop(at) + new Vector2(Backdrop.X, Backdrop.Y);
}

/// <summary>
/// Resamples a photograph onto a grid, averaging each pixel's area in linear light. It works a tile at a time,
/// so a large photograph is never held as floats, and tiles that are not wanted cost nothing.
/// </summary>
internal static class Rectifier
{
    public const int Tile = 32;

    /// <summary>Pixels between exact evaluations of the map, which is smooth enough to interpolate.</summary>
    private const int Span = 8,
        Knots = Tile / Span + 1;

    public static int TileOf(int x, int y, int width) => y / Tile * ((width + Tile - 1) / Tile) + x / Tile;

    /// <summary>Fills <paramref name="target"/>, or only the tiles that <paramref name="wanted"/> marks, with light times a colour matrix.</summary>
    public static Image Rectify(
        Photograph photo,
        ToneCurve curve,
        Func<Vector2, Vector2> toPhoto,
        Matrix4x4 colour,
        Image target,
        bool[]? wanted = null
    )
    {
        var knots = new Vector2[Knots * Knots];
        for (int top = 0; top < target.Height; top += Tile)
        {
            for (int left = 0; left < target.Width; left += Tile)
            {
                if (wanted?[TileOf(left, top, target.Width)] == false)
                    continue;
                var tile = new Box(left, top, Math.Min(Tile, target.Width - left), Math.Min(Tile, target.Height - top));
                for (int i = 0; i < knots.Length; i++)
                    knots[i] = toPhoto(
                        new(
                            left + Math.Min(i % Knots, (tile.Width + Span - 1) / Span) * Span,
                            top + Math.Min(i / Knots, (tile.Height + Span - 1) / Span) * Span
                        )
                    );
                RectifyTile(photo, curve, knots, colour, target, tile);
            }
        }
        return target;
    }

    /// <summary>A small copy of the backdrop in which the margin's white is about 1, for comparing photographs.</summary>
    public static Image Thumbnail(Photograph photo, Box backdrop, Warp warp, float white, int width)
    {
        var grid = Grid.Over(backdrop, Math.Min(1, width / (double)Math.Max(backdrop.Width, backdrop.Height)));
        return Rectify(
            photo,
            photo.Nominal,
            at => warp.ToPhoto(grid.ToDisplay(at)),
            Matrix4x4.CreateScale(1 / white),
            new(grid.Width, grid.Height, 3)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void RectifyTile(
        Photograph photo,
        ToneCurve curve,
        Vector2[] knots,
        Matrix4x4 colour,
        Image target,
        Box tile
    )
    {
        Vector2 u = (knots[1] - knots[0]) / Span,
            v = (knots[Knots] - knots[0]) / Span,
            limit = new(photo.Width - 1, photo.Height - 1);
        Vector2 size = Vector2.Min(Vector2.Max(Vector2.SquareRoot(u * u + v * v), Vector2.One), limit),
            half = size / 2,
            low = limit,
            high = default;
        foreach (Vector2 knot in knots)
            (low, high) = (Vector2.Min(low, knot), Vector2.Max(high, knot));
        if (!float.IsFinite(Vector2.Sum(low + high + size)))
            return;
        (low, high) = (
            Vector2.Clamp(low, half - new Vector2(0.5f), limit - half + new Vector2(0.5f)),
            Vector2.Clamp(high, half - new Vector2(0.5f), limit - half + new Vector2(0.5f))
        );
        int taps = Math.Max(4, (int)MathF.Ceiling(MathF.Max(size.X, size.Y)) + 1),
            x0 = Math.Max(0, (int)(low.X - half.X)),
            y0 = Math.Max(0, (int)(low.Y - half.Y));
        int stride = (int)high.X - x0 + taps + 2,
            rows = (int)high.Y - y0 + taps + 2,
            inside = Math.Min(stride, photo.Width - x0);
        Vector4[] light = ArrayPool<Vector4>.Shared.Rent(stride * rows);
        for (int y = 0; y < rows; y++)
        {
            photo.Linearise(x0, Math.Min(y0 + y, photo.Height - 1), light.AsSpan(y * stride, inside), curve);
            light.AsSpan(y * stride + inside, stride - inside).Clear();
        }

        colour *= 1 / (size.X * size.Y);
        Vector2 origin = new Vector2(x0, y0) + half - new Vector2(0.5f);
        Vector4 steps = new(0, 1, 2, 3);
        for (int y = 0; y < tile.Height; y++)
        {
            var row = target.Rgb.Slice((tile.Y + y) * target.Width + tile.X, tile.Width);
            Vector2 at = default,
                step = default;
            for (int x = 0; x < row.Length; x++, at += step)
            {
                if (x % Span == 0)
                {
                    int k = y / Span * Knots + x / Span;
                    at = Vector2.Lerp(knots[k], knots[k + Knots], y % Span / (float)Span);
                    step = (Vector2.Lerp(knots[k + 1], knots[k + 1 + Knots], y % Span / (float)Span) - at) / Span;
                }
                // The box's corner, in a frame where photograph pixel i covers i to i + 1.
                Vector2 corner = Vector2.MaxNative(Vector2.ClampNative(at, low, high) - origin, default);
                int i = float.ConvertToIntegerNative<int>(corner.X),
                    j = float.ConvertToIntegerNative<int>(corner.Y);
                ref Vector4 first = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(light), j * stride + i);
                Vector4 sum = default;
                if (taps == 4)
                {
                    Vector4 wx = Overlap(new Vector4(corner.X - i) - steps, size.X),
                        wy = Overlap(new Vector4(corner.Y - j) - steps, size.Y);
                    Vector4 a = new(wx.X),
                        b = new(wx.Y),
                        c = new(wx.Z),
                        d = new(wx.W);
                    sum =
                        Four(ref first, a, b, c, d) * wy.X
                        + Four(ref Unsafe.Add(ref first, stride), a, b, c, d) * wy.Y
                        + Four(ref Unsafe.Add(ref first, 2 * stride), a, b, c, d) * wy.Z
                        + Four(ref Unsafe.Add(ref first, 3 * stride), a, b, c, d) * wy.W;
                }
                else
                {
                    int right = (int)(corner.X - i + size.X),
                        bottom = (int)(corner.Y - j + size.Y);
                    for (int n = 0; n <= bottom; n++, first = ref Unsafe.Add(ref first, stride))
                    {
                        Vector4 line =
                            Unsafe.Add(ref first, right) * (corner.X - i + size.X - right) - first * (corner.X - i);
                        for (int m = 0; m < right; m++)
                            line += Unsafe.Add(ref first, m);
                        sum += line * Overlap(new(corner.Y - j - n), size.Y);
                    }
                }
                row[x] = Vector4.Transform(sum, colour).AsVector3();
            }
        }
        ArrayPool<Vector4>.Shared.Return(light);
    }

    /// <summary>How much of 0..1 a box of this width covers, for four starting points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Overlap(Vector4 start, float width) =>
        Vector4.ClampNative(start + new Vector4(width), default, Vector4.One)
        - Vector4.ClampNative(start, default, Vector4.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Four(ref Vector4 p, Vector4 a, Vector4 b, Vector4 c, Vector4 d) =>
        Vector4.MultiplyAddEstimate(p, a, Unsafe.Add(ref p, 1) * b)
        + Vector4.MultiplyAddEstimate(Unsafe.Add(ref p, 2), c, Unsafe.Add(ref p, 3) * d);
}
