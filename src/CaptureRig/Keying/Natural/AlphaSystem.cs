using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Natural;

/// <summary>
/// A quadratic energy over the unknown pixels' alpha, and its minimum by conjugate gradients. Terms are of two kinds:
/// a symmetric 5×5 stencil, and squared differences between a pixel and a weighted sum of any others.
/// </summary>
internal sealed unsafe class AlphaSystem
{
    /// <summary>The stencil's rows are padded to a vector each.</summary>
    public const int StencilRow = 8,
        StencilSize = 5 * StencilRow;

    private const int Chunk = 4096;

    private readonly List<(int Width, int[] Slots, float[] Weights)> differences = [];
    private readonly int width;

    public AlphaSystem(Trimap trimap)
    {
        Trimap = trimap;
        width = trimap.Width;
        Pixels = trimap.Where(Region.Unknown);
        Slots = new int[trimap.Regions.Length];
        Array.Fill(Slots, Pixels.Length);
        for (int slot = 0; slot < Pixels.Length; slot++)
            Slots[Pixels[slot]] = slot;
        Stencils = new float[StencilSize * Pixels.Length];
        Right = new float[Pixels.Length + 1];
    }

    public Trimap Trimap { get; }

    /// <summary>The unknown pixels. A pixel's place here is its slot.</summary>
    public int[] Pixels { get; }

    /// <summary>Each pixel's slot. Known pixels share one past the end, which stays zero.</summary>
    public int[] Slots { get; }

    /// <summary>For each slot, the coefficients of the unknown pixels around it.</summary>
    public float[] Stencils { get; }

    public float[] Right { get; }

    /// <summary>Adds weight × (alpha − value)² for one slot.</summary>
    public void Expect(int slot, float value, float weight)
    {
        Stencils[slot * StencilSize + 2 * StencilRow + 2] += weight;
        Right[slot] += weight * value;
    }

    /// <summary>
    /// Adds (Σ weight × alpha)² for each row of <paramref name="rowWidth"/> pixels and weights. It takes the arrays
    /// over.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public void AddDifferences(int rowWidth, int[] pixels, float[] weights)
    {
        for (int row = 0; row < pixels.Length; row += rowWidth)
        {
            float known = 0;
            for (int k = row; k < row + rowWidth; k++)
            {
                known += Trimap.Regions[pixels[k]] == Region.Foreground ? weights[k] : 0;
                pixels[k] = Slots[pixels[k]];
            }
            for (int k = row; k < row + rowWidth; k++)
                Right[pixels[k]] -= weights[k] * known;
        }
        differences.Add((rowWidth, pixels, weights));
    }

    /// <summary>Improves the unknown pixels of <paramref name="alpha"/> in place.</summary>
    public void Solve(Image alpha, int mostSteps, float tolerance)
    {
        int n = Pixels.Length;
        float[] x = [.. Pixels.Select(i => alpha.Samples[i]), 0];
        float[] diagonal = new float[n + 1];
        float[] residual = new float[n + 1];
        float[] direction = new float[n + 1];
        for (int slot = 0; slot < n; slot++)
            diagonal[slot] = Stencils[slot * StencilSize + 2 * StencilRow + 2] + 1e-9f;
        foreach (var (_, slots, weights) in differences)
        {
            for (int k = 0; k < slots.Length; k++)
                diagonal[slots[k]] += weights[k] * weights[k];
        }

        // The vector being multiplied is also laid out as a picture, with room for the stencil all round.
        float[] picture = new float[Slots.Length + 4 * width + 2 * StencilRow];
        float[][] shares =
        [
            .. Enumerable
                .Range(0, Math.Clamp(n / Chunk, 1, Math.Min(4, Environment.ProcessorCount)))
                .Select(_ => new float[n + 1]),
        ];
        float[] product = shares[0];
        void Multiply(float[] vector)
        {
            for (int slot = 0; slot < n; slot++)
                picture[Pixels[slot] + 2 * width + 2] = vector[slot];
            Parallel.For(0, shares.Length, part => MultiplyPart(vector, picture, shares[part], part, shares.Length));
            foreach (float[] share in shares.AsSpan(1))
                AddScaled(product, share, 1);
            product[n] = 0;
        }

        // These loops are plain because compiling a library's generic ones takes longer than running them.
        Multiply(x);
        float energy = 0;
        for (int slot = 0; slot < n; slot++)
        {
            residual[slot] = Right[slot] - product[slot];
            energy += residual[slot] * (direction[slot] = residual[slot] / diagonal[slot]);
        }
        for (int step = 0; step < mostSteps && energy > 1e-12f; step++)
        {
            Multiply(direction);
            double curvature = 0;
            double size = 0;
            double left = 0;
            for (int slot = 0; slot < n; slot++)
            {
                curvature = curvature + direction[slot] * product[slot];
                size = size + Math.Abs(direction[slot]);
            }
            float length = (float)(energy / curvature);
            if (!(length > 0))
                break;
            AddScaled(x, direction, length);
            if (length * size < tolerance * n)
                break;
            AddScaled(residual, product, -length);
            for (int slot = 0; slot < n; slot++)
                left += residual[slot] * (product[slot] = residual[slot] / diagonal[slot]);
            float keep = (float)(left / energy);
            for (int slot = 0; slot < n; slot++)
                direction[slot] = product[slot] + keep * direction[slot];
            energy = (float)left;
        }
        for (int slot = 0; slot < n; slot++)
            alpha.Samples[Pixels[slot]] = Math.Clamp(x[slot], 0, 1);
    }

    private static void AddScaled(float[] sum, float[] values, float factor)
    {
        for (int i = 0; i < sum.Length; i++)
            sum[i] += factor * values[i];
    }

    [MethodImpl(Kernel.Hot)]
    private void MultiplyPart(float[] vector, float[] picture, float[] result, int part, int parts)
    {
        Array.Clear(result);
        fixed (
            float* v = vector,
                around = picture,
                stencils = Stencils,
                sum = result
        )
        {
            for (
                int slot = (int)((long)Pixels.Length * part / parts),
                    end = (int)((long)Pixels.Length * (part + 1) / parts);
                slot < end;
                slot++
            )
            {
                Vector256<float> total = default;
                for (int row = 0; row < 5; row++)
                    total +=
                        Vector256.Load(stencils + (long)slot * StencilSize + row * StencilRow)
                        * Vector256.Load(around + Pixels[slot] + row * width);
                sum[slot] = Vector256.Sum(total);
            }
            foreach (var (length, slotArray, weightArray) in differences)
            {
                long rows = slotArray.Length / length;
                fixed (int* allSlots = slotArray)
                fixed (float* allWeights = weightArray)
                {
                    for (long row = rows * part / parts, end = rows * (part + 1) / parts; row < end; row++)
                    {
                        int* slots = allSlots + row * length;
                        float* weights = allWeights + row * length;
                        float difference = 0;
                        for (int k = 0; k < length; k++)
                            difference += weights[k] * v[slots[k]];
                        for (int k = 0; k < length; k++)
                            sum[slots[k]] += weights[k] * difference;
                    }
                }
            }
        }
    }
}
