using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using static CaptureRig.Imaging.Interpolation;

namespace CaptureRig.Compositing;

/// <summary>
/// Averages a picture over oriented Gaussians of any size, in bounded time: a few bilinear probes on the coarsest
/// level that is still sharp enough. What that level and the interpolation blur already is taken off the probes'
/// spread, so the total variance is exact and nothing shows where the level changes. Edges repeat outwards.
/// The viewer's shader does the same, and must be changed with it.
/// </summary>
internal sealed class Pyramid
{
    /// <summary>
    /// The longest spread along the major axis, as a variance in texels, before a coarser level is used.
    /// </summary>
    private const float LongestVariance = 49;

    private readonly Image[] levels;

    /// <summary>The picture's colour, if it has only one, as a shop's has.</summary>
    private readonly Vector4? even;

    /// <summary>Builds only the levels that footprints up to <paramref name="widest"/> need.</summary>
    public Pyramid(Image picture, Footprint widest)
    {
        ReadOnlySpan<float> samples = picture.Samples;
        if (
            MemoryMarshal
                .AsBytes(samples[picture.Channels..])
                .SequenceEqual(MemoryMarshal.AsBytes(samples[..^picture.Channels]))
        )
            even = picture.Premultiplied(0, 0);
        List<Image> made = [picture];
        int needed = even is not null ? 0 : Level(widest.Major * widest.Major, widest.Minor * widest.Minor, 16);
        while (made.Count <= needed && made[^1].Area > 1)
            made.Add(Halve(made[^1]));
        levels = [.. made];
    }

    /// <summary>The mean colour and alpha. A picture without alpha gives nothing meaningful in W.</summary>
    [MethodImpl(Kernel.Hot)]
    public Vector4 Average(Vector2 centre, Vector2 axis, float majorVariance, float minorVariance)
    {
        if (even is { } colour)
            return colour;
        int level = Level(majorVariance, minorVariance, levels.Length - 1);
        Image image = levels[level];
        float texel = 1f / (1 << level);
        float own = Variance(level);
        float along = (majorVariance - own) * texel * texel;
        float across = (minorVariance - own) * texel * texel;
        Vector2 at = (centre + new Vector2(0.5f)) * texel - new Vector2(0.5f);
        if (along < Probes.MostForOne)
            return image.Bilinear(at);
        Vector2 u = axis * MathF.Sqrt(along);
        Vector2 v = new Vector2(-axis.Y, axis.X) * MathF.Sqrt(float.MaxNative(across, 0));
        Probes probes = Probes.For(along, across);
        Vector2 reach = Vector2.Abs(u * probes.Reach.X) + Vector2.Abs(v * probes.Reach.Y) + Vector2.One;
        bool isInside =
            Vector2.GreaterThanAll(at, reach)
            && Vector2.LessThanAll(at + reach, new(image.Width - 2, image.Height - 1));
        return isInside ? probes.SumInside(image, at, u, v) : probes.Sum(image, at, u, v);
    }

    /// <summary>
    /// The blur of a bilinear probe on a level, in pixels² of the picture: ¾ texel² per halving, and ⅙ for the probe.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Variance(int level) => (1L << 2 * level) * (5f / 12) - 0.25f;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Level(float majorVariance, float minorVariance, int top)
    {
        // The picture itself may hold detail that probes would alias, so it is left as soon as possible. A smoothed
        // level serves a while longer.
        int level = 0;
        while (
            level < top
            && (
                minorVariance >= (level == 0 ? 1 : 2) * Variance(level + 1)
                || majorVariance > LongestVariance * (1L << 2 * level)
            )
        )
            level++;
        return level;
    }

    /// <summary>Filters with [1 3 3 1] / 8 along both axes, and keeps every second pixel.</summary>
    private static Image Halve(Image fine)
    {
        var coarse = new Image((fine.Width + 1) / 2, (fine.Height + 1) / 2, 4, zeroed: false);
        Cores.Ranges(coarse.Height, 16, (from, to) => HalveRows(fine, coarse, from, to));
        return coarse;
    }

    [MethodImpl(Kernel.Hot)]
    private static void HalveRows(Image fine, Image coarse, int from, int to)
    {
        var line = new Vector4[2 * coarse.Width + 2];
        float[] samples = fine.Samples;
        for (int y = from; y < to; y++)
        {
            int Row(int k) => Math.Clamp(2 * y + k, 0, fine.Height - 1) * fine.Width * fine.Channels;
            var (above, upper, lower, below) = (Row(-1), Row(0), Row(1), Row(2));
            for (int x = 0, at = 0; x < fine.Width; x++, at += fine.Channels)
            {
                Vector4 outer = Load(samples, above + at) + Load(samples, below + at);
                line[x + 1] = outer + 3 * (Load(samples, upper + at) + Load(samples, lower + at));
            }
            line[0] = line[1];
            line.AsSpan(fine.Width + 1).Fill(line[fine.Width]);
            Span<Vector4> row = coarse.Rgba.Slice(y * coarse.Width, coarse.Width);
            for (int x = 0; x < row.Length; x++)
                row[x] = (line[2 * x] + line[2 * x + 3] + 3 * (line[2 * x + 1] + line[2 * x + 2])) / 64;
        }
    }
}
