using CaptureRig.Calibration;
using CaptureRig.Developing;
using CaptureRig.Developing.Reporting;

namespace CaptureRig.Solving;

/// <summary>All that is settled before the camera is studied.</summary>
/// <param name="Photos">Under the geometry that is used.</param>
/// <param name="Framing">The grids.</param>
/// <param name="Markup">What the user has painted.</param>
/// <param name="Warnings">What no longer fits in the calibration.</param>
internal sealed record SolveSetUp(ShotPhotos Photos, Framing Framing, Markup Markup, IReadOnlyList<Warning> Warnings)
{
    /// <param name="photos">The shot.</param>
    /// <param name="options">What was asked for.</param>
    /// <param name="frame">Chooses the grids, once the photographs' geometry is settled.</param>
    public static SolveSetUp Of(ShotPhotos photos, SolveOptions options, Func<ShotPhotos, Framing> frame)
    {
        options.Calibration?.RequireSameRig(photos);
        var (registered, warnings) = options.Calibration is { } known
            ? new CalibrationCheck(known.Optics).Register(photos)
            : (photos, []);
        Framing framing = frame(registered);
        return new(registered, framing, Markup.Of(options, registered, framing), warnings);
    }
}

/// <summary>A shot whose camera is known.</summary>
/// <param name="Shot">Its frames, on the coarse grid.</param>
/// <param name="Framing">The grids.</param>
/// <param name="Markup">What the user has painted.</param>
/// <param name="Plate">The calibration, if it still fits the shot.</param>
/// <param name="Warnings">What no longer fits in it.</param>
internal sealed record StudiedShot(
    DevelopedShot Shot,
    Framing Framing,
    Markup Markup,
    RigCalibration? Plate,
    IReadOnlyList<Warning> Warnings
);
