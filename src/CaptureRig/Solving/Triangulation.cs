using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Patterns;

namespace CaptureRig.Solving;

/// <summary>
/// The solid frames, solved per channel by least squares (Smith and Blinn's triangulation; Zongker 1998, section 3.1):
/// a pixel's light is Black + Slope × the backdrop's. All are in units of the margin's white, before the clean plate.
/// </summary>
/// <param name="Slope">What a white backdrop adds.</param>
/// <param name="Black">The light before a black backdrop, with the margin lit as in every other frame.</param>
/// <param name="Own">The same with the margin's light cancelled.</param>
internal sealed record Triangulation(Image Slope, Image Black, Image Own)
{
    /// <summary>How the margin's light was cancelled.</summary>
    public DarkFrame DarkFrame { get; private init; }

    public static Triangulation Read(ShotDeveloper developer)
    {
        Dictionary<int, LineWeights> weights = LineWeights.OfSolids(developer);
        var slope = new Image(developer.Grid.Width, developer.Grid.Height, 3);
        Image black = slope.Like();
        Image dark = slope.Like();
        void Fold(int frame, Image light)
        {
            if (frame == Sequence.DarkIndex)
            {
                light.Rgb.CopyTo(dark.Rgb);
                return;
            }
            lock (slope)
            {
                LineWeights.Accumulate(slope.Rgb, light.Rgb, weights[frame].ForSlope);
                LineWeights.Accumulate(black.Rgb, light.Rgb, weights[frame].ForBlack);
            }
        }

        developer.Stream([Sequence.DarkIndex, .. weights.Keys], Fold);
        Vector3 dimming =
            developer.Photometry.Emitted(Rgb8.White.Dimmed(Dark.Dimming)) / developer.Frames[Sequence.DarkIndex].Room;
        var darkFrame = DarkFrame.Measure(dark, black, dimming);
        darkFrame.CancelMargin(dark.Rgb, black.Rgb, own: dark.Rgb);
        return new(slope, black, Own: dark) { DarkFrame = darkFrame };
    }
}
