using System.Runtime.CompilerServices;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// Finds the one Gaussian that best explains a spectrum, anywhere on the backdrop, as a start for refining. The waves
/// along each axis propose places at several blurs, and all the waves judge each pairing of an x with a y. One per
/// thread.
/// </summary>
internal sealed class BlobSearch(Frequencies waves, BlobSearch.Table[][] tables)
{
    private const int PeaksPerBlur = 2;

    private readonly Vector<float>[] scores = new Vector<float>[tables.Max(axis => axis.Max(t => t.Vectors)) + 1];
    private readonly Proposal[][] proposals =
    [
        .. tables.Select(axis =>
            Enumerable.Range(0, axis.Length * PeaksPerBlur).Select(_ => new Proposal(waves.Vectors)).ToArray()
        ),
    ];

    /// <summary>For each axis and blur, the matched filters at evenly spaced places. Shared by all threads.</summary>
    public static Table[][] Tabulate(Frequencies waves) =>
        [
            .. Enumerable
                .Range(0, 2)
                .Select(axis =>
                {
                    int[] along = [.. Enumerable.Range(0, waves.All.Count).Where(k => waves.All[k][1 - axis] == 0)];
                    float finest = along.Max(k => Math.Abs(waves.All[k][axis]));
                    return Enumerable
                        .Range(0, 12)
                        .Select(level => 0.5f / finest * MathF.Pow(3, level))
                        .Where((sigma, level) => level == 0 || sigma < waves.Backdrop[axis] / 5)
                        .Select(sigma =>
                        {
                            float step = Math.Max(1.1f / finest, 0.7f * sigma);
                            int places = (int)(waves.Backdrop[axis] / step) + 1;
                            int vectors = (places + Vector<float>.Count - 1) / Vector<float>.Count;
                            int[] seen = [.. along.Where(k => Math.Abs(waves.All[k][axis]) * sigma < 2.5f)];
                            var filters = new Vector<float>[2 * seen.Length * vectors];
                            for (int i = 0; i < seen.Length * places; i++)
                            {
                                var (n, place) = Math.DivRem(i, places);
                                float w = waves.All[seen[n]][axis];
                                float size = MathF.Exp(-w * w * sigma * sigma / 2);
                                int length = vectors * Vector<float>.Count;
                                int at = 2 * n * length + place;
                                Spectrum.Lanes(filters)[at] = size * MathF.Cos(w * place * step);
                                Spectrum.Lanes(filters)[at + length] = size * MathF.Sin(w * place * step);
                            }
                            return new Table(sigma, step, places, vectors, seen, filters);
                        })
                        .ToArray();
                }),
        ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Blob Find(Spectrum data)
    {
        Propose(data, 0);
        Propose(data, 1);
        Blob best = default;
        float bestGain = float.MinValue;
        Span<Vector<float>> re = stackalloc Vector<float>[waves.Vectors];
        Span<Vector<float>> im = stackalloc Vector<float>[waves.Vectors];
        foreach (Proposal x in proposals[0])
        {
            for (int v = 0; v < re.Length; v++)
            {
                re[v] = data.Re[v] * x.Re[v] + data.Im[v] * x.Im[v];
                im[v] = data.Im[v] * x.Re[v] - data.Re[v] * x.Im[v];
            }
            foreach (Proposal y in proposals[1])
            {
                Vector<float> match = default;
                Vector<float> power = default;
                for (int v = 0; v < re.Length; v++)
                {
                    match += re[v] * y.Re[v] + im[v] * y.Im[v];
                    power += x.Power[v] * y.Power[v];
                }
                // The total is left light: the blobs that are there already will give way to a new one.
                float projection = Vector.Sum(match) + data.Total;
                float weight = projection / (Vector.Sum(power) + 1);
                if (weight * Math.Abs(projection) > bestGain)
                {
                    bestGain = weight * Math.Abs(projection);
                    best = new()
                    {
                        Weight = Math.Max(weight, 1e-4f),
                        Centre = new(x.Place, y.Place),
                        A = x.Sigma,
                        C = y.Sigma,
                    };
                }
            }
        }
        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propose(Spectrum data, int axis)
    {
        Span<float> re = Spectrum.Lanes(data.Re);
        Span<float> im = Spectrum.Lanes(data.Im);
        Span<float> score = Spectrum.Lanes(scores);
        for (int level = 0; level < tables[axis].Length; level++)
        {
            Table table = tables[axis][level];
            for (int n = 0; n < table.Waves.Length; n++)
            {
                Vector<float> real = new(re[table.Waves[n]]);
                Vector<float> imaginary = new(im[table.Waves[n]]);
                Span<Vector<float>> sums = scores.AsSpan(0, table.Vectors);
                Span<Vector<float>> cosines = table.Filters.AsSpan(2 * n * sums.Length, sums.Length);
                Span<Vector<float>> sines = table.Filters.AsSpan((2 * n + 1) * sums.Length, sums.Length);
                for (int v = 0; v < sums.Length; v++)
                    sums[v] = Vector.MultiplyAddEstimate(
                        cosines[v],
                        real,
                        Vector.MultiplyAddEstimate(sines[v], imaginary, n == 0 ? default : sums[v])
                    );
            }
            score[table.Places..(table.Vectors * Vector<float>.Count)].Fill(float.MinValue);
            for (int peak = 0; peak < PeaksPerBlur; peak++)
            {
                int top = Highest(scores.AsSpan(0, table.Vectors));
                for (int i = Math.Max(0, top - 2); i < Math.Min(table.Places, top + 3); i++)
                    score[i] = float.MinValue;
                Proposal proposal = proposals[axis][level * PeaksPerBlur + peak];
                proposal.Place = top * table.Step;
                proposal.Sigma = table.Sigma;
                for (int v = 0; v < waves.Vectors; v++)
                {
                    Vector<float> w = axis == 0 ? waves.X[v] : waves.Y[v];
                    Vector<float> size =
                        FastMath.Decay(w * w * (table.Sigma * table.Sigma / 2))
                        * (axis == 0 ? waves.Envelope[v] : Vector<float>.One);
                    var (sin, cos) = FastMath.SinCos(w * proposal.Place);
                    proposal.Re[v] = size * cos;
                    proposal.Im[v] = size * sin;
                    proposal.Power[v] = size * size;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Highest(ReadOnlySpan<Vector<float>> values)
    {
        Vector<float> best = new(float.MinValue);
        Vector<int> where = default;
        Vector<int> at = Vector<int>.Indices;
        foreach (Vector<float> value in values)
        {
            where = Vector.ConditionalSelect(Vector.GreaterThan(value, best), at, where);
            best = Vector.MaxNative(value, best);
            at = at + new Vector<int>(Vector<int>.Count);
        }
        float top = best[0];
        for (int lane = 1; lane < Vector<float>.Count; lane++)
            top = float.MaxNative(top, best[lane]);
        return where[Math.Max(0, Vector.IndexOf(best, top))];
    }

    internal sealed record Table(
        float Sigma,
        float Step,
        int Places,
        int Vectors,
        int[] Waves,
        Vector<float>[] Filters
    );

    private sealed class Proposal(int vectors)
    {
        public readonly Vector<float>[] Re = new Vector<float>[vectors],
            Im = new Vector<float>[vectors],
            Power = new Vector<float>[vectors];
        public float Place,
            Sigma;
    }
}
