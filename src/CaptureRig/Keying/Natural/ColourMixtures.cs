using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CaptureRig.Imaging;

namespace CaptureRig.Keying.Natural;

/// <summary>
/// The non-local affinities (Chen et al. 2013; Aksoy, Aydın and Pollefeys 2017): a pixel whose colour is a mixture
/// of some similar pixels' has the same mixture of their alphas, and pixels of one colour have one alpha.
/// </summary>
internal static class ColourMixtures
{
    /// <summary>Each unknown pixel as a mixture of its neighbours in colour and position.</summary>
    public static void AddMixtures(AlphaSystem system, Image colours, int[] candidates, int neighbours, float reach, float weight, float ridge, int leaves)
    {
        var feature = Feature(colours, reach);
        var tree = new NeighbourTree(candidates, feature);
        int width = neighbours + 1;
        int[] pixels = new int[width * system.Pixels.Length];
        float[] weights = new float[pixels.Length];
        Cores.Ranges(system.Pixels.Length, 1024, (from, to) =>
        {
            for (int slot = from; slot < to; slot++)
            {
                int self = pixels[slot * width] = system.Pixels[slot];
                int count = tree.Find(feature(self), self, pixels.AsSpan(slot * width + 1, neighbours), leaves);
                Span<float> row = weights.AsSpan(slot * width, count + 1);
                Mix(colours.Rgb, self, pixels.AsSpan(slot * width + 1, count), row[1..], ridge);
                row[0] = count > 0 ? -1 : 0;
                foreach (ref float value in row)
                    value *= MathF.Sqrt(weight);
            }
        });
        system.AddDifferences(width, pixels, weights);
    }

    /// <summary>Each unknown pixel as a mixture of like-coloured foreground and background: the foreground's share, and how distinct the two are.</summary>
    public static (float Alpha, float Confidence)[] KnownShares(int[] unknown, Image colours, int[] foreground, int[] background, int neighbours, float reach, float ridge, int leaves)
    {
        var feature = Feature(colours, reach);
        var trees = new NeighbourTree[2];
        Cores.For(2, side => trees[side] = new(side == 0 ? foreground : background, feature));
        var shares = new (float, float)[unknown.Length];
        Cores.Ranges(unknown.Length, 1024, (from, to) =>
        {
            Span<int> found = stackalloc int[2 * neighbours];
            Span<float> mix = stackalloc float[2 * neighbours];
            for (int slot = from; slot < to; slot++)
            {
                int self = unknown[slot], front = trees[0].Find(feature(self), self, found[..neighbours], leaves), all = front + trees[1].Find(feature(self), self, found.Slice(front, neighbours), leaves);
                Mix(colours.Rgb, self, found[..all], mix[..all], ridge);
                float alpha = 0;
                Vector3 apart = default;
                for (int k = 0; k < all; k++)
                    (alpha, apart) = (alpha + (k < front ? mix[k] : 0), apart + colours.Rgb[found[k]] / (k < front ? front : front - all));
                shares[slot] = (Math.Clamp(alpha, 0, 1), apart.LengthSquared() / 3);
            }
        });
        return shares;
    }

    /// <summary>Ties each unknown pixel to the unknown pixels most like it in colour, however far away.</summary>
    public static void AddLikeColours(AlphaSystem system, Image colours, int neighbours, float reach, float weight, int leaves)
    {
        var feature = Feature(colours, reach);
        var tree = new NeighbourTree(system.Pixels, feature);
        int[] pixels = new int[2 * neighbours * system.Pixels.Length];
        float[] weights = new float[pixels.Length];
        Cores.Ranges(system.Pixels.Length, 1024, (from, to) =>
        {
            Span<int> found = stackalloc int[neighbours];
            for (int slot = from; slot < to; slot++)
            {
                int self = system.Pixels[slot], at = 2 * neighbours * slot;
                foreach (int other in found[..tree.Find(feature(self), self, found, leaves)])
                {
                    float tie = MathF.Sqrt(weight * Math.Max(0, 1 - Vector256.Sum(Vector256.Abs(feature(self) - feature(other)))));
                    (pixels[at], pixels[at + 1], weights[at], weights[at + 1]) = (self, other, tie, -tie);
                    at += 2;
                }
            }
        });
        system.AddDifferences(2, pixels, weights);
    }

    /// <summary>Colour and position, in which crossing the whole picture counts as a colour difference of <paramref name="reach"/>.</summary>
    private static Func<int, Vector256<float>> Feature(Image colours, float reach)
    {
        float scale = reach / Math.Max(colours.Width, colours.Height);
        return pixel => Vector256.Create(new Vector4(colours.Rgb[pixel], pixel % colours.Width * scale).AsVector128(), Vector128.CreateScalar(pixel / colours.Width * scale));
    }

    /// <summary>The weights, summing to 1, that best rebuild a pixel's colour (locally linear embedding). With three channels that is a 3×3 problem.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Mix(ReadOnlySpan<Vector3> colours, int self, ReadOnlySpan<int> others, Span<float> weights, float ridge)
    {
        Vector3 mean = default;
        foreach (int other in others)
            mean += colours[other] / others.Length;
        Symmetric3 scatter = default;
        foreach (int other in others)
            scatter += Symmetric3.Outer(colours[other] - mean);
        Vector3 slope = scatter.Ridged(ridge).Inverse() * (colours[self] - mean);
        for (int k = 0; k < others.Length; k++)
            weights[k] = 1f / others.Length + Vector3.Dot(slope, colours[others[k]] - mean);
    }
}
