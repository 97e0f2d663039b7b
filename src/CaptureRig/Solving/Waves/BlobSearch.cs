using System.Runtime.CompilerServices;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// Finds the one Gaussian that best explains a spectrum, anywhere on the backdrop, as a start for refining. The waves
/// along each axis propose places at several blurs, and all the waves judge each pairing of an x with a y. One per
/// thread.
/// </summary>
internal sealed class BlobSearch(Frequencies waves, MatchedFilters[][] filters)
{
    private const int PeaksPerBlur = 2;

    /// <summary>Places on either side of a peak that are still the same peak.</summary>
    private const int PeakReach = 2;

    /// <summary>A blob of no weight has no slopes, and could not be refined.</summary>
    private const float LeastWeight = 1e-4f;

    private readonly Vector<float>[] scores = new Vector<float>[
        filters.Max(axis => axis.Max(blur => blur.Vectors)) + 1
    ];

    private readonly Proposal[][] proposals = Array.ConvertAll(filters, axis =>
        Enumerable.Range(0, axis.Length * PeaksPerBlur).Select(_ => new Proposal(waves.Vectors)).ToArray()
    );

    public Blob Find(Spectrum data)
    {
        Propose(data, axis: 0);
        Propose(data, axis: 1);
        return BestPairing(data);
    }

    [MethodImpl(Kernel.Hot)]
    private Blob BestPairing(Spectrum data)
    {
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
                float gain = weight * Math.Abs(projection);
                if (!(gain > bestGain))
                    continue;
                bestGain = gain;
                best = new()
                {
                    Weight = Math.Max(weight, LeastWeight),
                    Centre = new(x.Place, y.Place),
                    A = x.Sigma,
                    C = y.Sigma,
                };
            }
        }
        return best;
    }

    [MethodImpl(Kernel.Hot)]
    private void Propose(Spectrum data, int axis)
    {
        for (int level = 0; level < filters[axis].Length; level++)
        {
            MatchedFilters blur = filters[axis][level];
            Score(data, blur);
            for (int peak = 0; peak < PeaksPerBlur; peak++)
            {
                Proposal proposal = proposals[axis][level * PeaksPerBlur + peak];
                proposal.Place = TakePeak(blur) * blur.Step;
                proposal.Sigma = blur.Sigma;
                Transform(proposal, axis);
            }
        }
    }

    /// <summary>Fills <see cref="scores"/> with how well each place matches.</summary>
    [MethodImpl(Kernel.Hot)]
    private void Score(Spectrum data, MatchedFilters blur)
    {
        Span<float> re = Spectrum.Lanes(data.Re);
        Span<float> im = Spectrum.Lanes(data.Im);
        Span<Vector<float>> sums = scores.AsSpan(0, blur.Vectors);
        for (int n = 0; n < blur.Waves.Length; n++)
        {
            Vector<float> real = new(re[blur.Waves[n]]);
            Vector<float> imaginary = new(im[blur.Waves[n]]);
            Span<Vector<float>> cosines = blur.Cosines(n);
            Span<Vector<float>> sines = blur.Sines(n);
            for (int v = 0; v < sums.Length; v++)
            {
                Vector<float> sum = Vector.MultiplyAddEstimate(sines[v], imaginary, n == 0 ? default : sums[v]);
                sums[v] = Vector.MultiplyAddEstimate(cosines[v], real, sum);
            }
        }
        Spectrum.Lanes(sums)[blur.Places..].Fill(float.MinValue);
    }

    /// <summary>The place with the highest score, which is then struck out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int TakePeak(MatchedFilters blur)
    {
        Span<float> score = Spectrum.Lanes(scores);
        int top = Highest(scores.AsSpan(0, blur.Vectors));
        for (int place = Math.Max(0, top - PeakReach); place <= Math.Min(blur.Places - 1, top + PeakReach); place++)
            score[place] = float.MinValue;
        return top;
    }

    /// <summary>Works out a proposal's spectrum. The envelope goes with x, so that a pairing has it once.</summary>
    [MethodImpl(Kernel.Hot)]
    private void Transform(Proposal proposal, int axis)
    {
        for (int v = 0; v < waves.Vectors; v++)
        {
            Vector<float> frequency = axis == 0 ? waves.X[v] : waves.Y[v];
            Vector<float> envelope = axis == 0 ? waves.Envelope[v] : Vector<float>.One;
            Vector<float> size =
                FastMath.Decay(frequency * frequency * (proposal.Sigma * proposal.Sigma / 2)) * envelope;
            var (sin, cos) = FastMath.SinCos(frequency * proposal.Place);
            proposal.Re[v] = size * cos;
            proposal.Im[v] = size * sin;
            proposal.Power[v] = size * size;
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
            at += new Vector<int>(Vector<int>.Count);
        }
        float top = best[0];
        for (int lane = 1; lane < Vector<float>.Count; lane++)
            top = float.MaxNative(top, best[lane]);
        return where[Math.Max(0, Vector.IndexOf(best, top))];
    }

    /// <summary>A place and a blur along one axis, and their spectrum.</summary>
    private sealed class Proposal(int vectors)
    {
        public readonly Vector<float>[] Re = new Vector<float>[vectors];
        public readonly Vector<float>[] Im = new Vector<float>[vectors];
        public readonly Vector<float>[] Power = new Vector<float>[vectors];
        public float Place;
        public float Sigma;
    }
}
