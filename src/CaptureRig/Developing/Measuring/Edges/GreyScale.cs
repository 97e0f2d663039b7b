using CaptureRig.Numerics;
using MathNet.Numerics.Interpolation;

namespace CaptureRig.Developing.Measuring.Edges;

/// <summary>
/// The camera's code for each of the monitor's, from the greys beside the margin's edges. A picture style's shoulder
/// gives an edge a sharp corner, which would pass for sharpening under any curve that was only assumed.
/// </summary>
internal sealed class GreyScale
{
    private readonly IInterpolation curve;

    /// <param name="edges">At least one.</param>
    public GreyScale(IEnumerable<EdgeProfile> edges)
    {
        var greys = edges
            .SelectMany(edge =>
                new (double Grey, float Code)[] { (edge.DarkGrey, edge.DarkCode), (edge.BrightGrey, edge.BrightCode) }
            )
            .GroupBy(side => side.Grey, side => side.Code)
            .OrderBy(alike => alike.Key)
            .ToList();
        double[] shown = [.. greys.Select(alike => alike.Key)];
        double[] codes = [.. greys.Select(alike => (double)alike.Median())];
        curve =
            greys.Count > 2
                ? CubicSpline.InterpolatePchipSorted(shown, codes)
                : LinearSpline.InterpolateSorted(shown, codes);
    }

    public double CodeOf(double grey) => curve.Interpolate(grey);
}
