using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Animating;

/// <summary>A square of water that tiles, as a sum of waves with Phillips's spectrum (Tessendorf 2001).</summary>
/// <param name="Amplitudes">h0 of each wave, in the order of a Fourier transform.</param>
/// <param name="Cycles">How often each rises in one loop: a whole number, so that the loop closes.</param>
internal sealed record Sea(Complex[] Amplitudes, int[] Cycles)
{
    private const int Side = 256;

    /// <summary>In metres: the square's side, and the length under which ripples are damped.</summary>
    private const float Metres = 16,
        Smallest = 0.04f;

    private const double Gravity = 9.81;

    /// <summary>L, in metres, in the usual wind. Sheltered water has far shorter waves than the open sea's v²/g.</summary>
    private const double UsualScale = 0.16;

    /// <summary>The RMS height in the usual wind, as a share of L.</summary>
    private const double UsualSteepness = 0.1;

    public static Sea In(Wind wind)
    {
        double strength = Math.Max(wind.Speed / Wind.Usual, 1e-6);
        double scale = UsualScale * Math.Max(strength, 0.5);
        Vector2[] waves = [.. Enumerable.Range(0, Side * Side).Select(WaveAt)];
        double Damped(Vector2 wave) =>
            Power(wave, wind.Heading, scale) * Math.Exp(-wave.LengthSquared() * Smallest * Smallest);
        Complex[] drawn = [.. waves.Zip(wind.Noise(stream: -1), (wave, noise) => noise * Math.Sqrt(Damped(wave) / 2))];
        double height = UsualSteepness * UsualScale * Math.Min(strength, 4);
        double gain = height / Math.Sqrt(2 * drawn.Sum(amplitude => amplitude.Magnitude * amplitude.Magnitude));
        int CyclesOf(Vector2 wave) =>
            Math.Max(1, (int)Math.Round(Math.Sqrt(Gravity * wave.Length()) * wind.Seconds / Math.Tau));
        return new([.. drawn.Select(amplitude => amplitude * gain)], [.. waves.Select(CyclesOf)]);
    }

    /// <summary>Phillips's spectrum. With the sign of time that is used here, a wave runs against its vector.</summary>
    public static double Power(Vector2 wave, Vector2 heading, double scale)
    {
        const double Upwind = 0.1;
        double k = wave.Length();
        if (k == 0)
            return 0;
        double cosine = Vector2.Dot(wave, heading) / k;
        return Math.Exp(-1 / (k * scale * k * scale)) * cosine * cosine / Math.Pow(k, 4) * (cosine > 0 ? Upwind : 1);
    }

    /// <summary>From a surface: the height in metres, and its slope to the right and away, at a place in metres.</summary>
    public static Vector3 Read(Image surface, Vector2 place)
    {
        Vector2 tiles = place / Metres;
        return surface.Bilinear((tiles - Vector2.Round(tiles, MidpointRounding.ToNegativeInfinity)) * Side).AsVector3();
    }

    /// <summary>The surface at a share of the loop, for <see cref="Read"/>. Its last row and column repeat the first.</summary>
    public Image At(double phase)
    {
        var spectrum = new Image(Side, Side, 2);
        Cores.Rows(Side, y =>
        {
            for (int n = y * Side; n < (y + 1) * Side; n++)
            {
                Complex wave = Amplitudes[n] * Complex.FromPolarCoordinates(1, Math.Tau * (Cycles[n] * phase % 1));
                spectrum.Xy[n] = new((float)wave.Real, (float)wave.Imaginary);
            }
        });
        Image sum = spectrum.Through(spectrum.Like(), (from, to) => Cv2.Dft(from, to, DftFlags.Inverse));
        // Adding each wave's conjugate doubles the real part.
        float Height(int x, int y) => 2 * sum.Xy[(y & (Side - 1)) * Side + (x & (Side - 1))].X;
        const float PerStep = Side / Metres / 2;
        return Image.FromColours(Side + 1, Side + 1, (x, y) =>
            new(
                Height(x, y),
                (Height(x + 1, y) - Height(x - 1, y)) * PerStep,
                (Height(x, y + 1) - Height(x, y - 1)) * PerStep
            )
        );
    }

    /// <summary>In radians a metre.</summary>
    private static Vector2 WaveAt(int index)
    {
        static int Signed(int n) => n < Side / 2 ? n : n - Side;
        return new Vector2(Signed(index % Side), Signed(index / Side)) * MathF.Tau / Metres;
    }
}
