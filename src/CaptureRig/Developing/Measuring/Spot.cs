using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Developing.Measuring;

/// <summary>
/// A small round window on the display, at which what a photograph recorded is compared with what was shown.
/// </summary>
/// <param name="Display">Its centre.</param>
/// <param name="Reach">Its radius, in display pixels.</param>
/// <param name="Group">
/// Spots of a group share their brightness: a strip's patches are one, and each other spot is its own.
/// </param>
/// <param name="Patch">What the margin shows there, or null on the backdrop.</param>
internal sealed record Spot(Vector2 Display, float Reach, int Group, Pattern? Patch = null)
{
    /// <summary>The window's standard deviation, as a share of its reach.</summary>
    public const float SigmaShare = 0.3615f;

    /// <summary>Narrow enough to see fine bands. A halftone needs a window that is as wide as its period.</summary>
    private const int UsualReach = 4,
        HalftoneReach = 8;

    /// <summary>Enough that a few hundred are clear of any object, and fall on every row.</summary>
    private const int MostOnBackdrop = 1200,
        FewestScattered = 600;

    /// <summary>
    /// Display pixels kept between a spot and the backdrop's edge, which a lens blurs with the margin.
    /// </summary>
    private const int Clearance = 6;

    /// <summary>Of a patch's side. It keeps the window clear of the blurred edges.</summary>
    private const float PatchReach = 0.375f;

    /// <summary>
    /// Display pixels. A wider window costs time, and its noise is already below what else is unknown.
    /// </summary>
    private const float WidestReach = 12;

    /// <summary>Whether it is in the middle of one of the charts' squares.</summary>
    public bool IsInSquare { get; init; }

    /// <summary>The margin's patches, strip by strip.</summary>
    public static IEnumerable<Spot> InMargin(Margin margin) =>
        from strip in margin.Strips.Index()
        from patch in strip.Item.Patches
        select new Spot(
            patch.Box.Centre,
            Math.Min(WidestReach, PatchReach * patch.Box.Width),
            strip.Index,
            patch.Pattern
        );

    /// <summary>The margin's patches, then spots scattered over the backdrop, then one in each square of a chart.</summary>
    public static Spot[] LayOut(Sequence sequence)
    {
        int reach = sequence.Patterns.Any(pattern => pattern is Halftone) ? HalftoneReach : UsualReach;
        Box inside = sequence.Stage.Backdrop.Grow(-reach - Clearance);
        Spot[] squares = [.. InSquares(sequence)];
        int room = Math.Max(0, inside.Width) * Math.Max(0, inside.Height) / (4 * reach * reach);
        Spot Scattered(int n)
        {
            Vector2 place =
                new Vector2(inside.X, inside.Y) + Statistics.Scatter(n) * new Vector2(inside.Width, inside.Height);
            return new(Vector2.Truncate(place), reach, Group: 0);
        }

        int count = Math.Min(room, Math.Max(FewestScattered, MostOnBackdrop - squares.Length));
        var onBackdrop = Enumerable.Range(0, count).Select(Scattered).Concat(squares);
        int strips = sequence.Margin.Strips.Length;
        return [.. InMargin(sequence.Margin), .. onBackdrop.Select((spot, n) => spot with { Group = strips + n })];
    }

    /// <summary>
    /// Whether it can be read while the backdrop shows a pattern. Outside a square's middle a chart's colours are
    /// mixed, and a square's middle is too small for a coarse halftone.
    /// </summary>
    public bool Suits(Pattern pattern) =>
        Patch is not null || (IsInSquare ? pattern is not Halftone : pattern is not Chart);

    /// <summary>Whether it is on a halftone while the backdrop shows a pattern.</summary>
    public bool IsOnHalftone(Pattern pattern, Box backdrop) =>
        (Patch ?? pattern).IsHalftoneAt((int)Display.X - backdrop.X, (int)Display.Y - backdrop.Y);

    /// <summary>A Hann window along one axis, at an offset given as a share of its reach.</summary>
    public static float Window(float offset) => Math.Abs(offset) < 1 ? 0.5f + 0.5f * float.CosPi(offset) : 0;

    private static IEnumerable<Spot> InSquares(Sequence sequence)
    {
        Box backdrop = sequence.Stage.Backdrop;
        return from chart in sequence.Patterns.OfType<Chart>().Take(1)
            from square in new Box(0, 0, backdrop.Width / chart.Side, backdrop.Height / chart.Side).Pixels()
            let middle = new Vector2(backdrop.X, backdrop.Y) + square * chart.Side + new Vector2(chart.Side / 2)
            select new Spot(middle, UsualReach, Group: 0) { IsInSquare = true };
    }
}
