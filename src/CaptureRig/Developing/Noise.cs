using System.Runtime.CompilerServices;
using CaptureRig.Numerics;

namespace CaptureRig.Developing;

/// <summary>The standard deviation of one rectified pixel's brightness, in units of the monitor's white.</summary>
/// <param name="Black">On black.</param>
/// <param name="White">On white; between the two, the variance grows with the light.</param>
/// <param name="Colour">How many times noisier a single channel is.</param>
internal readonly record struct Noise(float Black, float White, float Colour)
{
    /// <summary>
    /// How many times the noise of brightness a JPEG's colour can stray, in blotches that are not moiré.
    /// </summary>
    public const float CoarseColour = 2;

    /// <summary>Green counts most, as it does in a sensor's mosaic and in JPEG's luminance.</summary>
    public static Vector3 Brightness => new(0.3f, 0.5f, 0.2f);

    /// <summary>Even a computed picture is rounded by about this much.</summary>
    private const float Least = 1e-4f;

    private const float MostColour = 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float BrightnessOf(Vector3 light) => Vector3.Dot(light, Brightness);

    /// <summary>From samples of the error on black and on white.</summary>
    public static Noise Measure(IReadOnlyList<Vector3> black, IReadOnlyList<Vector3> white)
    {
        float onBlack = Math.Max(Least, black.Select(BrightnessOf).Sigma());
        float onWhite = Math.Max(Least, white.Select(BrightnessOf).Sigma());
        return new(onBlack, onWhite, Math.Clamp(RedAndBlue(white) / onWhite, 1, MostColour));
    }

    /// <summary>
    /// What samples of an even white stray by beyond their noise. Moiré is often coloured, so single channels count.
    /// </summary>
    public static float Ripple(IReadOnlyList<Vector3> unevenness, float noise) =>
        MathF.Sqrt(Math.Max(0, MathF.Pow(RedAndBlue(unevenness), 2) - noise * noise));

    public float At(float light) =>
        MathF.Sqrt(Black * Black + Math.Max(0, White * White - Black * Black) * Math.Max(0, light));

    private static float RedAndBlue(IEnumerable<Vector3> errors) =>
        errors.SelectMany(error => new[] { error.X, error.Z }).Sigma();
}
