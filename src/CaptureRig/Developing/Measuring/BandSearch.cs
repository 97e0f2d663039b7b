using CaptureRig.Developing.Flaws;
using CaptureRig.Numerics;

namespace CaptureRig.Developing.Measuring;

/// <summary>How much brighter than expected a clear spot was, as a share, and how much that counts.</summary>
internal readonly record struct Excess(Vector2 Photo, float Sigma, float Share, float Weight);

/// <summary>
/// Looks for one spacing at which most photographs are banded. What a photograph's own pattern or the screen's
/// unevenness leaves is at another spacing in each, or has been taken out as the same in all.
/// </summary>
internal static class BandSearch
{
    /// <summary>Fainter bands than this share of the light cost less than fitting them does.</summary>
    private const float Faintest = 0.003f;

    /// <summary>Times the depth at most other spacings. Noise alone reaches about half of this.</summary>
    private const float Significant = 4;

    /// <summary>
    /// Bands across the lit part of the picture. Fewer are a slope, which the gain and the plate take.
    /// </summary>
    private const float FewestBands = 0.75f;

    /// <summary>Steps of the search for each further band, at first and around the best.</summary>
    private const int CoarseSteps = 4,
        FineSteps = 64;

    /// <summary>
    /// Radians per standard deviation of a spot's window, at which it still sees a third of the bands.
    /// </summary>
    private const float FinestSeen = 1.5f;

    /// <summary>Null if there are none.</summary>
    /// <param name="photographs">The excesses of each photograph whose backdrop is lit.</param>
    public static Bands? Find(IReadOnlyList<Excess[]> photographs)
    {
        if (photographs.Count < 2)
            return null;
        return new[] { Vector2.UnitY, Vector2.UnitX }
            .Select(across => Along(photographs, across))
            .MaxBy(bands => bands?.Depth ?? 0);
    }

    private static Bands? Along(IReadOnlyList<Excess[]> photographs, Vector2 across)
    {
        float[] places = [.. photographs[0].Select(excess => Vector2.Dot(excess.Photo, across))];
        float oneBand = MathF.Tau / (places.Max() - places.Min());
        float sigma = photographs[0].Select(excess => excess.Sigma).Median();
        float lowest = FewestBands * oneBand;
        int count = Math.Max(1, (int)((FinestSeen / sigma - lowest) / oneBand * CoarseSteps));
        float[] coarse = Depths(photographs, across, lowest, oneBand / CoarseSteps, count);
        int peak = Array.IndexOf(coarse, coarse.Max());
        if (!(coarse[peak] > Faintest && coarse[peak] > Significant * coarse.Median()))
            return null;

        float from = lowest + (peak - 1) * oneBand / CoarseSteps;
        float[] fine = Depths(photographs, across, from, oneBand / FineSteps, 2 * FineSteps / CoarseSteps, values =>
            values.Rms()
        );
        float frequency = from + Array.IndexOf(fine, fine.Max()) * oneBand / FineSteps;
        float seen = MathF.Exp(-frequency * frequency * sigma * sigma / 2);
        return new(across, MathF.Tau / frequency, fine.Max() / seen) { Origin = places.Average() };
    }

    /// <summary>At evenly spaced frequencies, the photographs' usual amplitude: by default their median.</summary>
    private static float[] Depths(
        IReadOnlyList<Excess[]> photographs,
        Vector2 across,
        float first,
        float step,
        int count,
        Func<IEnumerable<float>, float>? usual = null
    )
    {
        usual ??= values => values.Median();
        float[][] each = new float[photographs.Count][];
        Cores.For(each.Length, i => each[i] = Amplitudes(photographs[i], across, first, step, count));
        return [.. Enumerable.Range(0, count).Select(k => usual(each.Select(amplitudes => amplitudes[k])))];
    }

    private static float[] Amplitudes(Excess[] spots, Vector2 across, float first, float step, int count)
    {
        float total = spots.Sum(spot => spot.Weight);
        float mean = spots.Sum(spot => spot.Weight * spot.Share) / total;
        var sums = new Complex[count];
        foreach (Excess spot in spots)
        {
            double place = Vector2.Dot(spot.Photo, across);
            Complex wave = spot.Weight * (spot.Share - mean) * Complex.FromPolarCoordinates(1, first * place);
            Complex turn = Complex.FromPolarCoordinates(1, step * place);
            for (int k = 0; k < count; k++)
            {
                sums[k] += wave;
                wave *= turn;
            }
        }
        return Array.ConvertAll(sums, sum => (float)(2 * sum.Magnitude / total));
    }
}
