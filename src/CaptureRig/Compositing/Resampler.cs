using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Compositing;

/// <summary>
/// Moves and scales a layer onto a background's grid with a tent filter, widened when it shrinks. Zeros stay exactly
/// zero.
/// </summary>
internal static class Resampler
{
    public static Image Place(Image layer, Mapping mapping, int width, int height)
    {
        if (mapping == new Mapping(1, default) && layer.Width == width && layer.Height == height)
            return layer;
        var placed = new Image(width, height, 4);
        Place([layer], mapping, width, height, (y, rows) => rows[0].CopyTo(placed.Rgba[(y * width)..]));
        return placed;
    }

    /// <summary>Shows each row of some layers of one size that is not empty, so that no large result need be held.</summary>
    public static void Place(Image[] layers, Mapping mapping, int width, int height, Action<int, Vector4[][]> visit)
    {
        var columns = Taps(layers[0].Width, width, mapping.Scale, mapping.Offset.X);
        var rows = Taps(layers[0].Height, height, mapping.Scale, mapping.Offset.Y);
        Cores.Ranges(height, 16, (from, to) =>
        {
            var line = new Vector4[layers[0].Width];
            Vector4[][] placed = Array.ConvertAll(layers, _ => new Vector4[width]);
            foreach (int y in Enumerable.Range(from, to - from).Where(y => rows[y].Weights.Length > 0))
            {
                foreach (var (layer, target) in layers.Zip(placed))
                {
                    Down(layer, rows[y], line);
                    Across(line, columns, target);
                }
                visit(y, placed);
            }
        });
    }

    private static void Down(Image layer, (int First, float[] Weights) taps, Vector4[] line)
    {
        Array.Clear(line);
        for (int k = 0; k < taps.Weights.Length; k++)
        {
            var source = layer.Rgba.Slice((taps.First + k) * layer.Width, layer.Width);
            for (int x = 0; x < line.Length; x++)
                line[x] += source[x] * taps.Weights[k];
        }
    }

    private static void Across(Vector4[] line, (int First, float[] Weights)[] columns, Vector4[] target)
    {
        for (int x = 0; x < target.Length; x++)
        {
            target[x] = default;
            for (int k = 0; k < columns[x].Weights.Length; k++)
                target[x] += line[columns[x].First + k] * columns[x].Weights[k];
        }
    }

    private static (int First, float[] Weights)[] Taps(int from, int to, float scale, float offset) =>
        [
            .. Enumerable
                .Range(0, to)
                .Select(i =>
                {
                    double centre = (i - offset) / (double)scale;
                    double reach = Math.Max(1, 1 / scale);
                    // A layer covers its outer pixels' whole area, so an enlarged one does not fade inside its own
                    // edge.
                    if (scale > 1 && centre > -0.5 && centre < from - 0.5)
                        centre = Math.Clamp(centre, 0, from - 1);
                    else if (scale > 1 || centre + reach <= 0 || centre - reach >= from - 1)
                        return (0, Array.Empty<float>());
                    int first = (int)Math.Ceiling(centre - reach);
                    int last = (int)Math.Floor(centre + reach);
                    double Weight(int k) => Math.Max(0, 1 - Math.Abs(k - centre) / reach);
                    // At the background's own edge there is nothing beyond to fade into.
                    double total = Enumerable
                        .Range(first, last - first + 1)
                        .Where(k =>
                            (k >= 0 && k < from) || (k * scale + offset > -0.5 && k * scale + offset < to - 0.5)
                        )
                        .Sum(Weight);
                    first = Math.Max(first, 0);
                    last = Math.Min(last, from - 1);
                    return (
                        first,
                        Enumerable
                            .Range(first, Math.Max(0, last - first + 1))
                            .Select(k => (float)(Weight(k) / Math.Max(total, 1e-9)))
                            .ToArray()
                    );
                }),
        ];
}
