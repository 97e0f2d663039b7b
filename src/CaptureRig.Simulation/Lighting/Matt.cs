namespace CaptureRig.Simulation.Lighting;

/// <summary>A surface that scatters the light of the monitor and the lamps: card, paper, paint or frosted glass.</summary>
/// <param name="Colour">The share that it sends back to the side that it came from.</param>
/// <param name="Through">The share that it passes on from behind.</param>
/// <param name="IsGlossy">Whether a clear coat mirrors Fresnel's share first, as acrylic does.</param>
internal sealed record Matt(Vector3 Colour, float Through = 0, bool IsGlossy = false)
{
    /// <summary>What ink leaves of the colour, at a place on the stage.</summary>
    public Func<Vector3, Vector3>? Print { get; init; }

    public Vector3 ColourAt(Vector3 place) => Colour * (Print?.Invoke(place) ?? Vector3.One);
}
