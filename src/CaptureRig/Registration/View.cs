using CaptureRig.Numerics;

namespace CaptureRig.Registration;

/// <summary>Where the display is in one photograph.</summary>
/// <param name="Warp">The fit to the markers.</param>
/// <param name="Markers">The markers that were seen whole.</param>
internal sealed record View(Warp Warp, IReadOnlyList<Sighting> Markers)
{
    /// <summary>Display pixels.</summary>
    public float Residual => DistanceFrom(Markers);

    public bool Sees(int marker) => Markers.Any(seen => seen.Marker == marker);

    /// <summary>How far the picture has moved from another view's, in display pixels.</summary>
    public float DistanceFrom(IEnumerable<Sighting> other) => other.Select(seen => Warp.Miss(seen).Length()).Rms();
}
