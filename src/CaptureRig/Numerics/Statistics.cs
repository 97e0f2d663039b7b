namespace CaptureRig.Numerics;

/// <summary>Summaries that outliers do not move.</summary>
internal static class Statistics
{
    /// <summary>The value with this share of the values below it, or <paramref name="ifEmpty"/>.</summary>
    public static float Quantile(this IEnumerable<float> values, double share, float ifEmpty = 0)
    {
        float[] all = [.. values];
        if (all.Length == 0)
            return ifEmpty;
        float place = Math.Clamp((float)share, 0, 1) * (all.Length - 1);
        int below = (int)place;
        PutInPlace(all, below);
        Span<float> above = all.AsSpan(below + 1);
        if (above.IsEmpty || place == below)
            return all[below];
        PutInPlace(above, 0);
        return all[below] + (above[0] - all[below]) * (place - below);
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

    /// <summary>
    /// Moves the value of a rank to where sorting would put it, with none greater before it and none smaller after
    /// (Hoare's selection). What is not a number comes first, as in a sort.
    /// </summary>
    private static void PutInPlace(Span<float> values, int rank)
    {
        const int FewEnoughToSort = 16;
        while (values.Length > FewEnoughToSort)
        {
            float pivot = values[values.Length / 2];
            int low = 0;
            int high = values.Length - 1;
            while (low <= high)
            {
                while (values[low].CompareTo(pivot) < 0)
                    low++;
                while (values[high].CompareTo(pivot) > 0)
                    high--;
                if (low > high)
                    break;
                (values[low], values[high]) = (values[high], values[low]);
                low++;
                high--;
            }
            if (rank > high && rank < low)
                return;
            values = rank <= high ? values[..(high + 1)] : values[low..];
            rank -= rank <= high ? 0 : low;
        }
        values.Sort();
    }
}
