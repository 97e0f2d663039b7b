using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Developing;

/// <summary>
/// Where a set-up's camera sees the display. It comes from a calibration, or from one photograph's markers.
/// </summary>
/// <param name="Distortion">The lens's <see cref="Lens.K"/>.</param>
/// <param name="Markers">
/// Each marker's place in the reference photograph, and where on the display the lens model takes that to be.
/// </param>
/// <param name="Shift">
/// For each backdrop pixel, what the warp misses, in display pixels: the rest of the lens, and a curved screen.
/// </param>
internal sealed record Geometry(float Distortion, IReadOnlyList<Sighting> Markers, Image? Shift = null)
{
    public static Geometry Of(View view) =>
        new(
            view.Warp.Lens.K,
            [.. view.Markers.Select(marker => marker with { Display = view.Warp.ToDisplay(marker.Photo) })]
        );

    /// <summary>A photograph's view under this lens, fitted so that hiding some markers does not move it.</summary>
    public View Register(Margin margin, View found)
    {
        List<Sighting> known =
        [
            .. found.Markers.Join(
                Markers,
                seen => seen.Marker,
                reference => reference.Marker,
                (seen, reference) => seen with { Display = reference.Display }
            ),
        ];
        if (!MarkerFinder.WellSpread(known, margin))
            known = [.. found.Markers];
        return new(Warp.Fit(known, found.Warp.Lens with { K = Distortion }) ?? found.Warp, known);
    }

    /// <summary>Where a photograph shows a point of the backdrop, which is given in display pixels.</summary>
    public Vector2 ToPhoto(View view, Box backdrop, Vector2 display)
    {
        Vector2 missed = Shift?.Bilinear(display - new Vector2(backdrop.X, backdrop.Y)).AsVector2() ?? default;
        return view.Warp.ToPhoto(display - missed);
    }

    /// <summary>The inverse of <see cref="ToPhoto"/>. The shift changes too slowly to need a second round.</summary>
    public Vector2 ToDisplay(View view, Box backdrop, Vector2 photo)
    {
        Vector2 display = view.Warp.ToDisplay(photo);
        return display + (Shift?.Bilinear(display - new Vector2(backdrop.X, backdrop.Y)).AsVector2() ?? default);
    }
}
