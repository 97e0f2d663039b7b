using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Developing.Flaws;

/// <summary>Colour fringes: a lens draws red and blue a little larger or smaller than green.</summary>
internal static class Fringes
{
    /// <summary>Photograph pixels in the corners. The markers' own error is a third of this.</summary>
    private const float Least = 0.25f;

    /// <summary>From where each channel alone shows the markers. Null if they agree.</summary>
    public static ChannelScales? Measure(Photograph photo, Margin margin, View view)
    {
        Vector2 centre = view.Warp.Lens.Centre;
        Vector2? Find(Sighting seen, Vector3 channel) =>
            MarkerTemplate.Align(photo, margin.Markers[seen.Marker], margin.Cell, view.Warp, channel)?.Photo;
        var greens = view.Markers.ToDictionary(seen => seen, seen => Find(seen, Vector3.UnitY) - centre);
        float Growth(Vector3 channel)
        {
            float? Of(Sighting seen) =>
                Find(seen, channel) - centre is { } own && greens[seen] is { } green
                    ? Vector2.Dot(own - green, green) / green.LengthSquared()
                    : null;
            return view.Markers.Select(Of).OfType<float>().Median();
        }

        var scales = new ChannelScales(centre, Growth(Vector3.UnitX), Growth(Vector3.UnitZ));
        return scales.InCorners >= Least ? scales : null;
    }
}
