using System.Runtime.CompilerServices;
using CaptureRig.Calibration;
using CaptureRig.Imaging;

namespace CaptureRig.Solving.Waves;

/// <summary>A frame's light above black, in 16 bits a channel, for all pixels or only the object's.</summary>
internal sealed class WaveSamples
{
    /// <summary>Steps per unit of white: finer than any camera's noise, with room for four times white.</summary>
    private const float Unit = 8192;

    private readonly short[] values;

    private WaveSamples(int count) => values = GC.AllocateUninitializedArray<short>(3 * count);

    public Vector3 this[int slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new Vector3(values[3 * slot], values[3 * slot + 1], values[3 * slot + 2]) * (1 / Unit);
    }

    public static WaveSamples Take(Image light, Image black, int[]? pixels)
    {
        var samples = new WaveSamples(pixels?.Length ?? light.Area);
        Span<Vector3> lights = light.Rgb, blacks = black.Rgb;
        for (int slot = 0; slot < samples.values.Length / 3; slot++)
        {
            int i = pixels?[slot] ?? slot;
            var v = System.Runtime.Intrinsics.Vector128.ConvertToInt32Native(System.Runtime.Intrinsics.Vector128.AsVector128Unsafe(Vector3.ClampNative((lights[i] - blacks[i]) * Unit, new(short.MinValue), new(short.MaxValue))));
            (samples.values[3 * slot], samples.values[3 * slot + 1], samples.values[3 * slot + 2]) = ((short)v[0], (short)v[1], (short)v[2]);
        }
        return samples;
    }

    /// <summary>A pair of frames as one complex number per channel, freed of the monitor's mean and second harmonic.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector3 Re, Vector3 Im) Phasor(Vector3 cosine, Vector3 sine, Vector3 total, in WaveHarmonics monitor)
    {
        Vector3 re = (cosine - monitor.Mean * total) / monitor.First, im = (sine - monitor.Mean * total) / monitor.First, power = re * re + im * im;
        // Twice the frequency has twice the phase, and through a Gaussian the fourth power of the contrast.
        Vector3 bound = Vector3.MaxNative(total * total, power + new Vector3(1e-6f));
        Vector3 second = monitor.Second / monitor.First * total * power * (re * re - im * im) / (bound * bound);
        return (re - second, im + second);
    }

    public WaveSamples Only(int[] pixels)
    {
        var kept = new WaveSamples(pixels.Length);
        for (int slot = 0; slot < pixels.Length; slot++)
            values.AsSpan(3 * pixels[slot], 3).CopyTo(kept.values.AsSpan(3 * slot));
        return kept;
    }
}
