using System.Runtime.CompilerServices;
using CaptureRig.Patterns;

namespace CaptureRig.Developing;

/// <summary>What a monitor really makes of a wave, in each channel: see <see cref="WaveTerms"/>.</summary>
internal readonly record struct WaveHarmonics(Vector3 Mean, Vector3 First, Vector3 Second)
{
    /// <summary>Of white. Keeps a dead channel from being divided by.</summary>
    private const float LeastSwing = 0.01f;

    public static WaveHarmonics Of(Photometry photometry) =>
        new(Harmonic(photometry, 0), Vector3.Max(Harmonic(photometry, 1), new(LeastSwing)), Harmonic(photometry, 2));

    /// <summary>The standard deviation of the Gaussian that leaves this much of a wave's contrast.</summary>
    public static float BlurOf(float contrast, float frequency) => MathF.Sqrt(-2 * MathF.Log(contrast)) / frequency;

    /// <summary>The terms for a mix of the channels.</summary>
    public WaveTerms For(Vector3 mix) => new(Vector3.Dot(Mean, mix), Vector3.Dot(First, mix), Vector3.Dot(Second, mix));

    private static Vector3 Harmonic(Photometry photometry, int order)
    {
        const int Steps = 720;
        Vector3 sum = default;
        for (int step = 0; step < Steps; step++)
        {
            double phase = Math.Tau * (step + 0.5) / Steps;
            sum += photometry.Monitor[Wave.Level(phase)] * (float)Math.Cos(order * phase);
        }
        return sum * (order == 0 ? 1f : 2f) / Steps;
    }
}

/// <summary>The light of a wave at phase θ: Mean + First · cos θ + Second · cos 2θ.</summary>
internal readonly record struct WaveTerms(float Mean, float First, float Second)
{
    /// <summary>Pairs of frames as complex numbers, freed of the mean and the second harmonic.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector<float> Re, Vector<float> Im) Phasor(Vector<float> cosine, Vector<float> sine, Vector<float> total)
    {
        const float Tiny = 1e-6f;
        float perFirst = 1 / First;
        Vector<float> re = (cosine - Mean * total) * perFirst;
        Vector<float> im = (sine - Mean * total) * perFirst;
        Vector<float> power = re * re + im * im;
        // Twice the frequency has twice the phase, and through a Gaussian the fourth power of the contrast.
        Vector<float> bound = Vector.MaxNative(total * total, power + new Vector<float>(Tiny));
        Vector<float> second = Second * perFirst * total * power * (re * re - im * im) / (bound * bound);
        return (re - second, im + second);
    }
}
