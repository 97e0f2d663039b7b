using System.Runtime.CompilerServices;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Natural;

/// <summary>
/// The local affinity (Levin, Lischinski and Weiss 2008): within each 3×3 window, alpha is a linear function of colour.
/// </summary>
internal static class MattingLaplacian
{
    /// <param name="system">Where the term goes.</param>
    /// <param name="colours">The picture.</param>
    /// <param name="ridge">The colour variance under which a window counts as flat.</param>
    public static void Add(AlphaSystem system, Image colours, float ridge)
    {
        // Bands that are not neighbours share no pixel, so alternate ones can go in parallel.
        const int Band = 16;
        for (int parity = 0; parity < 2; parity++)
        {
            Cores.For((colours.Height / Band + 2) / 2, pair =>
            {
                int top = (2 * pair + parity) * Band;
                for (int y = Math.Max(1, top); y < Math.Min(top + Band, colours.Height - 1); y++)
                    AddRow(system, colours, y, ridge);
            });
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void AddRow(AlphaSystem system, Image colours, int y, float ridge)
    {
        int width = colours.Width;
        Span<Vector3> all = colours.Rgb;
        Span<Vector3> centred = stackalloc Vector3[9];
        Span<int> pixels = stackalloc int[9];
        Region[] regions = system.Trimap.Regions;
        bool Open(int i) =>
            regions[i - width] == Region.Unknown
            || regions[i] == Region.Unknown
            || regions[i + width] == Region.Unknown;
        for (int centre = y * width + 1; centre < (y + 1) * width - 1; centre++)
        {
            if (!Open(centre - 1) && !Open(centre) && !Open(centre + 1))
                continue;
            Vector3 mean = default;
            for (int k = 0; k < 9; k++)
                mean += all[pixels[k] = centre + (k / 3 - 1) * width + k % 3 - 1] / 9;
            Symmetric3 scatter = default;
            for (int k = 0; k < 9; k++)
                scatter += Symmetric3.Outer(centred[k] = all[pixels[k]] - mean);
            Symmetric3 inverse = scatter.Ridged(9 * ridge).Inverse();
            for (int a = 0; a < 9; a++)
            {
                if (regions[pixels[a]] != Region.Unknown)
                    continue;
                int slot = system.Slots[pixels[a]];
                Vector3 whitened = inverse * centred[a];
                for (int b = 0; b < 9; b++)
                {
                    float entry = (a == b ? 8f / 9 : -1f / 9) - Vector3.Dot(whitened, centred[b]);
                    if (regions[pixels[b]] == Region.Unknown)
                        system.Stencils[
                            slot * AlphaSystem.StencilSize
                                + (2 + b / 3 - a / 3) * AlphaSystem.StencilRow
                                + 2
                                + b % 3
                                - a % 3
                        ] += entry;
                    else if (regions[pixels[b]] == Region.Foreground)
                        system.Right[slot] -= entry;
                }
            }
        }
    }
}
