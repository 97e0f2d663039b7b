using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CaptureRig.Imaging;

namespace CaptureRig.Compositing;

/// <summary>
/// A grid of bilinear probes that stands for a Gaussian with a variance of 1 along both axes. Each array is padded to
/// whole vectors.
/// </summary>
/// <param name="Count">How many there are, without the padding.</param>
/// <param name="Along">Their offsets along the major axis.</param>
/// <param name="Across">Their offsets along the minor one.</param>
/// <param name="Weights">They add up to 1.</param>
/// <param name="Reach">The largest offset along each axis.</param>
internal sealed record Probes(int Count, float[] Along, float[] Across, float[] Weights, Vector2 Reach)
{
    /// <summary>The variance, in texels, up to which one probe along an axis is enough.</summary>
    public const float MostForOne = 0.02f;

    private const float MostForTwo = 0.3f;
    private const int MostInLine = 24;

    /// <summary>Keeps the probes about a texel and a half apart, so that their bilinear tents overlap.</summary>
    private const float PerSigma = 3.5f;

    /// <summary>Standard deviations that the probes reach at most, which hold 99% of a Gaussian.</summary>
    private const float LongestReach = 2.6f;

    /// <summary>Few probes reach this times the root of the gaps between them.</summary>
    private const float ReachOfFew = 1.2f;

    private static readonly Probes?[] Made = new Probes?[MostInLine * MostInLine];

    /// <summary>Enough for these variances, in texels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Probes For(float along, float across)
    {
        int columns = CountFor(along);
        int rows = CountFor(across);
        return Made[(columns - 1) * MostInLine + rows - 1] ??= Grid(columns, rows);
    }

    /// <summary>The weighted mean of a picture, whose edges repeat outwards.</summary>
    /// <param name="image">The picture.</param>
    /// <param name="at">The grid's centre.</param>
    /// <param name="u">One standard deviation along the major axis.</param>
    /// <param name="v">Likewise, along the minor one.</param>
    public Vector4 Sum(Image image, Vector2 at, Vector2 u, Vector2 v)
    {
        Vector4 sum = default;
        for (int n = 0; n < Count; n++)
            sum += image.Bilinear(at + u * Along[n] + v * Across[n]) * Weights[n];
        return sum;
    }

    /// <summary>
    /// As <see cref="Sum"/>, for a grid that is clear of the edges, which is nearly always. No probe needs checking,
    /// and a vector of them is placed at once.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining), SkipLocalsInit]
    public unsafe Vector4 SumInside(Image image, Vector2 at, Vector2 u, Vector2 v)
    {
        ref float first = ref MemoryMarshal.GetArrayDataReference(image.Samples);
        nuint right = (nuint)image.Channels;
        nuint down = (nuint)image.Width * right;
        Vector4 left = default;
        Vector4 beside = default;
        for (int done = 0; done < Count; done += Vector<float>.Count)
        {
            var along = new Vector<float>(Along, done);
            var across = new Vector<float>(Across, done);
            Vector<float> x = new Vector<float>(at.X) + u.X * along + v.X * across;
            Vector<float> y = new Vector<float>(at.Y) + u.Y * along + v.Y * across;
            Texels texels = Texels.At(x, y, new(Weights, done), (int)right, (int)down);
            for (nint n = Math.Min(Vector<float>.Count, Count - done) - 1; n >= 0; n--)
            {
                ref float corner = ref Unsafe.Add(ref first, ((int*)&texels.Corner)[n]);
                left +=
                    Vector4.LoadUnsafe(ref corner) * ((float*)&texels.UpperLeft)[n]
                    + Vector4.LoadUnsafe(ref corner, down) * ((float*)&texels.LowerLeft)[n];
                beside +=
                    Vector4.LoadUnsafe(ref corner, right) * ((float*)&texels.UpperRight)[n]
                    + Vector4.LoadUnsafe(ref corner, down + right) * ((float*)&texels.LowerRight)[n];
            }
        }
        return left + beside;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountFor(float variance) =>
        !(variance >= MostForOne) ? 1
        : variance <= MostForTwo ? 2
        : (int)float.MinNative(MathF.Ceiling(PerSigma * MathF.Sqrt(variance)) + 1, MostInLine);

    private static Probes Grid(int columns, int rows)
    {
        var grid = (from column in Line(columns) from row in Line(rows) select (Column: column, Row: row)).ToList();
        static float[] Padded(IEnumerable<float> values) => [.. values, .. new float[Vector<float>.Count]];
        return new(
            grid.Count,
            Padded(grid.Select(probe => probe.Column.Offset)),
            Padded(grid.Select(probe => probe.Row.Offset)),
            Padded(grid.Select(probe => probe.Column.Weight * probe.Row.Weight)),
            new(grid[^1].Column.Offset, grid[^1].Row.Offset)
        );
    }

    /// <summary>Evenly spaced offsets with Gaussian weights, scaled to a variance of 1.</summary>
    private static Probe[] Line(int count)
    {
        if (count < 2)
            return [new(Offset: 0, Weight: 1)];
        float reach = MathF.Min(LongestReach, ReachOfFew * MathF.Sqrt(count - 1));
        var offsets = Enumerable.Range(0, count).Select(i => reach * (2f * i / (count - 1) - 1));
        Probe[] probes = [.. offsets.Select(offset => new Probe(offset, MathF.Exp(-offset * offset / 2)))];
        float total = probes.Sum(probe => probe.Weight);
        float sigma = MathF.Sqrt(probes.Sum(probe => probe.Offset * probe.Offset * probe.Weight) / total);
        return Array.ConvertAll(probes, probe => new Probe(probe.Offset / sigma, probe.Weight / total));
    }

    private sealed record Probe(float Offset, float Weight);

    /// <summary>For a vector of probes: where each one's first texel is among the samples, and its four texels' weights.</summary>
    private struct Texels
    {
        public Vector<int> Corner;
        public Vector<float> UpperLeft,
            UpperRight,
            LowerLeft,
            LowerRight;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Texels At(Vector<float> x, Vector<float> y, Vector<float> weight, int right, int down)
        {
            Vector<int> column = Vector.ConvertToInt32Native(x);
            Vector<int> row = Vector.ConvertToInt32Native(y);
            Vector<float> past = x - Vector.ConvertToSingle(column);
            Vector<float> lower = weight * (y - Vector.ConvertToSingle(row));
            Vector<float> upper = weight - lower;
            return new()
            {
                Corner = column * right + row * down,
                UpperLeft = upper - upper * past,
                UpperRight = upper * past,
                LowerLeft = lower - lower * past,
                LowerRight = lower * past,
            };
        }
    }
}
