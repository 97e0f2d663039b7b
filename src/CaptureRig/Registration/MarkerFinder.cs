using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Registration;

/// <summary>
/// Registers a photograph by its markers: <see cref="MarkerDetector"/> finds them roughly, and
/// <see cref="MarkerTemplate"/> exactly.
/// </summary>
internal static class MarkerFinder
{
    public const string WayOut =
        "At least four markers, spread around the backdrop, must be in view, in focus and not covered, and "
        + "the rig file must be the one that the frames were made with.";

    /// <summary>The correlation with its design under which a place is not that marker.</summary>
    private const float LeastLikeness = 0.75f;

    /// <summary>
    /// A partly covered marker is this many times as unlike its design as its fellows are, and a little more.
    /// </summary>
    private const float CoveredUnlikeness = 1.5f;
    private const float LikenessNoise = 0.015f;

    /// <summary>A hint that loses more markers than this is of another position.</summary>
    private const int MostLost = 2;

    /// <summary>Twice the least area of a triangle of markers, as a share of the display's inner part.</summary>
    private const float LeastSpread = 0.06f;

    /// <summary>A marker is a stray if it misses by so many display pixels, and so many times the usual miss.</summary>
    private const float StrayMiss = 0.3f;
    private const float StrayRatio = 3.5f;

    /// <summary>With fewer markers, the fit follows a stray, which so cannot be told.</summary>
    private const int FewestToJudge = 8;

    /// <summary>
    /// The longer sides of the copies to search. A small one is quick; a larger one finds a small monitor.
    /// </summary>
    private const int SearchedWhole = 2000;
    private static readonly int[] CopySides = [1500, 3200];

    /// <param name="photo">The photograph.</param>
    /// <param name="margin">What to look for.</param>
    /// <param name="hint">An earlier photograph's view, which saves the search if the camera has hardly moved.</param>
    public static View? Find(Photograph photo, Margin margin, View? hint = null)
    {
        if (hint is not null && Follow(photo, margin, hint) is { } near)
            return near;
        int[] sides = Math.Max(photo.Width, photo.Height) > SearchedWhole ? CopySides : [SearchedWhole];
        bool wasMirrored = hint?.Warp.IsMirrored == true;
        foreach (
            var (isMirrored, side) in new[] { wasMirrored, !wasMirrored }.SelectMany(_ => sides, ValueTuple.Create)
        )
        {
            if (
                MarkerDetector.Detect(photo, margin, side, isMirrored) is { } rough
                && Refine(photo, margin, rough) is { } first
            )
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
        float least = LeastSpread * margin.Stage.Inner.Width * margin.Stage.Inner.Height;
        bool Wide(Sighting a, Sighting b, Sighting c) =>
            MathF.Abs(Vector2.Cross(b.Display - a.Display, c.Display - a.Display)) > least;
        bool HasFourth(Sighting a, Sighting b, Sighting c) =>
            seen.Any(d => Wide(a, b, d) && Wide(a, c, d) && Wide(b, c, d));
        return seen.Any(a => seen.Any(b => seen.Any(c => Wide(a, b, c) && HasFourth(a, b, c))));
    }

    /// <summary>Null unless the markers are about where an earlier photograph had them.</summary>
    public static View? Follow(Photograph photo, Margin margin, View hint)
    {
        bool isSameSize = hint.Warp.Lens.Width == photo.Width && hint.Warp.Lens.Height == photo.Height;
        if (!isSameSize || Refine(photo, margin, hint.Warp) is not { } near)
            return null;
        bool keepsMarkers = near.Markers.Count >= hint.Markers.Count - MostLost;
        return keepsMarkers && near.DistanceFrom(hint.Markers) < margin.Cell / 2f ? near : null;
    }

    private static View? Refine(Photograph photo, Margin margin, Warp guess)
    {
        List<Sighting> seen = WholeMarkers(photo, margin, guess);
        while (WellSpread(seen, margin) && Warp.FitWithLens(seen, guess.Lens) is { } warp)
        {
            float MissOf(Sighting marker) => warp.Miss(marker).Length();
            Sighting worst = seen.MaxBy(MissOf);
            float miss = MissOf(worst);
            if (seen.Count < FewestToJudge || miss < StrayMiss || miss < StrayRatio * seen.Select(MissOf).Median())
                return miss < margin.Cell ? new(warp, seen) : null;
            seen.Remove(worst);
        }
        return null;
    }

    /// <summary>A partly covered marker is left out, since its centre is off.</summary>
    private static List<Sighting> WholeMarkers(Photograph photo, Margin margin, Warp guess)
    {
        List<(Sighting Place, float Likeness)> found = [];
        foreach (var marker in margin.Markers)
        {
            if (
                MarkerTemplate.Align(photo, marker, margin.Cell, guess, Vector3.One) is
                { Likeness: > LeastLikeness } match
            )
                found.Add((new(marker.Id, marker.Box.Centre, match.Photo), match.Likeness));
        }
        float usualUnlikeness = 1 - found.Select(marker => marker.Likeness).Median();
        float mostUnlike = CoveredUnlikeness * usualUnlikeness + LikenessNoise;
        return [.. found.Where(marker => 1 - marker.Likeness < mostUnlike).Select(marker => marker.Place)];
    }
}
