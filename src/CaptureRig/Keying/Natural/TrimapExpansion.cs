using CaptureRig.Imaging;

namespace CaptureRig.Keying.Natural;

/// <summary>
/// Takes in the unknown pixels that have a known neighbour's very colour, which is most of a generously painted band
/// (Shahrian et al. 2013).
/// </summary>
internal static class TrimapExpansion
{
    /// <param name="trimap">The painted trimap.</param>
    /// <param name="colours">The picture.</param>
    /// <param name="radius">How far to reach, in pixels.</param>
    /// <param name="tolerance">
    /// The colour difference allowed next to the known region; it falls to nothing at the radius.
    /// </param>
    public static Trimap Expand(Trimap trimap, Image colours, int radius, float tolerance)
    {
        var width = trimap.Width;
        var height = trimap.Height;
        var regions = trimap.Regions;
        float[] distance = trimap.DistanceFrom(region => region != Region.Unknown);
        var offsets = Enumerable
            .Range(0, 4 * radius * radius)
            .Select(k => (X: k % (2 * radius) - radius, Y: k / (2 * radius) - radius))
            .Select(o => (o.X, o.Y, Distance: MathF.Sqrt(o.X * o.X + o.Y * o.Y)))
            .Where(o => o.Distance < radius)
            .OrderByDescending(o => o.Distance)
            .ToArray();
        return Trimap.From(width, height, trimap.Name, i =>
        {
            if (regions[i] != Region.Unknown || distance[i] >= radius)
                return regions[i];
            int x = i % width;
            int y = i / width;
            int claims = 0;
            Span<Vector3> all = colours.Rgb;
            // From the farthest inwards, until there can be no known pixel any nearer.
            for (int k = 0; k < offsets.Length && offsets[k].Distance > distance[i] - 0.3f; k++)
            {
                var (dx, dy, away) = offsets[k];
                float allowed = tolerance * (1 - away / radius);
                if (
                    (uint)(x + dx) < width
                    && (uint)(y + dy) < height
                    && i + dy * width + dx is var j
                    && regions[j] != Region.Unknown
                    && Vector3.DistanceSquared(all[i], all[j]) < allowed * allowed
                )
                    claims |= 1 << (int)regions[j];
            }
            return claims == 1 << (int)Region.Foreground ? Region.Foreground
                : claims == 1 << (int)Region.Background ? Region.Background
                : Region.Unknown;
        });
    }
}
