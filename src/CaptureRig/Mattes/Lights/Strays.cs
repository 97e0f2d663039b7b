using CaptureRig.Numerics;

namespace CaptureRig.Mattes.Lights;

/// <summary>
/// How a pixel's light is shared out by how far it strays from the panel's middle, in eight steps that each double the
/// last. The flags' usual edge lies between the fourth and the fifth. Any weight and softness is then a sum of the
/// steps, which the viewer's shader can make for itself.
/// </summary>
/// <param name="Near">The first four steps.</param>
/// <param name="Far">The others.</param>
internal readonly record struct Strays(Vector4 Near, Vector4 Far)
{
    public const int Steps = 8;

    /// <summary>The first step, in doublings of the panel's reach.</summary>
    private const float First = -3.5f;

    /// <summary>Doublings: how far the weight moves the flags either way, and the narrowest and widest of their edges.</summary>
    private const float WeightRange = 1.5f,
        Hardest = 1,
        Softest = 6;

    private static readonly Vector4 NearSteps = new(0, 1, 2, 3),
        FarSteps = new(4, 5, 6, 7);

    /// <summary>One ray, shared between the two steps that it lies between.</summary>
    /// <param name="distance">From the panel's middle, as a multiple of its reach.</param>
    public static Strays Of(float distance)
    {
        var step = new Vector4(Math.Min(MathF.Log2(distance + 1e-6f) - First, Steps - 1));
        Vector4 Tent(Vector4 steps) => Vector4.Max(Vector4.One - Vector4.Abs(steps - step), default);
        return new(Tent(NearSteps), Tent(FarSteps));
    }

    /// <summary>How much of each step's light meets the flags. <c>page/viewer/light.js</c> does the same.</summary>
    public static Strays Flagged(float weight, float softness)
    {
        float middle = WeightRange * (1 - 2 * weight);
        float half = float.Lerp(Hardest, Softest, softness) / 2;
        float[] shares =
        [
            .. Enumerable.Range(0, Steps).Select(step => Ease.Between(middle - half, middle + half, First + step)),
        ];
        return new(new(shares), new(shares.AsSpan(Steps / 2)));
    }

    public static Strays operator +(Strays one, Strays other) => new(one.Near + other.Near, one.Far + other.Far);

    public static Strays operator *(Strays strays, float gain) => new(strays.Near * gain, strays.Far * gain);

    public float Dot(Strays other) => Vector4.Dot(Near, other.Near) + Vector4.Dot(Far, other.Far);
}
