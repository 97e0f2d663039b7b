using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CaptureRig.Developing;
using CaptureRig.Imaging;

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

    private readonly Vector3[] harmonics =
    [
        monitor.For(Vector3.UnitX),
        monitor.For(Vector3.UnitY),
        monitor.For(Vector3.UnitZ),
    ];

    /// <summary>For each channel, its cosines and then its sines.</summary>
    private readonly Vector<int>[] codes = new Vector<int>[6 * waves.Vectors];

    public Spectrum Brightness { get; } = new(waves.Vectors);

    public Spectrum[] Channels { get; } = [new(waves.Vectors), new(waves.Vectors), new(waves.Vectors)];

    /// <summary>The noise in each part of <see cref="Brightness"/>.</summary>
    public float Variance { get; private set; }

    /// <summary>False if the pixel is opaque.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Load(int slot)
    {
        int pixel = scene.Mask.Pixels[slot];
        int vectors = waves.Vectors;
        int length = vectors * Vector<int>.Count;
        if (scene.IsOpaque(pixel))
            return false;
        Span<int> lanes = MemoryMarshal.Cast<Vector<int>, int>(codes.AsSpan());
        for (int frame = 0; frame < samples.Length; frame++)
        {
            ReadOnlySpan<short> rgb = samples[frame].At(slot);
            int at = (frame & 1) * length + (frame >> 1);
            lanes[at] = rgb[0];
            lanes[at + 2 * length] = rgb[1];
            lanes[at + 4 * length] = rgb[2];
        }

        Vector3 total = scene.Transmittance(pixel);
        Vector3 perStep = new Vector3(1 / WaveSamples.Unit) / scene.Plate.Range.Rgb[pixel];
        // Each channel counts as much as it carries.
        Vector3 share = Noise.Brightness * (total.Positive() + new Vector3(1e-4f));
        share /= Vector3.Sum(share);
        Brightness.Total = Vector3.Dot(total, share);
        // A wave swings half of white, and its mean is taken from two other noisy frames.
        float noise = scene.NoiseAt(pixel, 0.5f);
        float error = (ModelError + ColourError * (total.Largest() - total.Smallest())) * Brightness.Total;
        Variance = 6 * noise * noise + error * error;
        for (int c = 0; c < 3; c++)
        {
            Spectrum channel = Channels[c];
            channel.Total = total[c];
            for (int v = 0, at = 2 * c * vectors; v < vectors; v++, at++)
            {
                var (re, im) = WaveHarmonics.Phasor(
                    Vector.ConvertToSingle(codes[at]) * perStep[c],
                    Vector.ConvertToSingle(codes[at + vectors]) * perStep[c],
                    new(channel.Total),
                    harmonics[c]
                );
                Vector<float> used = Vector.AsVectorSingle(Vector.GreaterThan(waves.Envelope[v], default));
                channel.Re[v] = re & used;
                channel.Im[v] = im & used;
                Brightness.Re[v] = (c == 0 ? default : Brightness.Re[v]) + share[c] * channel.Re[v];
                Brightness.Im[v] = (c == 0 ? default : Brightness.Im[v]) + share[c] * channel.Im[v];
            }
        }
        return true;
    }
}
