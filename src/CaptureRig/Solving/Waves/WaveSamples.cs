using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Waves;

/// <summary>A frame's light above black, in 16 bits a channel, for all pixels or only the object's.</summary>
internal sealed class WaveSamples
{
    /// <summary>Steps per unit of white: finer than any camera's noise, with room for four times white.</summary>
    public const float Unit = 8192;

    private readonly short[] values;

    private WaveSamples(int count) => values = LargeArray.Of<short>(3 * count);

    [MethodImpl(Kernel.Hot)]
    public static WaveSamples Take(Image light, Image black, int[]? pixels)
    {
        var samples = new WaveSamples(pixels?.Length ?? light.Area);
        Span<Vector3> lights = light.Rgb;
        Span<Vector3> blacks = black.Rgb;
        for (int slot = 0; slot < samples.values.Length / 3; slot++)
        {
            int i = pixels?[slot] ?? slot;
            var v = Vector128.ConvertToInt32Native(
                Vector128.AsVector128Unsafe(
                    Vector3.ClampNative((lights[i] - blacks[i]) * Unit, new(short.MinValue), new(short.MaxValue))
                )
            );
            samples.values[3 * slot] = (short)v[0];
            samples.values[3 * slot + 1] = (short)v[1];
            samples.values[3 * slot + 2] = (short)v[2];
        }
        return samples;
    }

    /// <summary>A mix of the channels, for a run of pixels.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Mix(Vector3 mix, int first, Span<float> run)
    {
        var (r, g, b) = (mix.X / Unit, mix.Y / Unit, mix.Z / Unit);
        ReadOnlySpan<short> from = values.AsSpan(3 * first, 3 * run.Length);
        for (int i = 0; i < run.Length; i++)
            run[i] = r * from[3 * i] + g * from[3 * i + 1] + b * from[3 * i + 2];
    }

    /// <summary>A pixel's red, green and blue, in steps of which <see cref="Unit"/> make white.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<short> At(int slot) => values.AsSpan(3 * slot, 3);

    /// <summary>The same in units of white.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 Light(int slot) => new Vector3(values[3 * slot], values[3 * slot + 1], values[3 * slot + 2]) / Unit;

    [MethodImpl(Kernel.Hot)]
    public WaveSamples Only(int[] pixels)
    {
        var kept = new WaveSamples(pixels.Length);
        for (int slot = 0; slot < pixels.Length; slot++)
        {
            kept.values[3 * slot] = values[3 * pixels[slot]];
            kept.values[3 * slot + 1] = values[3 * pixels[slot] + 1];
            kept.values[3 * slot + 2] = values[3 * pixels[slot] + 2];
        }
        return kept;
    }
}
