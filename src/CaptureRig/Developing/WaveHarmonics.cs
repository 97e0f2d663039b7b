using System.Runtime.CompilerServices;
using CaptureRig.Patterns;

namespace CaptureRig.Developing;

/// <summary>What a monitor really makes of a wave: Mean + First · cos θ + Second · cos 2θ, for each channel.</summary>
internal readonly record struct WaveHarmonics(Vector3 Mean, Vector3 First, Vector3 Second)
{
    public static WaveHarmonics Of(Photometry photometry)
    {
        const int Steps = 720;
        Vector3 Harmonic(int n) =>
            Enumerable
                .Range(0, Steps)
                .Select(i => Math.Tau * (i + 0.5) / Steps)
                .Aggregate(Vector3.Zero, (sum, phase) =>
                    sum + photometry.Monitor[Wave.Level(phase)] * (float)Math.Cos(n * phase)
                )
            * (n == 0 ? 1f : 2f)
            / Steps;
        return new(Harmonic(0), Vector3.Max(Harmonic(1), new(0.01f)), Harmonic(2));
    }

    /// <summary>The standard deviation of the Gaussian that leaves this much of a wave's contrast.</summary>
    public static float BlurOf(float contrast, float frequency) => MathF.Sqrt(-2 * MathF.Log(contrast)) / frequency;

    /// <summary>The mean, first and second terms for a mix of the channels.</summary>
    public Vector3 For(Vector3 mix) => new(Vector3.Dot(Mean, mix), Vector3.Dot(First, mix), Vector3.Dot(Second, mix));

    /// <summary>
    /// Pairs of frames as complex numbers, freed of the mean and the second harmonic that <see cref="For"/> gave.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<float> Re, Vector<float> Im) Phasor(
        Vector<float> cosine,
        Vector<float> sine,
        Vector<float> total,
        Vector3 terms
    )
    {
        float perFirst = 1 / terms.Y;
        Vector<float> re = (cosine - terms.X * total) * perFirst;
        Vector<float> im = (sine - terms.X * total) * perFirst;
        Vector<float> power = re * re + im * im;
        // Twice the frequency has twice the phase, and through a Gaussian the fourth power of the contrast.
        Vector<float> bound = Vector.MaxNative(total * total, power + new Vector<float>(1e-6f));
        Vector<float> second = terms.Z * perFirst * total * power * (re * re - im * im) / (bound * bound);
        return (re - second, im + second);
    }
}
