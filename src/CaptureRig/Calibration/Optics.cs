using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Calibration;

/// <summary>What it takes to turn any photograph of a set-up into light on the backdrop. It comes from a calibration, or roughly from one photograph's margin.</summary>
/// <param name="Distortion">The lens's <see cref="Lens.K"/>.</param>
/// <param name="Markers">Each marker's place in the reference photograph, and where on the display the lens model takes that to be.</param>
/// <param name="Photometry">The responses and the crosstalk.</param>
/// <param name="StripWhites">Each reference strip's brightness, relative to their median.</param>
/// <param name="Shift">For each backdrop pixel, what the warp misses, in display pixels: the rest of the lens, and a curved screen.</param>
internal sealed record Optics(
    float Distortion,
    IReadOnlyList<Sighting> Markers,
    Photometry Photometry,
    IReadOnlyDictionary<int, Vector3> StripWhites,
    Image? Shift = null
)
{
    public static Optics FromMargin(Photograph photo, Margin margin, View view)
    {
        var comparisons = Photometry.Compare(photo, margin, view);
        return From(
            photo,
            margin,
            view,
            Photometry.Measure(comparisons, CameraResponse.Fit(comparisons, photo.Bits, photo.IsLinear))
        );
    }

    public static Optics From(Photograph photo, Margin margin, View view, Photometry photometry)
    {
        var strips = StripLevels.Read(photo, margin, view);
        Vector3 level = StripLevels.Level(strips, photometry.Camera);
        return new(
            view.Warp.Lens.K,
            [.. view.Markers.Select(m => m with { Display = view.Warp.ToDisplay(m.Photo) })],
            photometry,
            strips.ToDictionary(s => s.Index, s => s.Range(photometry.Camera) / level)
        );
    }

    /// <summary>A photograph's view under this lens, fitted so that hiding some markers does not move it.</summary>
    public View Register(Photograph photo, Margin margin, View found)
    {
        List<Sighting> known =
        [
            .. found.Markers.Join(
                Markers,
                m => m.Marker,
                m => m.Marker,
                (seen, reference) => seen with { Display = reference.Display }
            ),
        ];
        known = MarkerFinder.WellSpread(known, margin) ? known : [.. found.Markers];
        return found with
        {
            Warp = Warp.Fit(known, new(photo.Width, photo.Height, Distortion)) ?? found.Warp,
            Markers = known,
        };
    }

    /// <summary>The light that a photograph recorded for the monitor's white, which undoes flicker and exposure drift.</summary>
    public Vector3? Gain(IEnumerable<StripLevels> strips) =>
        strips
            .Where(s => StripWhites.ContainsKey(s.Index))
            .Select(s => s.Range(Photometry.Camera) / StripWhites[s.Index])
            .ToList()
            is [_, ..] gains
        && gains.Median() is var gain
        && gain.Smallest() > 0
            ? gain
            : null;
}
