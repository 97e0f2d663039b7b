using CaptureRig.Patterns;

namespace CaptureRig.Calibration;

/// <summary>What a monitor really makes of a wave: Mean + First · cos θ + Second · cos 2θ, for each channel.</summary>
internal readonly record struct WaveHarmonics(Vector3 Mean, Vector3 First, Vector3 Second)
{
    public static WaveHarmonics Of(Photometry photometry)
    {
        const int Steps = 720;
        Vector3 Harmonic(int n) => Enumerable.Range(0, Steps).Select(i => Math.Tau * (i + 0.5) / Steps)
            .Aggregate(Vector3.Zero, (sum, phase) => sum + photometry.Monitor[Wave.Level(phase)] * (float)Math.Cos(n * phase)) * (n == 0 ? 1f : 2f) / Steps;
        return new(Harmonic(0), Vector3.Max(Harmonic(1), new(0.01f)), Harmonic(2));
    }
}
