using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Registration;

/// <summary>The light in each cell of one tag. A bit is a pair of cells, of which exactly one is lit.</summary>
internal sealed class TagCells
{
    private const int Count = Tag.Columns * Tag.Rows;

    /// <summary>
    /// Samples along each side of a cell's middle half, which blur from its neighbours does not reach.
    /// </summary>
    private const int SamplesAcross = 4;

    /// <summary>
    /// Times the usual pair's light. Bands and vignetting stay within these; something in front does not.
    /// </summary>
    private const float DimmestPair = 0.6f;
    private const float BrightestPair = 1.5f;

    /// <summary>Two tags differ in at least six bits, so a blend lowers the contrast of at least this many.</summary>
    private const int ChangedBits = 5;

    /// <summary>
    /// The rank of a bit that a blend leaves alone: a little above the median, as up to half can change.
    /// </summary>
    private const int UnchangedRank = Tag.Bits * 11 / 20;

    /// <summary>Noise raises as many bits as it lowers, and this much more is allowed for.</summary>
    private const float NoiseMargin = 1.2f;

    /// <summary>Makes up for the part of a blend that the fit absorbs.</summary>
    private const float BlendGain = 1.25f;

    /// <summary>
    /// A bit that has lost this much contrast is from another frame, as when a shutter tears the picture.
    /// </summary>
    private const float TornBit = 0.6f;
    private const float TornBlend = 0.5f;

    private readonly float[] light;

    private TagCells(float[] light)
    {
        this.light = light;
        Reads = Tag.Decode(Word());
    }

    /// <summary>Null if the bits make no tag.</summary>
    public Tag? Reads { get; }

    /// <summary>The usual light of a pair, which is the same whatever the word, torn or blended.</summary>
    public float PairLight => Bits.Select(SumOf).Median();

    private static IEnumerable<int> Bits => Enumerable.Range(0, Tag.Bits);

    public static TagCells Sample(Photograph photo, Margin margin, Warp warp, Box tag)
    {
        float[] light = new float[Count];
        for (int cell = 0; cell < Count; cell++)
        {
            var (row, column) = Math.DivRem(cell, Tag.Columns);
            light[cell] = LightAround(photo, warp, margin.TagCell(tag, column, row).Centre, margin.Cell);
        }
        return new(light);
    }

    /// <param name="expected">A legible tag's <see cref="PairLight"/>.</param>
    public bool IsUncovered(float expected)
    {
        float own = PairLight;
        float contrast = Bits.Select(bit => MathF.Abs(light[2 * bit] - light[2 * bit + 1])).Quantile(0.5);
        bool isEven = Bits.Select(SumOf).All(sum => sum > DimmestPair * own && sum < BrightestPair * own);
        return own > expected / 3 && contrast > own / 4 && isEven;
    }

    /// <summary>The share of another word in this one: what the worst bits lack, beyond noise.</summary>
    public float BlendWith(ulong word)
    {
        float[] contrasts = [.. ContrastErrors(WithoutBands(), word).Order()];
        float unchanged = contrasts[UnchangedRank];
        float lowered = unchanged - contrasts[..ChangedBits].Average();
        float raised = contrasts[^ChangedBits..].Average() - unchanged;
        float least = unchanged - contrasts[0] > TornBit ? TornBlend : 0;
        return Math.Clamp(BlendGain * (lowered - NoiseMargin * raised), least, 1);
    }

    private static float LightAround(Photograph photo, Warp warp, Vector2 centre, int cell)
    {
        const int Samples = SamplesAcross * SamplesAcross;
        const float Middle = (SamplesAcross - 1) / 2f;
        float spacing = cell / (2f * SamplesAcross);
        Vector2 at = warp.ToPhoto(centre);
        Vector2 right = warp.ToPhoto(centre + spacing * Vector2.UnitX) - at;
        Vector2 down = warp.ToPhoto(centre + spacing * Vector2.UnitY) - at;
        float sum = 0;
        for (int sample = 0; sample < Samples; sample++)
        {
            var (y, x) = Math.DivRem(sample, SamplesAcross);
            sum += photo.LightAt(at + right * (x - Middle) + down * (y - Middle), photo.Nominal).Mean();
        }
        return sum / Samples;
    }

    private float SumOf(int bit) => light[2 * bit] + light[2 * bit + 1];

    private ulong Word() =>
        Bits.Where(bit => light[2 * bit] > light[2 * bit + 1]).Aggregate(0UL, (word, bit) => word | 1UL << bit);

    /// <summary>
    /// Every row gives the same light, whatever the word or blend, so what differs is a backlight's bands.
    /// </summary>
    private float[] WithoutBands() =>
        [.. light.Chunk(Tag.Columns).SelectMany(row => row.Select(cell => cell / row.Sum()))];

    /// <summary>Each bit's contrast, less what it has in a fit of the word, blurred and unevenly lit.</summary>
    private static IEnumerable<float> ContrastErrors(float[] cells, ulong word)
    {
        const int Own = 0;
        double[][] terms = [.. Enumerable.Range(0, Count).Select(cell => TermsOf(cell, word))];
        var fit = new LeastSquares(terms[0].Length);
        for (int cell = 0; cell < Count; cell++)
            fit.Add(terms[cell], cells[cell]);
        double[] best = fit.Solve();
        double Miss(int cell) =>
            (cells[cell] - LeastSquares.Evaluate(terms[cell], best)) / best[Own] * (terms[cell][Own] - 0.5);
        return Bits.Select(bit => (float)(Miss(2 * bit) + Miss(2 * bit + 1)));
    }

    /// <summary>
    /// A cell's own light, a constant, its neighbours' light in two forms, and a slope along the tag.
    /// </summary>
    private static double[] TermsOf(int cell, ulong word)
    {
        double Lit(int column, int row)
        {
            if ((uint)column >= Tag.Columns || (uint)row >= Tag.Rows)
                return 0;
            bool isSet = (word >> ((row * Tag.Columns + column) / 2) & 1) == 1;
            bool isFirstOfPair = column % 2 == 0;
            return isSet == isFirstOfPair ? 1 : 0;
        }

        var (y, x) = Math.DivRem(cell, Tag.Columns);
        double own = Lit(x, y);
        double around = Lit(x - 1, y) + Lit(x + 1, y) + Lit(x, y - 1) + Lit(x, y + 1);
        return [own, 1, around, own * around, own * (x - (Tag.Columns - 1) / 2.0)];
    }
}
