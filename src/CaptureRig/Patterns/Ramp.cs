using CaptureRig.Imaging;

namespace CaptureRig.Patterns;

/// <summary>
/// A plane through the colour cube (Chuang et al. 2000): red grows to the right, blue downwards, and green makes up the
/// rest. How much comes through is then nearly the brightness, which cameras keep sharp.
/// </summary>
internal sealed record Ramp(int Width, int Height) : Pattern
{
    /// <summary>Of white. Monitors and cameras are least sure at the ends of their scales.</summary>
    private const float Lowest = 0.04f,
        Span = 0.92f;

    public override string Label => "ramp";

    /// <summary>The code value for a share of a channel's range, on a monitor of the usual gamma.</summary>
    public static float Level(float share) => byte.MaxValue * MathF.Pow(Lowest + Span * share, 1 / 2.2f);

    /// <summary>Each channel's share of its range, at a place that runs from 0 to 1 each way.</summary>
    public static Vector3 Shares(Vector2 place) => new(place.X, 1 - (place.X + place.Y) / 2, place.Y);

    public override Rgb8 At(int x, int y)
    {
        Vector3 shares = Shares(new((x + 0.5f) / Width, (y + 0.5f) / Height));
        // A dither, since one code's step would otherwise be several pixels wide.
        float dither = (0.7548777f * x + 0.5698403f * y) % 1;
        byte Code(float share) => (byte)(Level(share) + dither);
        return new(Code(shares.X), Code(shares.Y), Code(shares.Z));
    }
}
