using CaptureRig.Patterns;
using CaptureRig.Rigs;
using static System.FormattableString;

namespace CaptureRig.Developing;

/// <summary>Words what may be wrong with a camera's colours.</summary>
internal static class ColourReport
{
    /// <summary>What helps with any processing that cannot be undone.</summary>
    public const string WayOut = "Shoot RAW; or choose a neutral picture style, and switch off HDR and scene modes.";

    /// <summary>A share of white. The clear backdrop misses the model by a fifth of this on a poor webcam.</summary>
    private const float Unexplained = 0.015f;

    /// <summary>How much nearer to a wide gamut than to sRGB the recorded colours must be, for that to be suspected.</summary>
    private const float Nearer = 0.5f;

    /// <summary>Whether the clear backdrop, once developed, is what was shown.</summary>
    public static bool IsUndone(CameraModel camera) => camera.Residual <= Unexplained && camera.Colour.IsTrue;

    /// <summary>Whether the camera has a picture style that too few colours were seen to undo.</summary>
    public static bool LacksColours(CameraModel camera) => !camera.Photometry.IsFromCharts && camera.Colour.IsStyled;

    /// <summary>What spoils the colours, the worst first.</summary>
    public static IEnumerable<FoundFlaw> Faults(CameraModel camera, Sequence sequence)
    {
        FoundFlaw?[] found =
        [
            IsUndone(camera) ? null : NotUndone(camera),
            Unmeasured(camera, sequence),
            sequence.Gamut is null && LooksWide(camera) ? WideMonitor : null,
        ];
        return found.OfType<FoundFlaw>();
    }

    /// <summary>Null unless the monitor's white came out warm.</summary>
    public static FoundFlaw? WarmWhite(CameraModel camera) =>
        !ColourCheck.IsWarm(camera.Colour.White)
            ? null
            : FoundFlaw.Uncorrected(
                "white",
                Invariant($"The monitor's white looks warm (its blue is {100 * camera.Colour.White.Z / camera.Colour.White.X:0}% of its red). ")
                    + "It cannot be told whether a night light or the camera's white balance is the cause. With a night "
                    + "light, the object's own colours come out too blue: switch it off; or point at something white or "
                    + "grey on the object, with \"solve --white X,Y\" or in the console's Review."
            );

    private static FoundFlaw WideMonitor =>
        FoundFlaw.Uncorrected(
            "gamut",
            "The monitor's colours were recorded as vivid as a wide-gamut screen's, and the rig file gives no "
                + "\"display.gamut\". If the screen is wide, the object will be too pale: give \"p3\" or \"adobe-rgb\", "
                + "and import the photographs again. If it is not, give \"srgb\"."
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
            Charts.Clipped => $"The colour charts are clipped, {result}. Lower the exposure by a stop, or choose a neutral picture style.",
            Charts.Hidden when !camera.Photometry.IsFromCharts =>
                $"The colour charts are mostly hidden by the object, {result}. Calibrate on the empty stage and solve with that, or use a larger backdrop.",
            Charts.None when LacksColours(camera) =>
                $"The camera's picture style changes colours, and \"{sequence.Name}\" shows too few of them to undo that, "
                    + "so strong colours may be off. Use the sequence \"standard\", solve with a new calibration, or shoot RAW.",
            _ => null,
        };
        return text is null ? null : FoundFlaw.Uncorrected("colour charts", text);
    }

    private static bool LooksWide(CameraModel camera)
    {
        float DistanceFrom(Matrix4x4 other) =>
            MathF.Sqrt(Enumerable.Range(0, 3).Sum(row => (camera.Photometry.Crosstalk - other)[row].LengthSquared()));
        return new[] { Gamut.P3, Gamut.AdobeRgb }.Any(wide => DistanceFrom(wide.ToSrgb) < Nearer * DistanceFrom(Matrix4x4.Identity));
    }
}
