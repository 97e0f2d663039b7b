using CaptureRig.Imaging;

namespace CaptureRig.Keying.Natural;

/// <summary>Takes in the unknown pixels that have a known neighbour's very colour, which is most of a generously painted band (Shahrian et al. 2013).</summary>
internal static class TrimapExpansion
{
    /// <param name="trimap">The painted trimap.</param>
    /// <param name="colours">The picture.</param>
    /// <param name="radius">How far to reach, in pixels.</param>
    /// <param name="tolerance">The colour difference allowed next to the known region; it falls to nothing at the radius.</param>
    public static Trimap Expand(Trimap trimap, Image colours, int radius, float tolerance)
    {
        var (width, height, regions) = (trimap.Width, trimap.Height, trimap.Regions);
        float[] distance = trimap.DistanceFrom(region => region != Region.Unknown);
        return Trimap.From(width, height, trimap.Name, i =>
        {
            if (regions[i] != Region.Unknown || distance[i] >= radius)
                return regions[i];
            int x = i % width, y = i / width, claims = 0;
            Span<Vector3> all = colours.Rgb;
            for (int v = Math.Max(0, y - radius + 1); v < Math.Min(height, y + radius); v++)
            {
                for (int u = Math.Max(0, x - radius + 1), j = v * width + u; u < Math.Min(width, x + radius); u++, j++)
                {
                    if (regions[j] != Region.Unknown && Vector3.DistanceSquared(all[i], all[j]) is var difference && difference < tolerance * tolerance
                        && MathF.Sqrt(difference) < tolerance * (1 - MathF.Sqrt((u - x) * (u - x) + (v - y) * (v - y)) / radius))
                    {
                        claims |= 1 << (int)regions[j];
                    }
                }
            }
            return claims == 1 << (int)Region.Foreground ? Region.Foreground : claims == 1 << (int)Region.Background ? Region.Background : Region.Unknown;
        });
    }
}
