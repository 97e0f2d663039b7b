using CaptureRig.Imaging;

namespace CaptureRig.Calibration;

/// <summary>The standard deviation of one rectified pixel's brightness, in units of the monitor's white.</summary>
/// <param name="Black">On black.</param>
/// <param name="White">On white; between the two, the variance grows with the light.</param>
/// <param name="Colour">How many times noisier a single channel is.</param>
internal readonly record struct Noise(float Black, float White, float Colour)
{
    /// <summary>Green counts most, as it does in a sensor's mosaic and in JPEG's luminance.</summary>
    public static readonly Vector3 Brightness = new(0.3f, 0.5f, 0.2f);

    /// <summary>From samples of the error on black and on white.</summary>
    public static Noise Measure(IReadOnlyList<Vector3> black, IReadOnlyList<Vector3> white)
    {
        float onWhite = Math.Max(1e-4f, white.Select(e => Vector3.Dot(e, Brightness)).Sigma());
        return new(
            Math.Max(1e-4f, black.Select(e => Vector3.Dot(e, Brightness)).Sigma()),
            onWhite,
            Math.Clamp(white.SelectMany(e => new[] { e.X, e.Z }).Sigma() / onWhite, 1, 4)
        );
    }

    public static Noise Worse(Noise a, Noise b) =>
        new(Math.Max(a.Black, b.Black), Math.Max(a.White, b.White), Math.Max(a.Colour, b.Colour));

    public float At(float light) =>
        MathF.Sqrt(Black * Black + Math.Max(0, White * White - Black * Black) * Math.Max(0, light));
}
