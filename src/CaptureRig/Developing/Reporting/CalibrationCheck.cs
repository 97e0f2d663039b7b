using CaptureRig.Developing.Measuring;
using static System.FormattableString;

namespace CaptureRig.Developing.Reporting;

/// <summary>
/// Holds a calibration against the shot that it is used for. What no longer fits is named, and taken from the shot
/// instead.
/// </summary>
internal sealed class CalibrationCheck(Optics calibrated)
{
    /// <summary>Display pixels. The markers undo any move, but the plate's vignetting moves with the camera.</summary>
    private const float CameraMoved = 3;

    /// <summary>Display pixels of marker residual, which only another lens model leaves.</summary>
    private const float LensChanged = 0.4f;

    /// <summary>Shares of white. A shot and a calibration of one camera agree to about a fifth of this.</summary>
    private const float CurveChanged = 0.02f;

    private const float GammaChanged = 0.12f;

    private const string PictureStyle = "The camera's picture style";

    /// <summary>ΔE.</summary>
    private const float StyleChanged = 2;

    /// <returns>The photographs under the calibration's geometry, if its lens still holds; and what has changed.</returns>
    public (ShotPhotos Photos, Warning[] Warnings) Register(ShotPhotos photos)
    {
        Geometry geometry = calibrated.Geometry;
        var view = geometry.Register(photos.Shot.Sequence.Margin, photos.Reference);
        float moved = view.DistanceFrom(geometry.Markers);
        bool hasOtherLens = view.Residual > LensChanged;
        string? change =
            moved > CameraMoved
                ? Invariant($"The camera has moved by {moved:0} backdrop pixels since the calibration. ")
                    + "The markers undo most of that; calibrate again for the cleanest result."
            : hasOtherLens
                ? "The lens's distortion has changed since the calibration. Calibrate again after zooming or changing lenses."
            : null;
        return (
            hasOtherLens ? photos : photos with { Geometry = geometry },
            change is null
                ? []
                : [new(WarningKind.Calibration, change) { Name = moved > CameraMoved ? "camera moved" : "lens" }]
        );
    }

    /// <summary>
    /// Studies the shot, starting from the calibration's responses; and again without them, if they prove wrong.
    /// </summary>
    /// <returns>With the camera, a warning if the calibration is of another camera or monitor. Its plate and its noise then no longer hold.</returns>
    public (CameraModel Camera, Warning? Disowned) Measure(StudySource source)
    {
        Photometry known = calibrated.Photometry;
        using Registered black = source.Open(Patterns.Sequence.BlackIndex);
        bool sameKind = !black.Photo.IsLinear || Math.Abs(known.Camera.At(0.5f) - 0.5f) < CurveChanged;
        CameraModel? refined = sameKind ? CameraStudy.Measure(source, known) : null;
        if (refined is { HasRoughTone: true })
            return WithRoughTone(refined, source);
        if (
            refined is not null
            && Change(known, refined.Photometry) is null
            && !HasOtherStyle(refined.Colour, leeway: 1)
        )
            return (refined, null);
        CameraModel own = CameraStudy.Measure(source, known: null);
        string cause = Change(known, own.Photometry)
            ?? Change(known, (refined ?? own).Photometry)
            ?? (refined is null ? "The camera's tone curve" : PictureStyle);
        return (own, Disowned(cause));
    }

    /// <summary>
    /// Such a camera has no one tone curve, and seems to have another on the empty stage. So the shot's own charts are
    /// trusted where it has any, and only a great difference in colour is taken for another style.
    /// </summary>
    private static (CameraModel, Warning?) WithRoughTone(CameraModel refined, StudySource source)
    {
        bool hasOtherStyle = HasOtherStyle(refined.Colour, leeway: 2);
        bool trustsOwn = hasOtherStyle || refined.Colour.Charts == Charts.Measured;
        return (
            trustsOwn ? CameraStudy.Measure(source, known: null) : refined,
            hasOtherStyle ? Disowned(PictureStyle) : null
        );
    }

    private static Warning Disowned(string cause) =>
        new(
            WarningKind.Calibration,
            $"{cause} is not the one that the calibration measured, so the shot's own was used. "
                + "Calibrate again with the shoot's settings."
        )
        {
            Name = "other camera",
        };

    /// <summary>The shot's colours are visibly off by the calibration's, and far less so by its own.</summary>
    private static bool HasOtherStyle(ColourCheck colour, float leeway) =>
        colour.Calibrated > leeway * Math.Max(StyleChanged, 1.7f * colour.Error.GetValueOrDefault());

    private static string? Change(Photometry before, Photometry now)
    {
        const float White = 0.8f;
        float Share(Photometry photometry, float code) => photometry.Camera.At(code) / photometry.Camera.At(White);
        if (
            new[] { 0.2f, 0.35f, 0.5f, 0.65f }.Any(code =>
                Math.Abs(Share(before, code) - Share(now, code)) > CurveChanged
            )
        )
            return "The camera's tone curve";
        return Math.Abs(before.MonitorGamma - now.MonitorGamma) > GammaChanged ? "The monitor's gamma" : null;
    }
}
