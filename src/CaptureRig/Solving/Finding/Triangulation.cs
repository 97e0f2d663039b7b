using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Patterns;

namespace CaptureRig.Solving.Finding;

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

    /// <summary>The least light at which a bright one of them is clipped.</summary>
    public float Ceiling { get; private init; }

    /// <summary>What was measured of its frames.</summary>
    public FrameLog Log { get; private init; } = FrameLog.Empty;

    public static Triangulation Read(DevelopedShot shot)
    {
        Dictionary<int, LineWeights> weights = LineWeights.OfSolids(shot);
        var slope = new Image(shot.Grid.Width, shot.Grid.Height, 3);
        Image black = slope.Like();
        Image dark = slope.Like();
        Vector3 dimming = shot.Photometry.Emitted(Rgb8.White.Dimmed(Dark.Dimming));
        float ceiling = float.MaxValue;
        FrameLog log = FrameLog.Empty;
        foreach (DevelopedFrame developed in shot.Read([Sequence.DarkIndex, .. weights.Keys]))
        {
            var (frame, light, photographs, clipping) = developed;
            log = log.With(developed);
            if (frame == Sequence.DarkIndex)
            {
                light.Rgb.CopyTo(dark.Rgb);
                dimming /= photographs.First.Measured.Room;
                continue;
            }
            ceiling = frame == Sequence.BlackIndex ? ceiling : Math.Min(ceiling, clipping);
            LineWeights.Accumulate(slope.Rgb, light.Rgb, weights[frame].ForSlope);
            LineWeights.Accumulate(black.Rgb, light.Rgb, weights[frame].ForBlack);
        }
        var darkFrame = DarkFrame.Measure(dark, black, dimming);
        darkFrame.CancelMargin(dark.Rgb, black.Rgb, own: dark.Rgb);
        return new(slope, black, Own: dark)
        {
            DarkFrame = darkFrame,
            Ceiling = ceiling,
            Log = log,
        };
    }
}
