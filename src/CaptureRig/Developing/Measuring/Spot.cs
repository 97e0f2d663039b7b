using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Rigs;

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
    private const int MostOnBackdrop = 1200;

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

    /// <summary>The margin's patches, strip by strip, and then spots scattered over the backdrop.</summary>
    public static Spot[] LayOut(Sequence sequence)
    {
        PatchStrip[] strips = sequence.Margin.Strips;
        var patches = strips.SelectMany(
            (strip, group) =>
                strip.Patches.Select(patch => new Spot(
                    patch.Box.Centre,
                    Math.Min(WidestReach, PatchReach * patch.Box.Width),
                    group,
                    patch.Pattern
                ))
        );
        int reach = sequence.Patterns.Any(pattern => pattern is Halftone) ? HalftoneReach : UsualReach;
        Box inside = sequence.Stage.Backdrop.Grow(-reach - Clearance);
        int count = Math.Min(
            MostOnBackdrop,
            Math.Max(0, inside.Width) * Math.Max(0, inside.Height) / (4 * reach * reach)
        );
        Spot OnBackdrop(int n)
        {
            Vector2 place =
                new Vector2(inside.X, inside.Y) + Statistics.Scatter(n) * new Vector2(inside.Width, inside.Height);
            return new(Vector2.Truncate(place), reach, strips.Length + n);
        }

        return [.. patches, .. Enumerable.Range(0, count).Select(OnBackdrop)];
    }

    /// <summary>A Hann window along one axis, at an offset given as a share of its reach.</summary>
    public static float Window(float offset) => Math.Abs(offset) < 1 ? 0.5f + 0.5f * float.CosPi(offset) : 0;
}
