using CaptureRig.Developing;
using CaptureRig.Developing.Measuring;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Shots;

namespace CaptureRig.Calibration;

/// <summary>
/// Measures a rig from the sequence <c>calibration</c>: the responses first, then through them the geometry, then
/// through both the plate.
/// </summary>
internal static class Calibrator
{
    public const string SequenceName = "calibration";

    /// <summary>Backdrop pixels by which the dense map strays from a smooth surface.</summary>
    private const float ShiftError = 0.05f;

    public static RigCalibration Measure(
        Shot shot,
        bool withStand,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        RequireCalibrationShot(shot);
        shot.RequireComplete();
        using var opening = HeldPhotos.OfOpening(shot);
        var photos = ShotPhotos.Of(shot, opening);
        var grid = Grid.Over(shot.Sequence.Stage.Backdrop, 1);
        CameraModel camera = CameraStudy.Measure(StudySource.Of(photos, progress, cancel), known: null);
        DevelopedShot Developed(ShotPhotos registered) =>
            DevelopedShot.Of(registered, camera, grid, _ => PhotoSize.Whole, progress, cancel);

        DevelopedShot byMarkers = Developed(photos);
        var (map, ofWaves) = DenseMap.Read(byMarkers);
        StandOutline? stand = withStand ? StandOutline.Find(new(byMarkers), map.Measured, shot.Folder) : null;
        map = stand is null ? map : new(stand.Behind(map.Measured, ShiftError), map.Modulation);

        DevelopedShot byMap = Developed(photos with { Geometry = photos.Geometry with { Shift = map.Smooth } });
        var pictures = new StagePictures(byMap);
        var stage = EmptyStage.Measure(pictures, stand);
        FrameLog log = ofWaves.With(pictures.Log);
        RequireUnclipped(shot, log);
        if (stand is null)
            stage.RequireEmpty(shot, map);

        var report = new CalibrationReport(byMap, log, map, stage);
        return new()
        {
            Stage = shot.Sequence.Stage,
            PhotoSize = photos.Size,
            Camera = shot.Credits().Model,
            Optics = new(byMap.Photos.Geometry, camera.Photometry, camera.StripWhites),
            Plate = stage.Plate,
            Stand = stand?.Measure(pictures, stage.Plate),
            Noise = stage.Noise,
            Blur = report.Blur,
            Figures = report.Figures(),
            Warnings = report.Warnings(),
        };
    }

    private static void RequireCalibrationShot(Shot shot)
    {
        if (shot.Sequence.IsForEmptyStage)
            return;
        throw new CaptureRigException(
            $"{shot.Folder} is a shot of \"{shot.Sequence.Name}\". "
                + $"Calibrate from the sequence \"{SequenceName}\", on the empty stage."
        );
    }

    private static void RequireUnclipped(Shot shot, FrameLog log)
    {
        foreach (
            var (frame, _) in shot
                .Sequence.FramesOf<Solid>()
                .Where(solid => log.Lights.GetValueOrDefault(solid.Frame)?.Clipped == true)
        )
        {
            throw new CaptureRigException(
                $"{shot.PathOf(shot.Exposures(frame)[0])}: "
                    + "the highlights are clipped, so the monitor's white cannot be "
                    + "measured. Shorten the shutter or lower the ISO by a stop, and calibrate again."
            );
        }
    }
}
