using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Mattes.Lights;

/// <summary>Judges how far from the panel each of a matte's lobes lands. A ray that is not bent never leaves it.</summary>
/// <param name="panel">What they aim at.</param>
/// <param name="ofPanel">The matte's pixels that the panel was laid on.</param>
/// <param name="unit">The matte's pixels in each of those that the lengths below are given in.</param>
/// <param name="surroundWidth">A lobe that is this wide shows a surround, and is left alone.</param>
internal sealed class Rays(Panel panel, Lattice ofPanel, float unit, float surroundWidth)
{
    /// <summary>A ray that lands nearer than the first to its own pixel is unbent, and beyond the second bent.</summary>
    private const float Unbent = 1,
        Bent = 3;

    /// <summary>Depths under the outline between which the panel ends, so that a prism's edge sees past it too.</summary>
    private const float PanelGone = 1.5f,
        PanelWhole = 5;

    /// <summary>On a thin part it is whole sooner: at this share of the half thickness.</summary>
    private const float MostOfThickness = 0.5f;

    /// <summary>A rim that is thinner than a pixel only widens its footprint, though its rays go this many times as far.</summary>
    private const float RimFan = 10;

    /// <summary>Reaches that a ray at the outline counts as straying, at most.</summary>
    private const float MostAtOutline = 3;

    /// <summary>Standard deviations along a footprint: the rays that stand for all of it, each for as much.</summary>
    private static readonly float[] Fan = [-1.53f, -0.49f, 0.49f, 1.53f];

    public static bool AnyIsBent(Matte matte, float surroundWidth)
    {
        for (int y = 0; y < matte.Height; y++)
        {
            foreach (ref readonly ObjectPixel pixel in matte.Rows[y].Pixels)
            {
                foreach (ref readonly Lobe lobe in matte.Rows[y].LobesOf(pixel))
                {
                    bool isMoved = Vector2.Distance(lobe.Source, new(pixel.X, y)) > 0.01f || lobe.Footprint.Major > 0;
                    if (isMoved && lobe.Footprint.Minor < surroundWidth)
                        return true;
                }
            }
        }
        return false;
    }

    /// <summary>Each pixel's <see cref="Strays"/>, in units of white.</summary>
    public (Image Near, Image Far) Judge(Matte matte, MattePlanes planes)
    {
        Image depth = planes.Substance.DepthAbove(0).Blur(unit);
        Image near = new(matte.Width, matte.Height, 4);
        Image far = near.Like();
        Cores.Rows(matte.Height, y =>
        {
            foreach (ref readonly ObjectPixel pixel in matte.Rows[y].Pixels)
            {
                int at = y * matte.Width + pixel.X;
                Strays strays = Judge(matte.Rows[y].LobesOf(pixel), pixel.X, y, depth.Samples[at] / unit);
                near.Rgba[at] = strays.Near;
                far.Rgba[at] = strays.Far;
            }
        });
        return (near, far);
    }

    private Strays Judge(ReadOnlySpan<Lobe> lobes, int x, int y, float depth)
    {
        PanelView view = panel.At(ofPanel.PlaceOf(x, y), ofPanel.Step);
        float whole = Math.Clamp(MostOfThickness * view.Thickness / unit, PanelGone + 1, PanelWhole);
        float atOutline = 1 - Ease.Between(PanelGone, whole, depth);
        Strays sum = default;
        foreach (ref readonly Lobe lobe in lobes)
        {
            if (lobe.Footprint.Minor >= surroundWidth)
                continue;
            Vector2 bend = lobe.Source - new Vector2(x, y);
            float spread = lobe.Footprint.Major;
            float fan = Math.Max(0, spread - unit) * float.Lerp(1, RimFan, atOutline);
            float fromStraight = new Vector3(bend, fan).Length();
            float light = lobe.Transmittance.Mean() * Ease.Between(Unbent, Bent, fromStraight / unit);
            float pastOutline = atOutline * Math.Min(fromStraight / view.LeastReach, MostAtOutline);
            // The panel is as wide as the body's own blur already.
            Vector2 along = lobe.Footprint.Axis * Math.Max(0, spread - view.Spread);
            foreach (float place in Fan)
            {
                Vector2 ray = bend + place * along;
                float distance = Math.Min(Vector2.Distance(ray, view.Bend), ray.Length()) / view.Reach;
                sum += Strays.Of(Math.Max(distance, pastOutline)) * (light / Fan.Length);
            }
        }
        return sum;
    }
}
