using CaptureRig.Imaging;
using static CaptureRig.Solving.Waves.Tune;

namespace CaptureRig.Keying.Natural;

/// <summary>The default for a trimap: sampled estimates as a prior, then one sparse solve with local and non-local affinities.</summary>
internal static class AffinityMatting
{
    /// <summary>Unknown pixels solved at once. A larger picture is solved at half size first, and then sharpened tile by tile.</summary>
    private const int MostUnknowns = 400_000, Tile = 512, Overlap = 16;

    public static Image Alpha(Image photo, Trimap trimap) => Solve(photo, trimap);

    private static Image Coded(Image photo)
    {
        float gamma = Get("GAMMA", 0.45f), toe = Get("TOE", 0.01f), low = MathF.Pow(toe, gamma), high = MathF.Pow(1 + toe, gamma);
        float[] table = Srgb.Table(4096, v => (MathF.Pow(v * v + toe, gamma) - low) / (high - low));
        return Image.FromColours(photo.Width, photo.Height, (x, y) => Vector3.SquareRoot(photo.Colour(x, y).Clip()) is var c ? new(Curves1D.At(table, c.X), Curves1D.At(table, c.Y), Curves1D.At(table, c.Z)) : default);
    }

    private static Image Solve(Image photo, Trimap trimap)
    {
        if (trimap.Count(Region.Unknown) <= MostUnknowns)
            return Whole(Coded(photo), trimap);
        var (width, height) = ((trimap.Width + 1) / 2, (trimap.Height + 1) / 2);
        // A thin stroke of foreground or background must survive, so a known pixel outvotes unknown ones.
        Trimap half = Trimap.From(width, height, trimap.Name, i =>
        {
            int seen = 0;
            for (int k = 0; k < 4; k++)
                seen |= 1 << (int)trimap.Regions[Math.Min(i / width * 2 + k / 2, trimap.Height - 1) * trimap.Width + Math.Min(i % width * 2 + k % 2, trimap.Width - 1)];
            return (seen & 5) switch { 1 => Region.Background, 4 => Region.Foreground, _ => Region.Unknown };
        });
        return Sharpen(photo, trimap, Solve(photo.Resize(width, height), half).Resize(trimap.Width, trimap.Height));
    }

    private static Image Whole(Image colours, Trimap painted)
    {
        if (painted.Count(Region.Unknown) == 0 || painted.Count(Region.Foreground) == 0 || painted.Count(Region.Background) == 0)
            return painted.ToAlpha();
        Trimap trimap = TrimapExpansion.Expand(painted, colours, (int)Get("ER", 9), Get("ET", 9) / 255);
        Image alpha = trimap.ToAlpha();
        var system = new AlphaSystem(trimap);
        float[] toFront = trimap.DistanceFrom(r => r == Region.Foreground), toBack = trimap.DistanceFrom(r => r == Region.Background), toUnknown = trimap.DistanceFrom(r => r == Region.Unknown);
        float band = Get("BAND", 10);
        int[] Near(Func<Region, bool> wanted) => [.. Enumerable.Range(0, colours.Area).Where(i => toUnknown[i] <= band && wanted(trimap.Regions[i]))];
        int[] front = Near(r => r == Region.Foreground), back = Near(r => r == Region.Background);
        if (front.Length == 0 || back.Length == 0)
            (front, back) = (trimap.Where(Region.Foreground), trimap.Where(Region.Background));

        var sampled = new GlobalSampling(system, colours, toFront, toBack).Estimate();
        var shares = ColourMixtures.KnownShares(system.Pixels, colours, front, back, (int)Get("KK", 7), Get("KR", 10), Get("KE", 1e-3f), (int)Get("KL", 4));
        var (sw, sm, sa, kw, ext, cp) = (Get("SW", 0.01f), Get("SM", 0.02f), Get("SA", 0.1f), Get("KW", 0.05f), Get("EXT", 0), Get("CP", 1));
        for (int slot = 0; slot < system.Pixels.Length; slot++)
        {
            var (value, miss, apart) = sampled[slot];
            system.Expect(slot, value, sw * MathF.Exp(-miss / sm) * apart * apart / (apart * apart + sa * sa) * (1 + ext * MathF.Pow(2 * value - 1, 8)));
            system.Expect(slot, shares[slot].Alpha, kw * MathF.Pow(shares[slot].Confidence, cp));
            alpha.Samples[system.Pixels[slot]] = (value + shares[slot].Alpha) / 2;
        }
        MattingLaplacian.Add(system, colours, Get("LW", 1), Get("LE", 1e-7f));
        ColourMixtures.AddMixtures(system, colours, [.. system.Pixels, .. front, .. back], (int)Get("MK", 12), Get("MR", 1), Get("MW", 1), Get("ME", 1e-3f), (int)Get("ML", 4));
        if (Get("UW", 0.01f) > 0)
            ColourMixtures.AddLikeColours(system, colours, (int)Get("UK", 3), Get("UR", 0.05f), Get("UW", 0.01f), 2);
        system.Solve(alpha, (int)Get("IT", 100), Get("TOL", 2e-5f));
        var (lo, hi) = (Get("LO", 0.02f), Get("HI", 0.02f));
        foreach (int i in system.Pixels)
            alpha.Samples[i] = Math.Clamp((alpha.Samples[i] - lo) / (1 - lo - hi), 0, 1);
        return alpha;
    }

    /// <summary>Fits an enlarged alpha to the photograph's own edges.</summary>
    private static Image Sharpen(Image photo, Trimap trimap, Image soft)
    {
        Image alpha = trimap.ToAlpha();
        int across = (trimap.Width + Tile - 1) / Tile;
        Cores.For(across * ((trimap.Height + Tile - 1) / Tile), tile =>
        {
            int left = Math.Max(0, tile % across * Tile - Overlap), top = Math.Max(0, tile / across * Tile - Overlap);
            int width = Math.Min(trimap.Width, (tile % across + 1) * Tile + Overlap) - left, height = Math.Min(trimap.Height, (tile / across + 1) * Tile + Overlap) - top;
            int Outer(int i) => (top + i / width) * trimap.Width + left + i % width;
            var system = new AlphaSystem(Trimap.From(width, height, trimap.Name, i => trimap.Regions[Outer(i)]));
            if (system.Pixels.Length == 0)
                return;
            Image part = Image.FromValues(width, height, (x, y) => soft.Samples[Outer(y * width + x)]);
            for (int slot = 0; slot < system.Pixels.Length; slot++)
                system.Expect(slot, part.Samples[system.Pixels[slot]], part.Samples[system.Pixels[slot]] is 0 or 1 ? 10 : 0.3f);
            MattingLaplacian.Add(system, Coded(Image.FromColours(width, height, (x, y) => photo.Colour(left + x, top + y))), 1, 1e-6f);
            system.Solve(part, 20, 1e-4f);
            foreach (int i in system.Pixels.Where(i => (left + i % width) / Tile + (top + i / width) / Tile * across == tile))
                alpha.Samples[Outer(i)] = part.Samples[i];
        }, atOnce: 8);
        return alpha;
    }
}
