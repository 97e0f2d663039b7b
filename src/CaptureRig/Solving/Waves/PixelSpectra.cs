using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Waves;

/// <summary>Gathers one pixel at a time from all the waves' frames. One per thread.</summary>
internal sealed class PixelSpectra(Scene scene, Frequencies waves, WaveSamples[] samples, WaveHarmonics monitor)
{
    /// <summary>
    /// What the response, the harmonics and a not quite Gaussian blur leave even without noise, as a share of the
    /// light.
    /// </summary>
    private const float ModelError = 0.005f;

    /// <summary>
    /// And what a camera's coarse colour adds, for each unit between the strongest channel and the weakest.
    /// </summary>
    private const float ColourError = 0.035f;

    /// <summary>A wave swings half of white, and its mean is taken from two other noisy frames.</summary>
    public const float NoiseGain = 6;

    /// <summary>A wave's mean light, as a share of white.</summary>
    public const float MeanLevel = 0.5f;

    /// <summary>Keeps the channels' shares defined where next to nothing comes through.</summary>
    private const float LeastLight = 1e-4f;

    private readonly WaveTerms[] harmonics =
    [
        monitor.For(Vector3.UnitX),
        monitor.For(Vector3.UnitY),
        monitor.For(Vector3.UnitZ),
    ];

    /// <summary>For each channel, its cosines and then its sines.</summary>
    private readonly Vector<int>[] codes = new Vector<int>[6 * waves.Vectors];

    private readonly ChannelWeights? weights = waves.AreColoured ? new(waves) : null;

    public Spectrum Brightness { get; } = new(waves.Vectors);

    public Spectrum[] Channels { get; } = [new(waves.Vectors), new(waves.Vectors), new(waves.Vectors)];

    /// <summary>The noise in each part of <see cref="Brightness"/>.</summary>
    public float Variance { get; private set; }

    /// <summary>False if the pixel is opaque.</summary>
    [MethodImpl(Kernel.Hot)]
    public bool Load(int slot)
    {
        int pixel = scene.Mask.Pixels[slot];
        if (IsOpaque(slot))
            return false;
        Gather(slot);
        Vector3 total = scene.Transmittance(pixel);
        Vector3 perStep = new Vector3(1 / WaveSamples.Unit) / scene.Plate.Range.Rgb[pixel];
        for (int channel = 0; channel < Channels.Length; channel++)
            Convert(channel, total[channel], perStep[channel]);
        if (weights is null)
            MixBrightness(total);
        else
            weights.Join(Channels, total, Brightness);

        float noise = scene.NoiseAt(pixel, MeanLevel) * (weights is null ? 1 : scene.Noise.Colour);
        float error = (ModelError + ColourError * (total.Largest() - total.Smallest())) * Brightness.Total;
        Variance = NoiseGain * noise * noise + error * error;
        return true;
    }

    /// <summary>By all its frames. They are read only where the solid ones leave it open.</summary>
    public bool IsOpaque(int slot)
    {
        PixelTest test = scene.TestAt(scene.Mask.Pixels[slot]);
        if (!test.IsOpaque(scene.ToneDoubt))
            return false;
        Span<float> swings = stackalloc float[samples.Length];
        Swings(slot, swings);
        float squares = TensorPrimitives.SumOfSquares<float>(swings);
        return (test with { Swing = squares, Freedom = samples.Length - 1 }).IsOpaque(scene.ToneDoubt);
    }

    /// <summary>A pixel's brightness in each frame, less its mean over them, in units of white.</summary>
    public void Swings(int slot, Span<float> swings)
    {
        Vector3 perRange = Vector3.One / scene.Plate.Range.Rgb[scene.Mask.Pixels[slot]];
        for (int frame = 0; frame < samples.Length; frame++)
            swings[frame] = Noise.BrightnessOf(samples[frame].Light(slot) * perRange);
        float mean = TensorPrimitives.Sum<float>(swings) / swings.Length;
        TensorPrimitives.Subtract(swings, mean, swings);
    }

    /// <summary>
    /// An opaque pixel shows its own light in every frame. Their mean has less noise than the dark frame has, and less
    /// of what a camera does to a colour that stands alone on black.
    /// </summary>
    public Vector3 OwnLightIfOpaque(int slot)
    {
        int pixel = scene.Mask.Pixels[slot];
        Vector3 aboveBlack = default;
        foreach (WaveSamples frame in samples)
            aboveBlack += frame.Light(slot);
        Vector3 light = scene.Solids.Black.Rgb[pixel] + aboveBlack / samples.Length;
        return light / scene.Plate.Range.Rgb[pixel] - scene.MarginLight(pixel);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Gather(int slot)
    {
        int length = waves.Vectors * Vector<int>.Count;
        Span<int> lanes = MemoryMarshal.Cast<Vector<int>, int>(codes.AsSpan());
        // From one channel's wave to the next's, in the same frame.
        int apart = waves.AreColoured ? 1 : 0;
        for (int frame = 0; frame < samples.Length; frame++)
        {
            ReadOnlySpan<short> rgb = samples[frame].At(slot);
            int wave = (frame >> 1) * (1 + 2 * apart);
            int isSine = frame & 1;
            int at = isSine * length + wave;
            lanes[at] = rgb[0];
            lanes[at + 2 * length + apart] = rgb[1];
            lanes[at + 4 * length + 2 * apart] = rgb[2];
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Convert(int channel, float total, float perStep)
    {
        Spectrum spectrum = Channels[channel];
        spectrum.Total = total;
        int cosines = 2 * channel * waves.Vectors;
        int sines = cosines + waves.Vectors;
        for (int v = 0; v < waves.Vectors; v++)
        {
            Vector<float> cosine = Vector.ConvertToSingle(codes[cosines + v]) * perStep;
            Vector<float> sine = Vector.ConvertToSingle(codes[sines + v]) * perStep;
            var (re, im) = harmonics[channel].Phasor(cosine, sine, new(total));
            Vector<float> used = Vector.AsVectorSingle(Vector.GreaterThan(waves.Envelope[v], default));
            spectrum.Re[v] = re & used;
            spectrum.Im[v] = im & used;
        }
    }

    /// <summary>Each channel counts as much as it carries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MixBrightness(Vector3 total)
    {
        Vector3 share = Noise.Brightness * (total.Positive() + new Vector3(LeastLight));
        share /= Vector3.Sum(share);
        Brightness.Total = Vector3.Dot(total, share);
        for (int v = 0; v < waves.Vectors; v++)
        {
            Brightness.Re[v] = share.X * Channels[0].Re[v] + share.Y * Channels[1].Re[v] + share.Z * Channels[2].Re[v];
            Brightness.Im[v] = share.X * Channels[0].Im[v] + share.Y * Channels[1].Im[v] + share.Z * Channels[2].Im[v];
        }
    }
}
