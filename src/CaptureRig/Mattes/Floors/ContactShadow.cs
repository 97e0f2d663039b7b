using CaptureRig.Imaging;
using OpenCvSharp;

namespace CaptureRig.Mattes.Floors;

/// <summary>
/// A drawn shadow: a tight line where a thing touches the floor, in a soft pool under all of it. Glass lets some of the
/// light through, so its shadow is lighter and has its tint. Lengths are shares of the thing's <see cref="Footing.Size"/>.
/// </summary>
internal static class ContactShadow
{
    /// <summary>How much of what the glass transmits reaches the floor under it.</summary>
    private const float Passed = 0.6f;

    /// <summary>The line: the height that casts it, how far below that it lies, its blur across and down, and its depth.</summary>
    private const float LineHeight = 0.06f,
        LineDrop = 0.014f,
        LineAcross = 0.03f,
        LineDown = 0.012f,
        LineDepth = 1.6f;

    /// <summary>The same for the pool.</summary>
    private const float PoolHeight = 0.35f,
        PoolAcross = 0.14f,
        PoolDown = 0.05f,
        PoolDepth = 1.1f;

    /// <summary>Adds what a thing's shadow takes from the floor, as optical depths.</summary>
    /// <param name="footing">The thing.</param>
    /// <param name="planes">It, and any others.</param>
    /// <param name="depths">Of the same size.</param>
    public static void Add(Footing footing, MattePlanes planes, Image depths)
    {
        float size = footing.Size;
        var part = footing.Bounds with { Y = (int)footing.Level, Height = 1 };
        part = part.Grow((int)(3 * PoolAcross * size)).Within(planes.Width, planes.Height);
        Vector3 Blocked(int x, int y) =>
            footing.Bounds.Contains(new(x, y)) && planes.Substance.Colour(x, y).X > 0
                ? Vector3.One - Passed * planes.Through.Colour(x, y).Clip()
                : default;
        float Nearness(int y, float height) => MathF.Exp(-Math.Max(0, footing.Level - y) / (height * size));

        int drop = Math.Max(1, (int)MathF.Round(LineDrop * size));
        Image line = Image.FromColours(part.Width, part.Height, (x, y) =>
            Blocked(part.X + x, part.Y + y - drop) * Nearness(part.Y + y - drop, LineHeight)
        );
        Vector3 Overhead(int x, int _) =>
            Enumerable
                .Range(footing.Bounds.Y, footing.Bounds.Height)
                .Aggregate(Vector3.Zero, (sum, y) => sum + Blocked(part.X + x, y) * Nearness(y, PoolHeight))
            / (PoolHeight * size);
        Image pool = Image.FromColours(part.Width, 1, Overhead).Blur(PoolAcross * size);
        line = line.Through(line.Like(), (from, to) =>
            Cv2.GaussianBlur(from, to, default, LineAcross * size, Math.Max(0.7, LineDown * size))
        );
        for (int y = 0; y < part.Height; y++)
        {
            float away = (part.Y + y - footing.Level) / (PoolDown * size);
            float inPool = PoolDepth * MathF.Exp(-away * away / 2);
            for (int x = 0; x < part.Width; x++)
                depths.Rgb[(part.Y + y) * depths.Width + part.X + x] +=
                    LineDepth * line.Colour(x, y) + inPool * pool.Colour(x, 0);
        }
    }
}
