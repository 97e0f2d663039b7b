using CaptureRig.Capture;
using CaptureRig.Developing;
using CaptureRig.Developing.Reporting;
using CaptureRig.Solving.Finding;
using static System.FormattableString;

namespace CaptureRig.Solving;

/// <summary>
/// What the operator should know of a solved shot: what spoils it first, and then what was corrected.
/// </summary>
internal static class SolveWarnings
{
    /// <summary>Decibels. Processing that is not wholly undone can bring the self-check down this far by itself.</summary>
    private const double LeastFromProcessing = 22;

    public static IEnumerable<Warning> For(
        DevelopedShot shot,
        IReadOnlyDictionary<int, Developing.Metering.FrameLight> frames,
        Scene scene,
        float? offScale,
        bool hasWhitePoint
    )
    {
        float ownBlur = MathF.Sqrt(scene.OwnBlurVariance);
        Warning?[] warnings =
        [
            frames.Values.Any(frame => frame.Clipped) ? new(WarningKind.Exposure, Advice.Clipped) : null,
            scene.Marks.Solid.Count > 0 ? new(WarningKind.Mended, Marked(scene)) { Name = "mark" } : null,
            scene.Mask.Pixels.Length == 0
                ? new(WarningKind.Subject, "No object was found in front of the backdrop.")
                : null,
            .. ColourReport.Faults(shot.Camera, shot.Sequence).Select(flaw => flaw.ColourWarning),
            offScale is { } lost ? new(WarningKind.Colour, CutOff(lost)) { Name = "off scale" } : null,
            .. ColourReport.Doubts(shot.Camera, shot.Sequence, hasWhitePoint).Select(flaw => flaw.ColourWarning),
            Warning.Of(
                WarningKind.Flaw,
                Advice.Focus(ownBlur * Math.Min(1, scene.Grid.Scale.X), scene.Grid.Backdrop.Width),
                "focus"
            ),
            scene.Defocus.Sigma > 0 ? new(WarningKind.Corrected, Defocused(scene.Defocus)) { Name = "focus" } : null,
            Warning.Of(WarningKind.Flaw, Advice.Moire(scene.Moire), "moiré"),
            .. FlawReport.Of(shot.Camera, shot.Sequence, frames).Select(flaw => flaw.Warning),
            scene.DustSpecks > 0 ? new(WarningKind.Corrected, Dusty(scene.DustSpecks)) { Name = "dust" } : null,
        ];
        return warnings.OfType<Warning>();
    }

    /// <summary>None if it is passable.</summary>
    public static IEnumerable<Warning> OfSelfCheck(
        double? psnr,
        CameraModel camera,
        bool isClipped,
        bool hasSpoiltFrames
    ) =>
        psnr < SelfCheck.Passable
            ?
            [
                new(
                    WarningKind.SelfCheck,
                    hasSpoiltFrames
                        ? Invariant($"The self-check is only {psnr:0.0} dB, which the spoilt frames may explain.")
                        : PoorSelfCheck(psnr.Value, camera, isClipped)
                ),
            ]
            : [];

    private static string PoorSelfCheck(double psnr, CameraModel camera, bool clipped)
    {
        bool isProcessed =
            !ColourReport.IsUndone(camera) || ColourReport.LacksColours(camera) || camera.Flaws.Tone is not null;
        string cause =
            isProcessed && !clipped && psnr > LeastFromProcessing
                ? $"about what is left of the camera's processing would give. {ColourReport.WayOut}"
            : isProcessed || clipped
                ? "it cannot be told whether the object moved or the camera is the cause. "
                    + "Put right what the other warnings name, and shoot again."
            : "the object was probably nudged or moved during the shot. Let it settle and shoot again; "
                + "if it was still, use the sequence \"multipath\".";
        return Invariant($"The self-check is only {psnr:0.0} dB: {cause}");
    }

    public static Warning Unmirrored(Rigs.SideScreen side) =>
        new(
            WarningKind.Subject,
            $"The object does not mirror the side screen \"{side.Name}\", or that stayed dark, so the matte has no layer for it. "
                + "Check that it shows the patterns, and move it nearer or turn it towards the object; or take it out of the rig file."
        )
        {
            Name = "side screen",
        };

    private static string Marked(Scene scene)
    {
        Vector2 first = scene.Grid.ToDisplay(scene.Marks.Solid[0].Centre);
        string others = scene.Marks.Solid.Count > 1 ? $", and so were {scene.Marks.Solid.Count - 1} more" : "";
        return Invariant(
                $"A small mark that floats apart from the object, at {first.X:0},{first.Y:0} on the screen, was left out{others}. "
            )
            + "It may be the mouse pointer: move that to the screen's edge. If it is a thing, stand it against the object or on the table.";
    }

    private static string CutOff(float share) =>
        Invariant($"The object's colour reaches an end of the camera's scale, on {100 * share:0}% of it. ")
        + "It could only be estimated there, and may be off. Lower the picture style's saturation and the exposure, or shoot RAW.";

    private static string Defocused(Defocus defocus) =>
        Invariant($"The monitor is out of focus behind a sharp object (blur of {defocus.Sigma:0.0} pixels). ")
        + "This was corrected, at some cost in noise. To avoid it, stop down or move the object nearer the screen.";

    private static string Dusty(int specks) =>
        $"Specks that look like dust on the screen were seen through the glass ({specks}), and left out of the matte. "
        + "To avoid them, wipe the screen.";
}
