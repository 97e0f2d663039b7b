using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Natural;

/// <summary>
/// The default for a trimap: sampled estimates as a prior, then one sparse solve with local and non-local affinities.
/// </summary>
internal static class AffinityMatting
{
    /// <summary>
    /// Unknown pixels, and pixels in all, that are solved at once. A larger picture is solved at half size first, and then sharpened tile by tile.
    /// </summary>
    private const int MostUnknowns = 400_000,
        MostPixels = 8_000_000,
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

    public static Image Pull(KeyInput job)
    {
        Image alpha = Alpha(job.Photo, job.Trimap, job.Coding());
        LargeArray.Reclaim(alpha.Area);
        return ForegroundEstimation.Cutout(job.Photo, alpha);
    }

    /// <param name="photo">Three channels of light.</param>
    /// <param name="trimap">Its regions.</param>
    /// <param name="coding">Gives the values in which colours are compared and mixed.</param>
    private static Image Alpha(Image photo, Trimap trimap, Func<Vector3, Vector3> coding)
    {
        if (trimap.Count(Region.Unknown) <= MostUnknowns && photo.Area <= MostPixels)
            return Whole(Image.FromColours(photo.Width, photo.Height, (x, y) => coding(photo.Colour(x, y))), trimap);
        Trimap half = trimap.Halved();
        Image soft = Alpha(photo.Resize(half.Width, half.Height), half, coding);
        LargeArray.Reclaim(photo.Area);
        Image alpha = trimap.ToAlpha();
        Box[] tiles = [.. new Box(0, 0, photo.Width, photo.Height).Tiles(Tile)];
        Cores.For(tiles.Length, tile => Sharpen(new(photo, trimap, coding, soft), tiles[tile], alpha), atOnce: 8);
        return alpha;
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

    /// <summary>Fits one tile of an enlarged alpha to the photograph's own edges.</summary>
    private static void Sharpen(Level level, Box tile, Image alpha)
    {
        // How firmly a pixel is held to the enlarged alpha: where that is clear or solid, and where it is between.
        const float Firmly = 10,
            Loosely = 0.3f;
        var (photo, trimap, coding, soft) = level;
        Box box = tile.Grow(Overlap).Within(photo.Width, photo.Height);
        Vector2 PlaceOf(int inner) => new(box.X + inner % box.Width, box.Y + inner / box.Width);
        int Outer(int inner) => (box.Y + inner / box.Width) * photo.Width + box.X + inner % box.Width;
        Trimap regions = Trimap.From(box.Width, box.Height, trimap.Name, inner => trimap.Regions[Outer(inner)]);
        if (regions.Count(Region.Unknown) == 0)
            return;
        var system = new AlphaSystem(regions);
        Image part = Image.FromValues(box.Width, box.Height, (x, y) => soft.Scaled(box.X + x, box.Y + y, photo).X);
        foreach (var (slot, inner) in system.Pixels.Index())
            system.Expect(slot, part.Samples[inner], part.Samples[inner] is 0 or 1 ? Firmly : Loosely);
        Image colours = Image.FromColours(box.Width, box.Height, (x, y) => coding(photo.Colour(box.X + x, box.Y + y)));
        MattingLaplacian.Add(system, colours, ridge: 1e-6f);
        system.Solve(part, mostSteps: 20, tolerance: 1e-4f);
        foreach (int inner in system.Pixels.Where(inner => tile.Contains(PlaceOf(inner))))
            alpha.Samples[Outer(inner)] = part.Samples[inner];
    }

    /// <summary>A picture at one size, and its alpha at half of that.</summary>
    private sealed record Level(Image Photo, Trimap Trimap, Func<Vector3, Vector3> Coding, Image Soft);
}
