using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Compositing;

/// <summary>Pictures of one size, which need not be held as pictures.</summary>
/// <param name="Width">In pixels.</param>
/// <param name="Height">Likewise.</param>
/// <param name="Count">How many they are.</param>
/// <param name="AddRow">Adds a row of each, times a weight, to a line of each.</param>
internal sealed record Layers(int Width, int Height, int Count, Action<int, float, Vector4[][]> AddRow);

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
        void AddRow(int y, float weight, Vector4[][] sums)
        {
            Span<Vector4> row = layer.Rgba.Slice(y * layer.Width, layer.Width);
            for (int x = 0; x < row.Length; x++)
                sums[0][x] += row[x] * weight;
        }

        Place(new Layers(layer.Width, layer.Height, Count: 1, AddRow), mapping, width, height, (y, rows) =>
            rows[0].CopyTo(placed.Rgba[(y * width)..])
        );
        return placed;
    }

    /// <summary>Shows each row of some layers of one size that is not empty, so that no large result need be held.</summary>
    public static void Place(Layers layers, Mapping mapping, int width, int height, Action<int, Vector4[][]> visit)
    {
        var columns = Taps(layers.Width, width, mapping.Scale, mapping.Offset.X);
        var rows = Taps(layers.Height, height, mapping.Scale, mapping.Offset.Y);
        Vector4[][] Lines(int length) => [.. Enumerable.Range(0, layers.Count).Select(_ => new Vector4[length])];
        Cores.Ranges(height, 64, (from, to) =>
        {
            Vector4[][] sums = Lines(layers.Width);
            Vector4[][] placed = Lines(width);
            foreach (int y in Enumerable.Range(from, to - from).Where(y => rows[y].Weights.Length > 0))
            {
                foreach (var (tap, weight) in rows[y].Weights.Index())
                    layers.AddRow(rows[y].First + tap, weight, sums);
                foreach (var (sum, target) in sums.Zip(placed))
                {
                    Across(sum, columns, target);
                    Array.Clear(sum);
                }
                visit(y, placed);
            }
        });
    }

    private static void Across(Vector4[] line, (int First, float[] Weights)[] columns, Vector4[] target)
    {
        for (int x = 0; x < target.Length; x++)
        {
            var (first, weights) = columns[x];
            Vector4 sum = default;
            for (int k = 0; k < weights.Length; k++)
                sum += line[first + k] * weights[k];
            target[x] = sum;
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
