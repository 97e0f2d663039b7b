using OpenCvSharp;

namespace CaptureRig.Imaging.Formats;

/// <summary>
/// Finds where a sensor really clips, which is often below LibRaw's maximum for it. Noise spreads every true level over
/// many codes, so a code that far more pixels have than those below it is the ceiling.
/// </summary>
internal static class Saturation
{
    /// <summary>No sensor's ceiling is lower than this code.</summary>
    private const int LowestCeiling = ushort.MaxValue / 2;

    /// <summary>Codes below a ceiling that it is compared with: a few of a 12-bit sensor's steps, and some noise.</summary>
    private const int Below = 600;

    /// <summary>A ceiling has at least so many pixels, and so many times those of any code below it.</summary>
    private const int FewestPixels = 40;
    private const int Pile = 4;

    /// <summary>Of the scale. A picture with fewer distinct codes around its commonest has no noise to judge by.</summary>
    private const int FewestCodes = 8;

    /// <summary>Raises each channel's clipped samples of a 16-bit picture to the top, where clipping is looked for.</summary>
    public static void RaiseToTop(Mat codes)
    {
        const int Channels = 3;
        if (codes.Type() != MatType.CV_16UC3)
            return;
        Span<ushort> samples = codes.AsSpan<ushort>(Channels * codes.Width * codes.Height);
        for (int channel = 0; channel < Channels; channel++)
        {
            int[] counts = new int[ushort.MaxValue + 1];
            for (int at = channel; at < samples.Length; at += Channels)
                counts[samples[at]]++;
            if (CeilingIn(counts) is not { } ceiling)
                continue;
            for (int at = channel; at < samples.Length; at += Channels)
                samples[at] = samples[at] >= ceiling ? ushort.MaxValue : samples[at];
        }
    }

    private static int? CeilingIn(int[] counts)
    {
        Span<int> upper = counts.AsSpan(LowestCeiling..^1);
        int most = System.Numerics.Tensors.TensorPrimitives.Max<int>(upper);
        int code = LowestCeiling + upper.LastIndexOf(most);
        bool isPile = most >= FewestPixels && most > Pile * counts[(code - Below)..(code - 1)].Max();
        // Demosaicing overshoots a little, at edges only.
        bool isHighest = counts[(code + 1)..].Sum() < most;
        return isPile && isHighest && HasNoise(counts, code) ? code : null;
    }

    /// <summary>In a computed picture, any even area is such a pile.</summary>
    private static bool HasNoise(int[] counts, int ceiling)
    {
        Span<int> lit = counts.AsSpan(Below..(ceiling - Below));
        int commonest = lit.IndexOf(System.Numerics.Tensors.TensorPrimitives.Max<int>(lit));
        return counts[commonest..(commonest + 2 * Below)].Count(count => Pile * count > counts[Below + commonest])
            >= FewestCodes;
    }
}
