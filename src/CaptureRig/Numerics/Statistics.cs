namespace CaptureRig.Numerics;

/// <summary>Summaries that outliers do not move.</summary>
internal static class Statistics
{
    /// <summary>The value with this share of the values below it, or <paramref name="ifEmpty"/>.</summary>
    public static float Quantile(this IEnumerable<float> values, double share, float ifEmpty = 0)
    {
        float[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted.Length == 0
            ? ifEmpty
            : Curves1D.At(sorted.Length == 1 ? [sorted[0], sorted[0]] : sorted, (float)share);
    }

    public static float Median(this IEnumerable<float> values, float ifEmpty = 0) => values.Quantile(0.5, ifEmpty);

    public static Vector3 Median(this IEnumerable<Vector3> colours)
    {
        Vector3[] all = [.. colours];
        return new(all.Select(c => c.X).Median(), all.Select(c => c.Y).Median(), all.Select(c => c.Z).Median());
    }

    /// <summary>The standard deviation of zero-mean Gaussian errors, from their median size.</summary>
    public static float Sigma(this IEnumerable<float> errors) => 1.4826f * errors.Select(MathF.Abs).Median();

    public static float Rms(this IEnumerable<float> errors) =>
        MathF.Sqrt(errors.Select(e => e * e).DefaultIfEmpty().Average());

    /// <summary>
    /// About <paramref name="count"/> indices below <paramref name="length"/>, spread so that they follow no row or
    /// column.
    /// </summary>
    public static IEnumerable<int> Spread(int length, int count = 20_000) =>
        length <= count
            ? Enumerable.Range(0, length)
            : Enumerable.Range(0, count).Select(i => (int)((i + i * 0.6180339887498949 % 1) * length / count));

    /// <summary>
    /// The nth of a run of points in the unit square that cover it evenly, and follow no lattice (Roberts' R2).
    /// </summary>
    public static Vector2 Scatter(int n)
    {
        static float Fraction(double turns) => (float)(turns - Math.Floor(turns));
        return Vector2.Min(new(Fraction(n * 0.7548776662466927), Fraction(n * 0.5698402909980532)), new(0.999999f));
    }

    /// <summary>The value with half of the weight below it, or <paramref name="ifEmpty"/>.</summary>
    public static float WeightedMedian(this IEnumerable<(float Value, float Weight)> items, float ifEmpty = 0)
    {
        var sorted = items.OrderBy(item => item.Value).ToList();
        float left = sorted.Sum(item => item.Weight) / 2;
        foreach (var (value, weight) in sorted)
        {
            left -= weight;
            if (left <= 0)
                return value;
        }
        return ifEmpty;
    }

    /// <summary>Peak signal-to-noise ratio in decibels, for values in 0..1.</summary>
    public static double Psnr(double meanSquareError) => -10 * Math.Log10(Math.Max(meanSquareError, 1e-10));
}
