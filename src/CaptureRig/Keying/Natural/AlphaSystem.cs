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
    public const int StencilRow = 8;
    public const int StencilSize = StencilSide * StencilRow;

    private const int StencilSide = 5;
    private const int Reach = StencilSide / 2;
    private const int StencilCentre = Reach * StencilRow + Reach;

    /// <summary>
    /// A thread needs so many unknowns to be worth starting, and more threads than this only wait for memory.
    /// </summary>
    private const int FewestPerThread = 4096;
    private const int MostThreads = 4;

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
        Stencils[slot * StencilSize + StencilCentre] += weight;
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
        float[] guess = [.. Pixels.Select(pixel => alpha.Samples[pixel]), 0];
        int threads = Math.Clamp(Pixels.Length / FewestPerThread, 1, Math.Min(MostThreads, Environment.ProcessorCount));
        float[][] shares = [.. Enumerable.Range(0, threads).Select(_ => new float[guess.Length])];
        // The vector being multiplied is also laid out as a picture, with room for the stencil all round.
        float[] picture = new float[Slots.Length + 2 * Reach * width + 2 * StencilRow];
        var solver = new ConjugateGradients(vector => Multiply(vector, picture, shares), Diagonal(), Pixels.Length);
        solver.Improve(guess, Right, mostSteps, tolerance);
        for (int slot = 0; slot < Pixels.Length; slot++)
            alpha.Samples[Pixels[slot]] = Math.Clamp(guess[slot], 0, 1);
    }

    private float[] Diagonal()
    {
        const float Tiny = 1e-9f;
        float[] diagonal = new float[Pixels.Length + 1];
        for (int slot = 0; slot < Pixels.Length; slot++)
            diagonal[slot] = Stencils[slot * StencilSize + StencilCentre] + Tiny;
        foreach (var (_, slots, weights) in differences)
        {
            for (int k = 0; k < slots.Length; k++)
                diagonal[slots[k]] += weights[k] * weights[k];
        }
        return diagonal;
    }

    /// <summary>Each thread adds its part of the terms into a share of its own. The first then takes the sum.</summary>
    private float[] Multiply(float[] vector, float[] picture, float[][] shares)
    {
        for (int slot = 0; slot < Pixels.Length; slot++)
            picture[Pixels[slot] + Reach * width + Reach] = vector[slot];
        Parallel.For(0, shares.Length, part =>
        {
            Array.Clear(shares[part]);
            ApplyStencils(picture, shares[part], part, shares.Length);
            ApplyDifferences(vector, shares[part], part, shares.Length);
        });
        float[] product = shares[0];
        foreach (float[] share in shares.AsSpan(1))
            ConjugateGradients.AddScaled(product, share, 1);
        product[Pixels.Length] = 0;
        return product;
    }

    [MethodImpl(Kernel.Hot)]
    private void ApplyStencils(float[] picture, float[] result, int part, int parts)
    {
        int first = (int)((long)Pixels.Length * part / parts);
        int end = (int)((long)Pixels.Length * (part + 1) / parts);
        fixed (float* around = picture)
        fixed (float* stencils = Stencils)
        {
            for (int slot = first; slot < end; slot++)
            {
                float* stencil = stencils + (long)slot * StencilSize;
                float* corner = around + Pixels[slot];
                Vector256<float> total = default;
                for (int row = 0; row < StencilSide; row++)
                    total += Vector256.Load(stencil + row * StencilRow) * Vector256.Load(corner + row * width);
                result[slot] = Vector256.Sum(total);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void ApplyDifferences(float[] vector, float[] result, int part, int parts)
    {
        foreach (var (length, slotArray, weightArray) in differences)
        {
            long rows = slotArray.Length / length;
            long end = rows * (part + 1) / parts;
            fixed (float* values = vector)
            fixed (float* sums = result)
            fixed (int* allSlots = slotArray)
            fixed (float* allWeights = weightArray)
            {
                for (long row = rows * part / parts; row < end; row++)
                {
                    int* slots = allSlots + row * length;
                    float* weights = allWeights + row * length;
                    float difference = 0;
                    for (int k = 0; k < length; k++)
                        difference += weights[k] * values[slots[k]];
                    for (int k = 0; k < length; k++)
                        sums[slots[k]] += weights[k] * difference;
                }
            }
        }
    }
}
