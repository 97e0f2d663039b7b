using System.Runtime.CompilerServices;

namespace CaptureRig.Imaging;

/// <summary>The sRGB transfer curve (IEC 61966-2-1).</summary>
internal static class Srgb
{
    private const int Steps = 1 << 14;
    private static readonly Lazy<float[]> Encoded = new(() => Table(Steps + 2, v => Encode(v * (Steps + 1) / Steps)));

    public static float Decode(float v) => v <= 0.04045f ? v / 12.92f : MathF.Pow((v + 0.055f) / 1.055f, 2.4f);

    public static Vector3 Decode(Vector3 c) => new(Decode(c.X), Decode(c.Y), Decode(c.Z));

    public static float Encode(float v) => v <= 0.0031308f ? v * 12.92f : 1.055f * MathF.Pow(v, 1 / 2.4f) - 0.055f;

    /// <summary>Clips to 0..1 and encodes by table, closely enough that 16-bit values survive a round trip.</summary>
    public static float EncodeClipped(float v) => EncodeClipped(v, Encoded.Value);

    /// <summary>The same for many values, in place.</summary>
    [MethodImpl(Numerics.Kernel.Hot)]
    public static void EncodeClipped(Span<float> values)
    {
        float[] table = Encoded.Value;
        foreach (ref float value in values)
            value = EncodeClipped(value, table);
    }

    public static Vector3 EncodeClipped(Vector3 c) => new(EncodeClipped(c.X), EncodeClipped(c.Y), EncodeClipped(c.Z));

    /// <summary>A curve over 0..1, sampled at each of <paramref name="levels"/> codes.</summary>
    public static float[] Table(int levels, Func<float, float> curve)
    {
        float[] table = new float[levels];
        for (int i = 0; i < levels; i++)
            table[i] = curve(i / (float)(levels - 1));
        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float EncodeClipped(float v, float[] table)
    {
        if (!(v > 0.0032f))
            return v > 0 ? Encode(v) : 0;
        float at = float.MinNative(v, 1) * Steps;
        int i = float.ConvertToIntegerNative<int>(at);
        return table[i] + (table[i + 1] - table[i]) * (at - i);
    }
}
