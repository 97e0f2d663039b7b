using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Rigs;

namespace CaptureRig.Registration;

/// <summary>What a photograph's two tags say.</summary>
/// <param name="Tag">Null if neither can be read.</param>
/// <param name="Blend">
/// The share of another frame in this one, beyond what noise explains; 1 if the two tags disagree.
/// </param>
internal readonly record struct TagReading(Tag? Tag, float Blend)
{
    /// <summary>A tenth of another frame cannot be mistaken for noise or JPEG ringing.</summary>
    public bool IsMixed => Blend > 0.1f;
}

internal static class TagReader
{
    private const int Cells = Tag.Columns * Tag.Rows;

    public static TagReading Read(Photograph photo, Margin margin, View view)
    {
        float[][] places = [.. margin.Tags.Select(box => Sample(photo, margin, view.Warp, box))];
        Tag?[] tags =
        [
            .. places.Select(cells =>
                Tag.Decode(
                    Enumerable
                        .Range(0, Tag.Bits)
                        .Aggregate(0UL, (word, bit) => word | (cells[2 * bit] > cells[2 * bit + 1] ? 1UL << bit : 0))
                )
            ),
        ];
        if (tags.FirstOrDefault(t => t is not null) is not { } tag)
            return default;
        if (tags.Any(other => other is not null && other != tag))
            return new(tag, 1);
        // A partly covered tag says nothing about blending; a torn or blended one still gives even light in every pair.
        float light = PairSums(places[Array.IndexOf(tags, tag)]).Median();
        return new(
            tag,
            places
                .Where(cells => IsUncovered(cells, light))
                .Select(cells => Blend(WithoutBands(cells), tag.Encode()))
                .DefaultIfEmpty()
                .Max()
        );
    }

    private static IEnumerable<float> PairSums(float[] cells) =>
        Enumerable.Range(0, Tag.Bits).Select(bit => cells[2 * bit] + cells[2 * bit + 1]);

    private static bool IsUncovered(float[] cells, float light)
    {
        float own = PairSums(cells).Median();
        float contrast = Enumerable
            .Range(0, Tag.Bits)
            .Select(bit => MathF.Abs(cells[2 * bit] - cells[2 * bit + 1]))
            .Quantile(0.5);
        return own > light / 3
            && contrast > own / 4
            && PairSums(cells).All(sum => sum > 0.6f * own && sum < 1.5f * own);
    }

    private static float[] Sample(Photograph photo, Margin margin, Warp warp, Box tag)
    {
        float[] cells = new float[Cells];
        for (int i = 0; i < Cells; i++)
        {
            Vector2 centre = margin.TagCell(tag, i % Tag.Columns, i / Tag.Columns).Centre;
            Vector2 at = warp.ToPhoto(centre);
            Vector2 u = warp.ToPhoto(centre + new Vector2(margin.Cell / 8f, 0)) - at;
            Vector2 v = warp.ToPhoto(centre + new Vector2(0, margin.Cell / 8f)) - at;
            for (int k = 0; k < 16; k++)
                cells[i] += photo.LightAt(at + u * (k % 4 - 1.5f) + v * (k / 4 - 1.5f), photo.Nominal).Mean() / 16;
        }
        return cells;
    }

    /// <summary>
    /// Every row of a tag gives the same light, whatever its word or blend, so what differs is a backlight's bands.
    /// </summary>
    private static float[] WithoutBands(float[] cells) =>
        [.. cells.Chunk(Tag.Columns).SelectMany(row => row.Select(cell => cell / row.Sum()))];

    /// <summary>
    /// Fits the cells as this word, blurred and unevenly lit. Another word's share is what the worst cells have left
    /// over.
    /// </summary>
    private static float Blend(float[] cells, ulong word)
    {
        double Lit(int column, int row) =>
            (uint)column < Tag.Columns
            && (uint)row < Tag.Rows
            && (int)(word >> (row * Tag.Columns + column) / 2 & 1) != column % 2
                ? 1
                : 0;
        double[] Terms(int i)
        {
            var (row, column) = Math.DivRem(i, Tag.Columns);
            double own = Lit(column, row);
            double around = Lit(column - 1, row) + Lit(column + 1, row) + Lit(column, row - 1) + Lit(column, row + 1);
            return [own, 1, around, own * around, own * (column - 7.5)];
        }

        var fit = new LeastSquares(Terms(0).Length);
        for (int i = 0; i < Cells; i++)
            fit.Add(Terms(i), cells[i]);
        double[] best = fit.Solve();
        double Miss(int i) => (cells[i] - LeastSquares.Evaluate(Terms(i), best)) / best[0] * (Terms(i)[0] - 0.5);
        float[] contrasts =
        [
            .. Enumerable.Range(0, Tag.Bits).Select(bit => (float)(Miss(2 * bit) + Miss(2 * bit + 1))).Order(),
        ];
        // Two tags differ in at least six bits, whose contrast a blend lowers. Noise raises as many bits as it lowers.
        float middle = contrasts[Tag.Bits * 11 / 20];
        float lowered = middle - contrasts[..5].Average();
        float raised = contrasts[^5..].Average() - middle;
        return Math.Clamp(1.25f * (lowered - 1.2f * raised), middle - contrasts[0] > 0.6f ? 0.5f : 0, 1);
    }
}
