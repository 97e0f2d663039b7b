using CaptureRig.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace CaptureRig.Animating;

/// <summary>A stem's tip in gusts: a damped spring that filters the wind's spectrum (Chuang et al. 2005).</summary>
/// <param name="Offsets">Evenly through one loop, with an RMS of 1.</param>
internal sealed record Sway(float[] Offsets)
{
    /// <summary>γ, for each second.</summary>
    public const double Damping = 1.2;

    /// <summary>κ, in metres: how soon the gusts' power falls with their frequency.</summary>
    private const double GustLength = 8;

    private const int SamplesASecond = 64;

    /// <param name="wind">The gusts.</param>
    /// <param name="natural">Swings a second, if it were let go.</param>
    /// <param name="stream">Tells one plant's gusts from another's.</param>
    public static Sway In(Wind wind, double natural, int stream)
    {
        int count = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(16, wind.Seconds * SamplesASecond));
        var spectrum = new Complex[count];
        foreach (var (n, noise) in Enumerable.Range(1, count / 2 - 1).Zip(wind.Noise(stream)))
        {
            double frequency = n / wind.Seconds;
            spectrum[n] = noise * Math.Sqrt(Power(Math.Max(wind.Speed, 0.1), frequency)) * Response(natural, frequency);
            spectrum[count - n] = Complex.Conjugate(spectrum[n]);
        }
        Fourier.Inverse(spectrum);
        float rms = spectrum.Select(offset => (float)offset.Real).Rms();
        return new([.. spectrum.Select(offset => (float)offset.Real / rms)]);
    }

    /// <summary>Of a unit mass, to a unit force at a frequency.</summary>
    public static Complex Response(double natural, double frequency) =>
        1
        / new Complex(
            Math.Tau * Math.Tau * (natural * natural - frequency * frequency),
            Math.Tau * Damping * frequency
        );

    /// <summary>The share of the tip's offset that a stem has at a share of its length.</summary>
    public static float Bend(float along) => along * along * (along * along - 4 * along + 6) / 3;

    /// <param name="phase">In loops.</param>
    public float At(float phase)
    {
        float place = (phase - MathF.Floor(phase)) * Offsets.Length;
        int before = (int)place;
        return float.Lerp(Offsets[before % Offsets.Length], Offsets[(before + 1) % Offsets.Length], place - before);
    }

    private static double Power(double speed, double frequency) =>
        speed / Math.Pow(1 + GustLength * frequency / speed, 5 / 3.0);
}
