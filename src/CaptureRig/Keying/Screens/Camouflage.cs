using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Keying.Screens;

/// <summary>
/// Before white, grey or black, a subject of the same tone looks just like glass. Its outline still shows, so what was
/// cut away inside that can be counted.
/// </summary>
internal static class Camouflage
{
    private const int Side = 500;

    /// <summary>The widest gap in an outline, in pixels of that side; and the share of the subject that is worth a warning.</summary>
    private const int WidestGap = 8;
    private const float Notable = 0.15f;

    /// <summary>A warning if much that lies within the subject's outline is see-through in its cutout; or else null.</summary>
    public static string? Warning(Image photo, Image cutout)
    {
        Image inside = Enclosed(photo.Fitted(Side)).Morph(MorphTypes.Erode, WidestGap / 2);
        Image small = cutout.Fitted(Side);
        float share = Enumerable
            .Range(0, inside.Area)
            .Where(pixel => inside.Samples[pixel] > 0)
            .Select(pixel => small.Alpha(pixel) < 0.8f ? 1f : 0)
            .DefaultIfEmpty()
            .Average();
        return share < Notable
            ? null
            : FormattableString.Invariant(
                $"{100 * share:0}% of what lies within the subject's outline is much like the backing, and came out see-through. "
            ) + "If it is solid, paint a trimap and give it with --trimap, or photograph it before a coloured screen.";
    }

    /// <summary>1 where the picture's border cannot be reached without crossing an edge.</summary>
    private static Image Enclosed(Image photo)
    {
        // In codes from 0 to 1; and times the backing's own unevenness.
        const float Faintest = 0.012f,
            Noises = 4;
        Image contrast = photo.Blur(0.8).Encoded().ToGrey().Morph(MorphTypes.Gradient, 1, MorphShapes.Rect);
        float least = Math.Max(
            Faintest,
            Noises * Screen.Border(photo.Width, photo.Height).Select(pixel => contrast.Samples[pixel]).Median()
        );
        return Islands.Filled(
            contrast.Map(pixel => contrast.Samples[pixel] > least ? 1 : 0).Morph(MorphTypes.Close, WidestGap / 2)
        );
    }
}
