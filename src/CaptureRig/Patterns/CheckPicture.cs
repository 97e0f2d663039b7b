using CaptureRig.Imaging;

namespace CaptureRig.Patterns;

/// <summary>
/// The frame that a matte is tested on: coloured noise with equal detail in each octave and a few hard edges,
/// as photographs have. It is integer hashing and arithmetic, so that it is the same on every machine.
/// </summary>
internal sealed record CheckPicture(int Width) : Pattern
{
    public override string Label => "check";

    public override Rgb8 At(int x, int y)
    {
        double u = x * 4.0 / Width;
        double v = y * 4.0 / Width;
        double detail = 0;
        for (int octave = 0; octave < 6; octave++)
            detail += Noise(u * (1 << octave), v * (1 << octave), octave) * (octave < 3 ? 0.16 : 0.09);
        double level = 0.55 + detail + (Noise(u * 2, v * 2, 6) > 0 ? 0.07 : -0.07);
        byte Channel(int seed) => (byte)Math.Clamp(255 * (level + 0.18 * Noise(u, v, seed)), 16, 245);
        return new(Channel(7), Channel(8), Channel(9));
    }

    private static double Noise(double u, double v, int seed)
    {
        int i = (int)u;
        int j = (int)v;
        double s = Ease(u - i);
        double t = Ease(v - j);
        return (Hash(i, j, seed) * (1 - s) + Hash(i + 1, j, seed) * s) * (1 - t)
            + (Hash(i, j + 1, seed) * (1 - s) + Hash(i + 1, j + 1, seed) * s) * t;
    }

    private static double Ease(double t) => t * t * (3 - 2 * t);

    private static double Hash(int i, int j, int seed)
    {
        uint h = (uint)i * 0x9E3779B1u ^ (uint)j * 0x85EBCA77u ^ (uint)(seed + 1) * 0xC2B2AE3Du;
        h = (h ^ h >> 15) * 0x2C1B3C6Du;
        h = (h ^ h >> 12) * 0x297A2D39u;
        return (h >> 8) / (double)(1 << 23) - 1;
    }
}
