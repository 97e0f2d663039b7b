namespace CaptureRig.Imaging;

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

    /// <summary>About <paramref name="count"/> indices below <paramref name="length"/>, spread so that they follow no row or column.</summary>
    public static IEnumerable<int> Spread(int length, int count = 20_000) =>
        length <= count
            ? Enumerable.Range(0, length)
            : Enumerable.Range(0, count).Select(i => (int)((i + i * 0.6180339887498949 % 1) * length / count));

    /// <summary>Peak signal-to-noise ratio in decibels, for values in 0..1.</summary>
    public static double Psnr(double meanSquareError) => -10 * Math.Log10(Math.Max(meanSquareError, 1e-10));
}
