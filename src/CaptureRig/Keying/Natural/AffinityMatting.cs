using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Natural;

/// <summary>
/// The default for a trimap: sampled estimates as a prior, then one sparse solve with local and non-local affinities.
/// </summary>
internal static class AffinityMatting
{
    /// <summary>
    /// Unknown pixels solved at once. A larger picture is solved at half size first, and then sharpened tile by tile.
    /// </summary>
    private const int MostUnknowns = 400_000,
        Tile = 512,
        Overlap = 16;

    /// <summary>
    /// The terms' weights beside the local one. They were chosen on the alphamatting.com training set; each can be
    /// halved or doubled for a few per cent of error.
    /// </summary>
    private const float PriorWeight = 0.01f,
        MixtureWeight = 0.25f,
        LikeColourWeight = 0.01f;

    /// <summary>
    /// A sampled pair is trusted if it misses the colour by less than this, and if its two colours are farther apart
    /// than that.
    /// </summary>
    private const float GoodFit = 0.02f,
        Distinct = 0.1f;

    /// <summary>The smoothness terms leave a haze this faint, which is taken off.</summary>
    private const float Haze = 0.03f;

    /// <summary>Known pixels this near the unknown ones take part in mixtures.</summary>
    private const int Band = 4;

    public static Image Pull(KeyJob job) => ForegroundEstimation.Cutout(job.Photo, Alpha(job.Compared, job.Trimap));

    /// <param name="photo">Three channels, in whatever coding colours are to be compared and mixed.</param>
    /// <param name="trimap">Its regions.</param>
    public static Image Alpha(Image photo, Trimap trimap)
    {
        if (trimap.Count(Region.Unknown) <= MostUnknowns)
            return Whole(photo, trimap);
        var width = (trimap.Width + 1) / 2;
        var height = (trimap.Height + 1) / 2;
        // A thin stroke of foreground or background must survive, so a known pixel outvotes unknown ones.
        Trimap half = Trimap.From(width, height, trimap.Name, i =>
        {
            int seen = 0;
            for (int k = 0; k < 4; k++)
                seen |=
                    1
                    << (int)
                        trimap.Regions[
                            Math.Min(i / width * 2 + k / 2, trimap.Height - 1) * trimap.Width
                                + Math.Min(i % width * 2 + k % 2, trimap.Width - 1)
                        ];
            return (seen & 5) switch
            {
                1 => Region.Background,
                4 => Region.Foreground,
                _ => Region.Unknown,
            };
        });
        return Sharpen(photo, trimap, Alpha(photo.Resize(width, height), half).Resize(trimap.Width, trimap.Height));
    }

    private static Image Whole(Image colours, Trimap painted)
    {
        if (
            painted.Count(Region.Unknown) == 0
            || painted.Count(Region.Foreground) == 0
            || painted.Count(Region.Background) == 0
        )
            return painted.ToAlpha();
        Trimap trimap = TrimapExpansion.Expand(painted, colours, radius: 9, tolerance: 9 / 255f);
        Image alpha = trimap.ToAlpha();
        var system = new AlphaSystem(trimap);
        var sampled = new GlobalSampling(system, colours).Estimate();
        for (int slot = 0; slot < sampled.Length; slot++)
        {
            var (value, miss, apart) = sampled[slot];
            system.Expect(
                slot,
                alpha.Samples[system.Pixels[slot]] = value,
                PriorWeight * MathF.Exp(-miss / GoodFit) * apart * apart / (apart * apart + Distinct * Distinct)
            );
        }
        MattingLaplacian.Add(system, colours, ridge: 1e-7f);
        ColourMixtures.Add(system, colours, trimap.Near(Region.Unknown, Band), MixtureWeight, LikeColourWeight);
        system.Solve(alpha, mostSteps: 30, tolerance: 2e-5f);
        foreach (int i in system.Pixels)
            alpha.Samples[i] = Math.Clamp((alpha.Samples[i] - Haze) / (1 - 2 * Haze), 0, 1);
        return alpha;
    }

    /// <summary>Fits an enlarged alpha to the photograph's own edges.</summary>
    private static Image Sharpen(Image photo, Trimap trimap, Image soft)
    {
        Image alpha = trimap.ToAlpha();
        int across = (trimap.Width + Tile - 1) / Tile;
        Cores.For(
            across * ((trimap.Height + Tile - 1) / Tile),
            tile =>
            {
                int left = Math.Max(0, tile % across * Tile - Overlap);
                int top = Math.Max(0, tile / across * Tile - Overlap);
                int width = Math.Min(trimap.Width, (tile % across + 1) * Tile + Overlap) - left;
                int height = Math.Min(trimap.Height, (tile / across + 1) * Tile + Overlap) - top;
                int Outer(int i) => (top + i / width) * trimap.Width + left + i % width;
                var system = new AlphaSystem(Trimap.From(width, height, trimap.Name, i => trimap.Regions[Outer(i)]));
                if (system.Pixels.Length == 0)
                    return;
                Image part = Image.FromValues(width, height, (x, y) => soft.Samples[Outer(y * width + x)]);
                for (int slot = 0; slot < system.Pixels.Length; slot++)
                    system.Expect(
                        slot,
                        part.Samples[system.Pixels[slot]],
                        part.Samples[system.Pixels[slot]] is 0 or 1 ? 10 : 0.3f
                    );
                MattingLaplacian.Add(
                    system,
                    Image.FromColours(width, height, (x, y) => photo.Colour(left + x, top + y)),
                    ridge: 1e-6f
                );
                system.Solve(part, mostSteps: 20, tolerance: 1e-4f);
                foreach (
                    int i in system.Pixels.Where(i =>
                        (left + i % width) / Tile + (top + i / width) / Tile * across == tile
                    )
                )
                    alpha.Samples[Outer(i)] = part.Samples[i];
            },
            atOnce: 8
        );
        return alpha;
    }
}
