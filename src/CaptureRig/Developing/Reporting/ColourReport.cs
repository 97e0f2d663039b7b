using CaptureRig.Patterns;
using CaptureRig.Rigs;
using static System.FormattableString;

namespace CaptureRig.Developing.Reporting;

/// <summary>Words what may be wrong with a camera's colours.</summary>
internal static class ColourReport
{
    /// <summary>What helps with any processing that cannot be undone.</summary>
    public const string WayOut = "Shoot RAW; or choose a neutral picture style, and switch off HDR and scene modes.";

    /// <summary>A share of white. The clear backdrop misses the model by a fifth of this on a poor webcam.</summary>
    private const float Unexplained = 0.015f;

    /// <summary>A share of the charts' colours. A maker's standard style cuts off fewer.</summary>
    private const float ManyOffScale = 1 / 3f;

    /// <summary>Whether the clear backdrop, once developed, is what was shown.</summary>
    public static bool IsUndone(CameraModel camera) => camera.Residual <= Unexplained && camera.Colour.IsTrue;

    /// <summary>Whether the camera has a picture style that too few colours were seen to undo.</summary>
    public static bool LacksColours(CameraModel camera) => !camera.Photometry.IsFromCharts && camera.Colour.IsStyled;

    /// <summary>What spoils the colours, the worst first.</summary>
    public static IEnumerable<FoundFlaw> Faults(CameraModel camera, Sequence sequence)
    {
        FoundFlaw?[] found = [IsUndone(camera) ? null : NotUndone(camera), Unmeasured(camera, sequence)];
        return found.OfType<FoundFlaw>();
    }

    /// <summary>What may spoil them, and only the photographer can tell.</summary>
    /// <param name="camera">As measured.</param>
    /// <param name="sequence">What it was measured from.</param>
    /// <param name="hasWhitePoint">Whether the object's white has been set, so that the monitor's does not matter.</param>
    public static IEnumerable<FoundFlaw> Doubts(CameraModel camera, Sequence sequence, bool hasWhitePoint = false)
    {
        FoundFlaw?[] found =
        [
            hasWhitePoint ? null : WarmWhite(camera),
            sequence.Gamut is null && camera.Gamut is { } seen ? WideMonitor(seen) : null,
        ];
        return found.OfType<FoundFlaw>();
    }

    private static FoundFlaw? WarmWhite(CameraModel camera) =>
        !ColourCheck.IsWarm(camera.Colour.White)
            ? null
            : FoundFlaw.Uncorrected(
                "white",
                Invariant(
                    $"The monitor's white looks warm (its blue is {100 * camera.Colour.White.Z / camera.Colour.White.X:0}% of its red). "
                )
                    + "It cannot be told whether a night light or the camera's white balance is the cause. With a night "
                    + "light, the object's own colours come out too blue: switch it off; or point at something white or "
                    + "grey on the object, with \"solve --white X,Y\" or in the console's Review."
            );

    private static FoundFlaw WideMonitor(Gamut seen) =>
        FoundFlaw.Uncorrected(
            "gamut",
            $"The rig file gives no \"display.gamut\", and the monitor's colours were recorded as those of {seen.ToJson().ToJsonString()}, "
                + "so that was used. Give it in the rig file, since a picture style or a RAW file would hide it."
        );

    private static FoundFlaw NotUndone(CameraModel camera)
    {
        string left = camera.Colour.IsTrue
            ? Invariant($"{100 * camera.Residual:0.0}% of white")
            : Invariant($"{camera.Colour.Error:0.0} ΔE");
        return FoundFlaw.Uncorrected(
            "processing",
            $"The camera's processing could not be undone: the clear backdrop is still {left} away from what was shown, "
                + $"and the object's colours will be off too. {WayOut} Switch off the monitor's dynamic contrast."
        );
    }

    /// <summary>A calibration's charts stand in for the shot's own.</summary>
    private static FoundFlaw? Unmeasured(CameraModel camera, Sequence sequence)
    {
        string result = camera.Photometry.IsFromCharts
            ? "so the calibration's colours were used unchecked"
            : "so the camera's colours could not be measured, and the object's may be off";
        string? text = camera.Colour.Charts switch
        {
            Charts.Clipped =>
                $"The colour charts are clipped, {result}. Lower the exposure by a stop, or choose a neutral picture style.",
            Charts.Measured when !camera.Colour.IsTrue && camera.Colour.OffScale > ManyOffScale => Invariant(
                $"The colour charts are clipped: {100 * camera.Colour.OffScale:0}% of their colours reach an end of the camera's scale. "
            ) + "Lower the exposure by a stop, and the picture style's saturation and contrast.",
            Charts.Hidden when !camera.Photometry.IsFromCharts =>
                $"The colour charts are mostly hidden by the object, {result}. Calibrate on the empty stage and solve with that, or use a larger backdrop.",
            Charts.None when LacksColours(camera) =>
                $"The camera's picture style changes colours, and \"{sequence.Name}\" shows too few of them to undo that, "
                    + "so strong colours may be off. Use the sequence \"standard\", solve with a new calibration, or shoot RAW.",
            _ => null,
        };
        return text is null ? null : FoundFlaw.Uncorrected("colour charts", text);
    }
}
