namespace CaptureRig.Keying.Natural;

/// <summary>The known pixels of one region that lie near the unknown ones, to be sampled around a place.</summary>
internal sealed class Perimeter
{
    private readonly int width;
    private readonly int[] pixels;
    private readonly float[] distances;

    /// <param name="trimap">The regions.</param>
    /// <param name="region">Foreground or background.</param>
    /// <param name="depth">Pixels into it.</param>
    public Perimeter(Trimap trimap, Region region, float depth)
    {
        width = trimap.Width;
        float[] outside = trimap.DistanceFrom(other => other != region);
        pixels = [.. trimap.Where(region).Where(pixel => outside[pixel] <= depth)];
        distances = trimap.DistanceFrom(other => other == region);
    }

    public float DistanceAt(int pixel) => distances[pixel];

    /// <summary>Those within a radius of a pixel, each with its distance.</summary>
    public List<(int Pixel, float Distance)> Within(int pixel, float radius)
    {
        var (y, x) = Math.DivRem(pixel, width);
        List<(int, float)> found = [];
        for (int row = Math.Max(0, y - (int)radius); row <= y + radius; row++)
        {
            int half = (int)MathF.Sqrt(radius * radius - (row - y) * (row - y));
            int last = row * width + Math.Min(width - 1, x + half);
            int first = Array.BinarySearch(pixels, row * width + Math.Max(0, x - half));
            for (int n = first < 0 ? ~first : first; n < pixels.Length && pixels[n] <= last; n++)
                found.Add((pixels[n], new Vector2(pixels[n] - row * width - x, row - y).Length()));
        }
        return found;
    }

    /// <summary>The unknown pixels in squares, each square's middle one first, for keyers whose neighbours share a model.</summary>
    public static int[][] Blocks(Trimap trimap, int side) =>
        [
            .. trimap
                .Where(Region.Unknown)
                .GroupBy(pixel => (pixel / trimap.Width / side, pixel % trimap.Width / side))
                .Select(block =>
                    block
                        .OrderBy(pixel =>
                            Math.Abs(pixel / trimap.Width % side - side / 2)
                            + Math.Abs(pixel % trimap.Width % side - side / 2)
                        )
                        .ToArray()
                ),
        ];
}
