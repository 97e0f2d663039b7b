using System.Runtime.CompilerServices;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// Levenberg-Marquardt for a few Gaussians against one spectrum, vectorised over the frequencies. One per thread.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class MixtureRefiner(Frequencies waves)
{
    /// <summary>
    /// How firmly a straight blob is held behind its pixel, as squared error per pixel² and weight². A silhouette
    /// shifts it by up to a blur.
    /// </summary>
    private const float Tether = 0.05f;

    /// <summary>The damping at first, and its factors after a step that helped and after one that did not.</summary>
    private const float FirstDamping = 0.01f;
    private const float Bolder = 0.25f;
    private const float Warier = 8;

    /// <summary>Rounds of coordinate descent, after which the weights of overlapping blobs have settled.</summary>
    private const int WeighingRounds = 8;

    private const int MostBlobs = Mattes.Lobe.MostPaths;

    private readonly int vectors = waves.Vectors;

    /// <summary>
    /// Each blob's transform at weight 1, and the Jacobian's columns: the real parts, then the imaginary.
    /// </summary>
    private readonly Vector<float>[] shapes = new Vector<float>[MostBlobs * 2 * waves.Vectors],
        jacobian = new Vector<float>[NormalEquations.Stride * 2 * waves.Vectors];

    private readonly NormalEquations normal = new();

    /// <summary>What the last evaluated mixture left.</summary>
    public Spectrum Residual { get; } = new(waves.Vectors);

    /// <summary>The backdrop point straight behind the pixel.</summary>
    public Vector2 Behind { get; set; }

    [MethodImpl(Kernel.Hot)]
    public float Evaluate(ref Mixture mixture, Spectrum data)
    {
        float total = data.Total;
        float cost = 0;
        Vector<float>[] re = Residual.Re;
        Vector<float>[] im = Residual.Im;
        for (int v = 0; v < vectors; v++)
        {
            re[v] = data.Re[v];
            im[v] = data.Im[v];
        }
        for (int n = 0; n < mixture.Count; n++)
        {
            ref Blob blob = ref mixture.Items[n];
            total -= blob.Weight;
            cost += blob.Straight
                ? Tether * blob.Weight * blob.Weight * Vector2.DistanceSquared(blob.Centre, Behind)
                : 0;
            for (int v = 0, at = 2 * n * vectors; v < vectors; v++, at++)
            {
                Vector<float> wx = waves.X[v];
                Vector<float> wy = waves.Y[v];
                Vector<float> p = wx * blob.A + wy * blob.B;
                Vector<float> q = wy * blob.C;
                Vector<float> size = FastMath.Decay(0.5f * (p * p + q * q)) * waves.Envelope[v];
                var (sin, cos) = FastMath.SinCos(wx * blob.Centre.X + wy * blob.Centre.Y);
                Vector<float> real = size * cos;
                Vector<float> imaginary = size * sin;
                shapes[at] = real;
                shapes[at + vectors] = imaginary;
                re[v] -= blob.Weight * real;
                im[v] -= blob.Weight * imaginary;
            }
        }
        Vector<float> squares = default;
        for (int v = 0; v < vectors; v++)
            squares += re[v] * re[v] + im[v] * im[v];
        Residual.Total = total;
        mixture.Cost = cost + Vector.Sum(squares) + Frequencies.TotalWeight * total * total;
        return mixture.Cost;
    }

    /// <summary>Improves a mixture until a step gains less than <paramref name="enough"/> or a few per cent.</summary>
    [MethodImpl(Kernel.Hot)]
    public Mixture Refine(Mixture mixture, Spectrum data, float enough, int steps)
    {
        float* scale = stackalloc float[NormalEquations.Stride];
        float* step = stackalloc float[NormalEquations.Stride];
        int n = mixture.Unknowns;
        float damping = FirstDamping;
        Evaluate(ref mixture, data);
        while (n > 0 && steps > 0)
        {
            Linearise(ref mixture, n, scale);
            Mixture trial;
            do
            {
                normal.Solve(n, scale, damping, step);
                trial = Advance(mixture, step);
                damping *= Evaluate(ref trial, data) < mixture.Cost ? Bolder : Warier;
            } while (--steps > 0 && !(trial.Cost < mixture.Cost));
            float gain = mixture.Cost - trial.Cost;
            if (gain > 0)
                mixture = trial;
            if (!(gain > enough + waves.Effort.LeastGain * mixture.Cost))
                break;
        }
        for (int i = mixture.Count - 1; i >= 0; i--)
            mixture = mixture.Items[i].Weight > 0 ? mixture : mixture.Without(i);
        return mixture;
    }

    /// <summary>
    /// With the blobs' shapes fixed, the best weights for another channel. They are drawn a little towards
    /// <paramref name="expected"/> × their own.
    /// </summary>
    /// <returns>The cost with those weights.</returns>
    [MethodImpl(Kernel.Hot)]
    public float Reweigh(ref Mixture mixture, Spectrum data, float expected)
    {
        // In waves: a weak prior, which matters only where two blobs look alike.
        const float Pull = 0.5f;
        int count = mixture.Count;
        float* overlaps = stackalloc float[MostBlobs * MostBlobs];
        float* slope = stackalloc float[MostBlobs];
        float* change = stackalloc float[MostBlobs];
        new Span<float>(change, count).Clear();
        foreach (ref Blob blob in mixture.Span)
            blob.Weight *= expected;
        float cost = Evaluate(ref mixture, data);
        LineariseWeights(count, overlaps, slope);
        for (int round = 0; round < (count == 1 ? 1 : WeighingRounds); round++)
        {
            for (int i = 0; i < count; i++)
            {
                float* overlap = overlaps + MostBlobs * i;
                float move = Math.Max(-mixture.Items[i].Weight, (slope[i] - Pull * change[i]) / (overlap[i] + Pull));
                cost -= move * (2 * slope[i] - move * overlap[i]);
                mixture.Items[i].Weight += move;
                change[i] += move;
                for (int j = 0; j < count; j++)
                    slope[j] -= move * overlap[j];
            }
        }
        mixture.Cost = Math.Max(cost, 0);
        return mixture.Cost;
    }

    /// <summary>The last evaluated blobs' overlaps with each other, and with the residual.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void LineariseWeights(int count, float* overlaps, float* slope)
    {
        fixed (Vector<float>* all = shapes)
        {
            for (int i = 0; i < count; i++)
            {
                Vector<float>* shape = all + 2 * i * vectors;
                slope[i] = Project(shape) + Frequencies.TotalWeight * Residual.Total;
                for (int j = 0; j <= i; j++)
                {
                    float overlap = Dot(shape, all + 2 * j * vectors) + Frequencies.TotalWeight;
                    overlaps[MostBlobs * i + j] = overlap;
                    overlaps[MostBlobs * j + i] = overlap;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Dot(Vector<float>* a, Vector<float>* b)
    {
        Vector<float> sum = default;
        for (int v = 0; v < 2 * vectors; v += 2)
            sum += Vector.MultiplyAddEstimate(a[v], b[v], a[v + 1] * b[v + 1]);
        return Vector.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Project(Vector<float>* column)
    {
        Vector<float> sum = default;
        for (int v = 0; v < vectors; v++)
            sum += column[v] * Residual.Re[v] + column[vectors + v] * Residual.Im[v];
        return Vector.Sum(sum);
    }

    [MethodImpl(Kernel.Hot)]
    private void Linearise(ref Mixture mixture, int unknowns, float* scale)
    {
        int length = 2 * vectors;
        int* firsts = stackalloc int[MostBlobs];
        fixed (Vector<float>* columns = jacobian)
        {
            int column = 0;
            for (int b = 0; b < mixture.Count; b++)
            {
                firsts[b] = column;
                Differentiate(mixture.Items[b], b, columns + column * length);
                column += mixture.Items[b].Unknowns;
            }
            for (int v = 0; v < vectors; v++)
            {
                columns[unknowns * length + v] = Residual.Re[v];
                columns[unknowns * length + vectors + v] = Residual.Im[v];
            }
            normal.Form(unknowns, columns, length);
        }
        for (int b = 0; b < mixture.Count; b++)
        {
            // The total is one more measurement, of the weights' sum.
            normal[firsts[b], unknowns] += Frequencies.TotalWeight * Residual.Total;
            for (int other = 0; other <= b; other++)
                normal[firsts[other], firsts[b]] += Frequencies.TotalWeight;
            Restrain(mixture.Items[b], firsts[b], unknowns, scale);
        }
    }

    /// <summary>A blob's columns of the Jacobian, in the order weight, x, y, A, B, C.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Differentiate(in Blob blob, int index, Vector<float>* columns)
    {
        int length = 2 * vectors;
        for (int v = 0; v < vectors; v++)
        {
            Vector<float> re = shapes[index * length + v];
            Vector<float> im = shapes[index * length + vectors + v];
            Vector<float> wx = waves.X[v] * blob.Weight;
            Vector<float> wy = waves.Y[v] * blob.Weight;
            Vector<float>* real = columns + v;
            Vector<float>* imaginary = real + vectors;
            real[0] = re;
            imaginary[0] = im;
            real[length] = -wx * im;
            imaginary[length] = wx * re;
            real[2 * length] = -wy * im;
            imaginary[2 * length] = wy * re;
            if (blob.Straight)
                continue;
            Vector<float> p = -(waves.X[v] * blob.A + waves.Y[v] * blob.B);
            Vector<float> q = -waves.Y[v] * blob.C;
            real[3 * length] = p * wx * re;
            imaginary[3 * length] = p * wx * im;
            real[4 * length] = p * wy * re;
            imaginary[4 * length] = p * wy * im;
            real[5 * length] = q * wy * re;
            imaginary[5 * length] = q * wy * im;
        }
    }

    /// <summary>
    /// Tethers a straight blob, and damps any blob's steps in units of its own size, so that a weakly seen one cannot
    /// leap across the backdrop.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Restrain(in Blob blob, int first, int unknowns, float* scale)
    {
        // Pixels² that even the sharpest blob counts as, and a weight² that keeps the faintest damped.
        const float LeastSize = 2;
        const float LeastPower = 1e-6f;
        float power = blob.Weight * blob.Weight + LeastPower;
        float across = 2 * (power / (blob.A * blob.A + LeastSize));
        float down = 2 * (power / (blob.B * blob.B + blob.C * blob.C + LeastSize));
        for (int axis = 0; blob.Straight && axis < 2; axis++)
        {
            int centre = first + 1 + axis;
            normal[centre, centre] += Tether * power;
            normal[centre, unknowns] -= Tether * power * (blob.Centre[axis] - Behind[axis]);
        }
        ReadOnlySpan<float> stiffness = [0, across, down, across, down, down];
        for (int k = 0; k < blob.Unknowns; k++)
            scale[first + k] = normal[first + k, first + k] + stiffness[k];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Mixture Advance(Mixture mixture, float* step)
    {
        float widest = waves.Backdrop.X + waves.Backdrop.Y;
        foreach (ref Blob blob in mixture.Span)
        {
            blob.Weight = float.MaxNative(blob.Weight + step[0], 0);
            blob.Centre = Vector2.ClampNative(blob.Centre + new Vector2(step[1], step[2]), new(-1), waves.Backdrop);
            if (!blob.Straight)
            {
                blob.A = float.ClampNative(blob.A + step[3], -widest, widest);
                blob.B = float.ClampNative(blob.B + step[4], -widest, widest);
                blob.C = float.ClampNative(blob.C + step[5], -widest, widest);
            }
            step += blob.Unknowns;
        }
        return mixture;
    }
}
