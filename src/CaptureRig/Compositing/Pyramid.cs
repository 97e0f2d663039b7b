using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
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
    private const int MostProbes = 24;

    /// <summary>Variances in texels: up to the first one probe is enough, and up to the second two are.</summary>
    private const float OneProbe = 0.02f;
    private const float TwoProbes = 0.3f;

    /// <summary>Keeps the probes about a texel and a half apart, so that their bilinear tents overlap.</summary>
    private const float ProbesPerSigma = 3.5f;

    /// <summary>Standard deviations that the probes reach at most, which hold 99% of a Gaussian.</summary>
    private const float LongestReach = 2.6f;

    /// <summary>Few probes reach this times the root of the gaps between them.</summary>
    private const float ReachOfFew = 1.2f;

    private static readonly Probe[][] Probes = [.. Enumerable.Range(0, MostProbes + 1).Select(MakeProbes)];
    private readonly Image[] levels;

    /// <summary>Builds only the levels that footprints up to <paramref name="widest"/> need.</summary>
    public Pyramid(Image picture, Footprint widest)
    {
        List<Image> made = [picture];
        int needed = Level(widest.Major * widest.Major, widest.Minor * widest.Minor, 16);
        while (made.Count <= needed && made[^1].Area > 1)
            made.Add(Halve(made[^1]));
        levels = [.. made];
    }

    /// <summary>The mean colour and alpha. A picture without alpha gives nothing meaningful in W.</summary>
    [MethodImpl(Kernel.Hot)]
    public Vector4 Average(Vector2 centre, Vector2 axis, float majorVariance, float minorVariance)
    {
        int level = Level(majorVariance, minorVariance, levels.Length - 1);
        Image image = levels[level];
        float texel = 1f / (1 << level);
        float own = Variance(level);
        float along = (majorVariance - own) * texel * texel;
        float across = (minorVariance - own) * texel * texel;
        Vector2 at = (centre + new Vector2(0.5f)) * texel - new Vector2(0.5f);
        if (along < OneProbe)
            return image.Bilinear(at);
        Vector2 u = axis * MathF.Sqrt(along);
        Vector2 v = new Vector2(-axis.Y, axis.X) * MathF.Sqrt(float.MaxNative(across, 0));
        Probe[] columns = Probes[ProbeCount(along)];
        Probe[] rows = Probes[ProbeCount(across)];
        Vector2 reach = Vector2.Abs(u * columns[0].Offset) + Vector2.Abs(v * rows[0].Offset) + Vector2.One;
        Vector4 sum = default;
        if (
            Vector2.GreaterThanAll(at, reach) && Vector2.LessThanAll(at + reach, new(image.Width - 2, image.Height - 1))
        )
        {
            // Clear of the edges, which is nearly always, no probe needs checking.
            ref float first = ref MemoryMarshal.GetArrayDataReference(image.Samples);
            nint right = image.Channels;
            nint down = image.Width * right;
            foreach (Probe column in columns)
            {
                foreach (Probe row in rows)
                    sum +=
                        Inside(ref first, right, down, at + u * column.Offset + v * row.Offset)
                        * (column.Weight * row.Weight);
            }
            return sum;
        }
        foreach (Probe column in columns)
        {
            foreach (Probe row in rows)
                sum += image.Bilinear(at + u * column.Offset + v * row.Offset) * (column.Weight * row.Weight);
        }
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Inside(ref float first, nint right, nint down, Vector2 at)
    {
        Vector128<float> place = at.AsVector128Unsafe();
        Vector128<int> whole = Vector128.ConvertToInt32Native(place);
        Vector4 share = (place - Vector128.ConvertToSingle(whole)).AsVector4();
        Vector4 x = new(share.X);
        ref float corner = ref Unsafe.Add(ref first, whole[0] * right + whole[1] * down);
        Vector4 a = Vector4.LoadUnsafe(ref corner);
        Vector4 b = Vector4.LoadUnsafe(ref corner, (nuint)down);
        a = Vector4.MultiplyAddEstimate(Vector4.LoadUnsafe(ref corner, (nuint)right) - a, x, a);
        b = Vector4.MultiplyAddEstimate(Vector4.LoadUnsafe(ref corner, (nuint)(down + right)) - b, x, b);
        return Vector4.MultiplyAddEstimate(b - a, new(share.Y), a);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ProbeCount(float variance) =>
        variance < OneProbe ? 1
        : variance <= TwoProbes ? 2
        : (int)float.MinNative(MathF.Ceiling(ProbesPerSigma * MathF.Sqrt(variance)) + 1, MostProbes);

    /// <summary>Evenly spaced offsets with Gaussian weights, scaled to a variance of 1.</summary>
    private static Probe[] MakeProbes(int count)
    {
        if (count < 2)
            return [new(Offset: 0, Weight: 1)];
        float reach = MathF.Min(LongestReach, ReachOfFew * MathF.Sqrt(count - 1));
        var offsets = Enumerable.Range(0, count).Select(i => reach * (2f * i / (count - 1) - 1));
        Probe[] probes = [.. offsets.Select(offset => new Probe(offset, MathF.Exp(-offset * offset / 2)))];
        float total = probes.Sum(probe => probe.Weight);
        float sigma = MathF.Sqrt(probes.Sum(probe => probe.Offset * probe.Offset * probe.Weight) / total);
        return Array.ConvertAll(probes, probe => new Probe(probe.Offset / sigma, probe.Weight / total));
    }

    /// <summary>Filters with [1 3 3 1] / 8 along both axes, and keeps every second pixel.</summary>
    private static Image Halve(Image fine)
    {
        var coarse = new Image((fine.Width + 1) / 2, (fine.Height + 1) / 2, 4, zeroed: false);
        Cores.Ranges(coarse.Height, 16, (from, to) =>
        {
            var line = new Vector4[2 * coarse.Width + 2];
            for (int y = from; y < to; y++)
            {
                int Row(int k) => Math.Clamp(2 * y + k, 0, fine.Height - 1) * fine.Width * fine.Channels;
                var a = Row(-1);
                var b = Row(0);
                var c = Row(1);
                var d = Row(2);
                var s = fine.Samples;
                for (int x = 0, at = 0; x < fine.Width; x++, at += fine.Channels)
                    line[x + 1] = Load(s, a + at) + Load(s, d + at) + 3 * (Load(s, b + at) + Load(s, c + at));
                line[0] = line[1];
                line.AsSpan(fine.Width + 1).Fill(line[fine.Width]);
                var row = coarse.Rgba.Slice(y * coarse.Width, coarse.Width);
                for (int x = 0; x < row.Length; x++)
                    row[x] = (line[2 * x] + line[2 * x + 3] + 3 * (line[2 * x + 1] + line[2 * x + 2])) / 64;
            }
        });
        return coarse;
    }

    private readonly record struct Probe(float Offset, float Weight);
}
