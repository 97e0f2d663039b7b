namespace CaptureRig.Animating;

/// <summary>What moves a still's layers. All that it drives repeats after <paramref name="Seconds"/>.</summary>
/// <param name="Speed">In metres a second.</param>
/// <param name="Degrees">Where it blows to: 0 is to the right, and 90 away from the camera.</param>
/// <param name="Seconds">The loop's length.</param>
/// <param name="Seed">Chooses the gusts and the waves.</param>
internal sealed record Wind(float Speed, float Degrees, double Seconds, int Seed)
{
    /// <summary>Metres a second: a gentle breeze.</summary>
    public const float Usual = 5;

    /// <summary>On the ground: x to the right, and y away from the camera.</summary>
    public Vector2 Heading => new(float.CosPi(Degrees / 180), float.SinPi(Degrees / 180));

    /// <summary>Complex noise whose two parts are unit Gaussians, the same for one seed and one stream.</summary>
    public IEnumerable<Complex> Noise(int stream)
    {
        const int Streams = 1009;
        var random = new Random(unchecked(Seed * Streams + stream));
        while (true)
            yield return Complex.FromPolarCoordinates(
                Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())),
                Math.Tau * random.NextDouble()
            );
    }
}
