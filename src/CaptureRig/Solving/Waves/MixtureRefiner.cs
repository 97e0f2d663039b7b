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

    private readonly int vectors = waves.Vectors;

    /// <summary>
    /// Each blob's transform at weight 1, and the Jacobian's columns: the real parts, then the imaginary.
    /// </summary>
    private readonly Vector<float>[] shapes = new Vector<float>[Mattes.Lobe.MostPaths * 2 * waves.Vectors],
        jacobian = new Vector<float>[NormalEquations.Stride * 2 * waves.Vectors];

    private readonly NormalEquations normal = new();

    /// <summary>What the last evaluated mixture left.</summary>
    public Spectrum Residual { get; } = new(waves.Vectors);

    /// <summary>The backdrop point straight behind the pixel.</summary>
    public Vector2 Behind { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
                re[v] -= blob.Weight * (shapes[at] = size * cos);
                im[v] -= blob.Weight * (shapes[at + vectors] = size * sin);
            }
        }
        Vector<float> squares = default;
        for (int v = 0; v < vectors; v++)
            squares += re[v] * re[v] + im[v] * im[v];
        Residual.Total = total;
        return mixture.Cost = cost + Vector.Sum(squares) + Frequencies.TotalWeight * total * total;
    }

    /// <summary>Improves a mixture until a step gains less than <paramref name="enough"/> or a few per cent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Mixture Refine(Mixture mixture, Spectrum data, float enough, int steps)
    {
        float* scale = stackalloc float[NormalEquations.Stride];
        float* step = stackalloc float[NormalEquations.Stride];
        int n = mixture.Unknowns;
        float damping = 0.01f;
        Evaluate(ref mixture, data);
        while (n > 0 && steps > 0)
        {
            Linearise(ref mixture, n, scale);
            Mixture trial;
            do
            {
                normal.Solve(n, scale, damping, step);
                trial = Advance(mixture, step);
                damping *= Evaluate(ref trial, data) < mixture.Cost ? 0.25f : 8;
            } while (--steps > 0 && !(trial.Cost < mixture.Cost));
            float gain = mixture.Cost - trial.Cost;
            if (gain > 0)
                mixture = trial;
            if (!(gain > enough + 0.03f * mixture.Cost))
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Reweigh(ref Mixture mixture, Spectrum data, float expected)
    {
        const float Pull = 0.5f;
        int count = mixture.Count;
        float* gram = stackalloc float[16];
        float* slope = stackalloc float[4];
        float* change = stackalloc float[4];
        foreach (ref Blob blob in mixture.Span)
            blob.Weight *= expected;
        float cost = Evaluate(ref mixture, data);
        fixed (Vector<float>* shape = shapes)
        {
            for (int i = 0; i < count; i++)
            {
                change[i] = 0;
                slope[i] = Project(shape + 2 * i * vectors) + Frequencies.TotalWeight * Residual.Total;
                for (int j = 0; j <= i; j++)
                    gram[4 * i + j] = gram[4 * j + i] =
                        Dot(shape + 2 * i * vectors, shape + 2 * j * vectors) + Frequencies.TotalWeight;
            }
        }
        for (int round = 0; round < (count == 1 ? 1 : 8); round++)
        {
            for (int i = 0; i < count; i++)
            {
                float move = Math.Max(-mixture.Items[i].Weight, (slope[i] - Pull * change[i]) / (gram[5 * i] + Pull));
                cost -= move * (2 * slope[i] - move * gram[5 * i]);
                mixture.Items[i].Weight = mixture.Items[i].Weight + move;
                change[i] = change[i] + move;
                for (int j = 0; j < count; j++)
                    slope[j] -= move * gram[4 * i + j];
            }
        }
        return mixture.Cost = Math.Max(cost, 0);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Linearise(ref Mixture mixture, int n, float* scale)
    {
        int length = 2 * vectors;
        int* firsts = stackalloc int[Mattes.Lobe.MostPaths];
        fixed (Vector<float>* columns = jacobian)
        {
            for (int b = 0, at = 0; b < mixture.Count; at += mixture.Items[b++].Unknowns)
            {
                ref Blob blob = ref mixture.Items[b];
                firsts[b] = at;
                for (int v = 0; v < vectors; v++)
                {
                    Vector<float> re = shapes[b * length + v];
                    Vector<float> im = shapes[b * length + vectors + v];
                    Vector<float> wx = waves.X[v] * blob.Weight;
                    Vector<float> wy = waves.Y[v] * blob.Weight;
                    Vector<float>* real = columns + at * length + v;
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
            for (int v = 0; v < vectors; v++)
            {
                columns[n * length + v] = Residual.Re[v];
                columns[n * length + vectors + v] = Residual.Im[v];
            }
            normal.Form(n, columns, length);
        }
        for (int b = 0; b < mixture.Count; b++)
        {
            ref Blob blob = ref mixture.Items[b];
            int at = firsts[b];
            normal[at, n] += Frequencies.TotalWeight * Residual.Total;
            for (int other = 0; other <= b; other++)
                normal[firsts[other], at] += Frequencies.TotalWeight;
            // Steps are damped in units of the blob's own size, so that a weakly seen one cannot leap across the
            // backdrop.
            float power = blob.Weight * blob.Weight + 1e-6f;
            float across = power / (blob.A * blob.A + 2);
            float down = power / (blob.B * blob.B + blob.C * blob.C + 2);
            for (int k = 0; k < blob.Unknowns; k++)
            {
                if (blob.Straight && k > 0)
                {
                    normal[at + k, at + k] += Tether * power;
                    normal[at + k, n] -= Tether * power * (blob.Centre[k - 1] - Behind[k - 1]);
                }
                scale[at + k] = normal[at + k, at + k] + (k == 0 ? 0 : 2 * (k is 1 or 3 ? across : down));
            }
        }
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
