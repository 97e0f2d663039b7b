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

    public static RigCalibration Measure(Shot shot, IProgress<Progression>? progress, CancellationToken cancel)
    {
        RequireCalibrationShot(shot);
        var photos = new ShotPhotos(shot);
        var grid = Grid.Over(shot.Sequence.Stage.Backdrop, 1);
        var developer = new ShotDeveloper(
            photos,
            grid,
            source => CameraStudy.Run(source, known: null),
            progress,
            cancel
        );
        var map = DenseMap.Read(developer);
        photos.Geometry = photos.Geometry with { Shift = map.Smooth };
        var stage = EmptyStage.Read(developer);
        RequireUnclipped(developer);
        stage.RequireEmpty(shot, map);

        var report = new CalibrationReport(developer, map, stage);
        return new()
        {
            Stage = shot.Sequence.Stage,
            PhotoSize = photos.Size,
            Optics = new(photos.Geometry, developer.Photometry, developer.Study.StripWhites),
            Plate = stage.Plate,
            Noise = stage.Noise,
            Blur = report.Blur,
            Figures = report.Figures(),
            Advice = report.Advice(),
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

    private static void RequireUnclipped(ShotDeveloper developer)
    {
        Shot shot = developer.Shot;
        foreach (
            var (frame, _) in shot
                .Sequence.FramesOf<Solid>()
                .Where(solid => developer.Frames.GetValueOrDefault(solid.Frame)?.Clipped == true)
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
