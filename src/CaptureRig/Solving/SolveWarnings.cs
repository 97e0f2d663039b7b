using CaptureRig.Capture;
using CaptureRig.Developing;
using static System.FormattableString;

namespace CaptureRig.Solving;

/// <summary>
/// What the operator should know of a solved shot: what spoils it first, and then what was corrected.
/// </summary>
internal static class SolveWarnings
{
    public static IEnumerable<string> For(DevelopedShot shot, FrameLog log, Scene scene, double? selfCheck)
    {
        bool clipped = log.Lights.Values.Any(frame => frame.Clipped);
        float ownBlur = MathF.Sqrt(scene.OwnBlurVariance);
        string?[] warnings =
        [
            selfCheck < SelfCheck.Passable
                ? PoorSelfCheck(selfCheck.Value, clipped || FlawReport.IsUnexplained(shot.Camera))
                : null,
            clipped ? Advice.Clipped : null,
            scene.Mask.Pixels.Length == 0 ? "No object was found in front of the backdrop." : null,
            Advice.Focus(ownBlur * Math.Min(1, scene.Grid.Scale.X), scene.Grid.Backdrop.Width),
            scene.Defocus.Sigma > 0 ? Defocused(scene.Defocus) : null,
            Advice.Moire(scene.Moire),
            .. FlawReport.Of(shot.Camera, shot.Sequence, log.Lights).Select(flaw => flaw.Text),
        ];
        return warnings.OfType<string>();
    }

    private static string PoorSelfCheck(double psnr, bool cameraAtFault) =>
        Invariant($"The self-check is only {psnr:0.0} dB: ")
        + (
            cameraAtFault
                ? "it cannot be told whether the object moved or the camera is the cause. "
                    + "Put right what the other warnings name, and shoot again."
                : "the object was probably nudged or moved during the shot. Let it settle and shoot again; "
                    + "if it was still, use the sequence \"multipath\"."
        );

    private static string Defocused(Defocus defocus) =>
        Invariant($"The monitor is out of focus behind a sharp object (blur of {defocus.Sigma:0.0} pixels). ")
        + "This was corrected, at some cost in noise. To avoid it, stop down or move the object nearer the screen.";
}
