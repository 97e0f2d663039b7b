using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Natural;

/// <summary>
/// The non-local affinities (Chen et al. 2013; Aksoy, Aydın and Pollefeys 2017): a pixel whose colour is a mixture
/// of some similar pixels' has the same mixture of their alphas, and pixels of one colour have one alpha.
/// </summary>
internal static class ColourMixtures
{
    private const int Mixed = 12,
        Alike = 3;

    /// <summary>The colour variance under which neighbours count as one colour.</summary>
    private const float Ridge = 1e-3f;

    /// <param name="system">Where the terms go.</param>
    /// <param name="colours">The picture.</param>
    /// <param name="candidates">The pixels that mixtures may draw on.</param>
    /// <param name="mixtureWeight">
    /// For each unknown pixel as a mixture of its neighbours in colour and position.
    /// </param>
    /// <param name="alikeWeight">For its ties to the unknown pixels most like it in colour, however far away.</param>
    public static void Add(AlphaSystem system, Image colours, int[] candidates, float mixtureWeight, float alikeWeight)
    {
        Func<int, Vector256<float>> near = Feature(colours, 1);
        Func<int, Vector256<float>> far = Feature(colours, 0.05f);
        var trees = new NeighbourTree[2];
        Cores.For(2, n => trees[n] = n == 0 ? new(candidates, near) : new(system.Pixels, far));
        int count = system.Pixels.Length;
        int[] mixed = new int[(Mixed + 1) * count];
        int[] tied = new int[2 * Alike * count];
        float[] shares = new float[mixed.Length];
        float[] ties = new float[tied.Length];
        Cores.Ranges(count, 1024, (from, to) =>
        {
            Span<int> found = stackalloc int[Alike];
            for (int slot = from; slot < to; slot++)
            {
                int at = slot * (Mixed + 1);
                int self = mixed[at] = system.Pixels[slot];
                Span<int> others = mixed.AsSpan(at + 1, Mixed);
                others = others[..trees[0].Find(near(self), self, others, leaves: 3)];
                Mix(colours.Rgb, self, others, shares.AsSpan(at + 1), MathF.Sqrt(mixtureWeight));
                shares[at] = others.IsEmpty ? 0 : -MathF.Sqrt(mixtureWeight);

                at = 2 * Alike * slot;
                foreach (int other in found[..trees[1].Find(far(self), self, found, leaves: 1)])
                {
                    float tie = MathF.Sqrt(
                        alikeWeight * Math.Max(0, 1 - Vector3.Sum(Vector3.Abs(colours.Rgb[self] - colours.Rgb[other])))
                    );
                    tied[at] = self;
                    tied[at + 1] = other;
                    ties[at] = tie;
                    ties[at + 1] = -tie;
                    at += 2;
                }
            }
        });
        system.AddDifferences(Mixed + 1, mixed, shares);
        system.AddDifferences(2, tied, ties);
    }

    /// <summary>
    /// Colour and position, in which crossing the whole picture counts as a colour difference of
    /// <paramref name="reach"/>.
    /// </summary>
    private static Func<int, Vector256<float>> Feature(Image colours, float reach)
    {
        float scale = reach / Math.Max(colours.Width, colours.Height);
        return pixel =>
            Vector256.Create(
                new Vector4(colours.Rgb[pixel], pixel % colours.Width * scale).AsVector128(),
                Vector128.CreateScalar(pixel / colours.Width * scale)
            );
    }

    /// <summary>
    /// The weights, scaled to a total, that best rebuild a pixel's colour (locally linear embedding). With three
    /// channels that is a 3×3 problem.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    private static void Mix(
        ReadOnlySpan<Vector3> colours,
        int self,
        ReadOnlySpan<int> others,
        Span<float> weights,
        float total
    )
    {
        Vector3 mean = default;
        foreach (int other in others)
            mean += colours[other] / others.Length;
        Symmetric3 scatter = default;
        foreach (int other in others)
            scatter += Symmetric3.Outer(colours[other] - mean);
        Vector3 slope = scatter.Ridged(Ridge).Inverse() * (colours[self] - mean);
        for (int k = 0; k < others.Length; k++)
            weights[k] = total * (1f / others.Length + Vector3.Dot(slope, colours[others[k]] - mean));
    }
}
