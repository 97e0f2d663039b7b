using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Natural;

/// <summary>What the sampling keyers share: a cutout from an alpha and a foreground for each unknown pixel.</summary>
internal static class SampledCutout
{
    /// <param name="job">The photograph.</param>
    /// <param name="depth">Pixels into each known region from which samples are taken.</param>
    /// <param name="side">Of the squares of pixels that share a model.</param>
    /// <param name="model">From the foreground, the background and a square's middle, to what unmixes a colour.</param>
    public static Image Make(
        KeyInput job,
        float depth,
        int side,
        Func<Image, Perimeter, Perimeter, int, Func<Vector3, (Vector3 Front, Vector3 Back, float Alpha)>> model
    )
    {
        var (trimap, colours) = (job.Trimap, job.Photo.Encoded());
        var (front, back) = (
            new Perimeter(trimap, Region.Foreground, depth),
            new Perimeter(trimap, Region.Background, depth)
        );
        var cutout = Image.FromRgba(colours.Width, colours.Height, (x, y) =>
            trimap.Regions[y * colours.Width + x] == Region.Foreground ? new(job.Photo.Colour(x, y), 1) : default
        );
        int[][] blocks = Perimeter.Blocks(trimap, side);
        Cores.For(blocks.Length, n =>
        {
            var unmix = model(colours, front, back, blocks[n][0]);
            foreach (int pixel in blocks[n])
                cutout.Rgba[pixel] = Perturbed(colours.Colour(pixel), unmix(colours.Colour(pixel)));
        });
        return cutout;
    }

    /// <summary>Where a colour lies from a background, at 0, to a foreground, at 1.</summary>
    public static float Along(Vector3 colour, Vector3 from, Vector3 to) =>
        Math.Clamp(Vector3.Dot(colour - from, to - from) / Math.Max(1e-8f, Vector3.DistanceSquared(from, to)), 0, 1);

    /// <summary>Both colours are moved as little as makes them mix to what is seen.</summary>
    private static Vector4 Perturbed(Vector3 seen, (Vector3 Front, Vector3 Back, float Alpha) mix)
    {
        float alpha = mix.Alpha;
        Vector3 miss = seen - Vector3.Lerp(mix.Back, mix.Front, alpha);
        Vector3 code = Vector3.Clamp(
            mix.Front + miss * alpha / (alpha * alpha + (1 - alpha) * (1 - alpha)),
            default,
            Vector3.One
        );
        return new Vector4(Srgb.Decode(code.X), Srgb.Decode(code.Y), Srgb.Decode(code.Z), 1) * alpha;
    }
}
