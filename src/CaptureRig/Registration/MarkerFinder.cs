using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using OpenCvSharp;
using OpenCvSharp.Aruco;

namespace CaptureRig.Registration;

/// <summary>Where the display is in one photograph.</summary>
/// <param name="Warp">The fit to the markers.</param>
/// <param name="Markers">The markers that were seen whole.</param>
internal sealed record View(Warp Warp, IReadOnlyList<Sighting> Markers)
{
    /// <summary>Display pixels.</summary>
    public float Residual => Markers.Select(m => Warp.Miss(m).Length()).Rms();

    public bool Sees(int marker) => Markers.Any(m => m.Marker == marker);

    /// <summary>How far the picture has moved from another view's, in display pixels.</summary>
    public float DistanceFrom(IEnumerable<Sighting> other) => other.Select(m => Warp.Miss(m).Length()).Rms();
}

/// <summary>
/// Registers a photograph by its markers: ArUco finds them roughly, and <see cref="MarkerTemplate"/> exactly.
/// </summary>
internal static class MarkerFinder
{
    public const string WayOut =
        "At least four markers, spread around the backdrop, must be in view, in focus and not covered, and "
        + "the rig file must be the one that the frames were made with.";

    private const float LeastLikeness = 0.75f;

    /// <param name="photo">The photograph.</param>
    /// <param name="margin">What to look for.</param>
    /// <param name="hint">An earlier photograph's view, which saves the search if the camera has hardly moved.</param>
    public static View? Find(Photograph photo, Margin margin, View? hint = null)
    {
        if (
            hint is not null
            && (hint.Warp.Lens.Width, hint.Warp.Lens.Height) == (photo.Width, photo.Height)
            && Refine(photo, margin, hint.Warp) is { } near
            && near.Markers.Count >= hint.Markers.Count - 2
            && near.DistanceFrom(hint.Markers) < margin.Cell / 2f
        )
        {
            return near;
        }
        // A small copy is quick; a larger one finds a monitor that fills little of the picture.
        foreach (int side in Math.Max(photo.Width, photo.Height) > 2000 ? [1500, 3200] : new[] { 2000 })
        {
            if (Detect(photo, margin, side) is { } rough && Refine(photo, margin, rough) is { } first)
                return Refine(photo, margin, first.Warp) ?? first;
        }
        return null;
    }

    public static View Require(Photograph photo, Margin margin, View? hint = null) =>
        Find(photo, margin, hint)
        ?? throw new CaptureRigException($"{photo.Name}: the markers were not found. {WayOut}");

    /// <summary>
    /// Whether some four of the markers make a quadrilateral large enough to hold the whole backdrop still.
    /// </summary>
    public static bool WellSpread(IReadOnlyList<Sighting> seen, Margin margin)
    {
        float least = 0.06f * margin.Stage.Inner.Width * margin.Stage.Inner.Height;
        bool Wide(Sighting a, Sighting b, Sighting c) =>
            MathF.Abs(Vector2.Cross(b.Display - a.Display, c.Display - a.Display)) > least;
        return seen.Any(a =>
            seen.Any(b =>
                seen.Any(c => Wide(a, b, c) && seen.Any(d => Wide(a, b, d) && Wide(a, c, d) && Wide(b, c, d)))
            )
        );
    }

    private static Warp? Detect(Photograph photo, Margin margin, int side)
    {
        using Mat grey = photo.Preview(side);
        Cv2.CvtColor(grey, grey, ColorConversionCodes.BGR2GRAY);
        Cv2.GaussianBlur(grey, grey, new(3, 3), 0.7);
        using var dictionary = CvAruco.GetPredefinedDictionary(Margin.Markings);
        using var detector = new ArucoDetector(
            dictionary,
            new DetectorParameters
            {
                AdaptiveThreshWinSizeMin = 13,
                AdaptiveThreshWinSizeMax = 43,
                AdaptiveThreshWinSizeStep = 30,
                MinOtsuStdDev = 2,
            },
            new RefineParameters()
        );
        Cv2.Normalize(grey, grey, 0, 255, NormTypes.MinMax);
        Cv2.BitwiseNot(grey, grey);
        detector.DetectMarkers(grey, out Point2f[][] corners, out int[] ids, out _);

        var scale = new Vector2(photo.Width / (float)grey.Width, photo.Height / (float)grey.Height);
        Vector2[] offsets = [new(-1, -1), new(1, -1), new(1, 1), new(-1, 1)];
        List<Sighting> seen =
        [
            .. ids.Zip(corners)
                .Where(found => found.First < margin.Markers.Length)
                .SelectMany(found =>
                    found.Second.Select(
                        (p, corner) =>
                            new Sighting(
                                found.First,
                                margin.Markers[found.First].Box.Centre
                                    + offsets[corner] * (margin.Cell * Margin.MarkerCells / 2f),
                                new Vector2(p.X + 0.5f, p.Y + 0.5f) * scale - new Vector2(0.5f)
                            )
                    )
                ),
        ];
        if (seen.Count < 12)
            return null;
        // The glass shows copies of the markers, which must not count.
        float cell = corners.Select(c => (float)c[0].DistanceTo(c[1])).Median() * scale.X / Margin.MarkerCells;
        var lens = new Lens(photo.Width, photo.Height, 0);
        return Warp.Fit(seen, lens, outlier: 2 * cell) is { } flat
            ? Warp.FitWithLens([.. seen.Where(s => flat.Miss(s).Length() < 4 * margin.Cell)], lens)
            : null;
    }

    private static View? Refine(Photograph photo, Margin margin, Warp guess)
    {
        var found = margin
            .Markers.Select(marker =>
                (marker, Match: MarkerTemplate.Align(photo, marker, margin.Cell, guess, Vector3.One))
            )
            .Where(f => f.Match?.Likeness > LeastLikeness)
            .ToList();
        float typical = found.Select(f => f.Match!.Value.Likeness).Median();
        // A partly covered marker is less like its design than its fellows are, and its centre is off.
        List<Sighting> seen =
        [
            .. found
                .Where(f => 1 - f.Match!.Value.Likeness < 1.5f * (1 - typical) + 0.015f)
                .Select(f => new Sighting(f.marker.Id, f.marker.Box.Centre, f.Match!.Value.Photo)),
        ];
        while (WellSpread(seen, margin) && Warp.FitWithLens(seen, guess.Lens) is { } warp)
        {
            Sighting worst = seen.MaxBy(s => warp.Miss(s).Length());
            float miss = warp.Miss(worst).Length();
            if (seen.Count < 8 || miss < 0.3f || miss < 3.5f * seen.Select(s => warp.Miss(s).Length()).Median())
                return miss < margin.Cell ? new(warp, seen) : null;
            seen.Remove(worst);
        }
        return null;
    }
}
