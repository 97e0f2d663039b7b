using CaptureRig.Calibration;
using CaptureRig.Capture;
using CaptureRig.Devices;
using CaptureRig.Patterns;
using CaptureRig.Shots;
using CaptureRig.Solving.Auditing;

namespace CaptureRig.Jobs;

/// <summary>Shoots on the hardware that a rig file names, as <c>capture</c> and <c>calibrate</c> do.</summary>
public static class CaptureJob
{
    /// <summary>Shows a sequence and photographs it. Whatever stops it, finished frames are kept.</summary>
    public static CaptureResult Run(
        CaptureRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        if (request is { Calibration: not null, Preview: false })
            throw new CaptureRigException("`Calibration` goes with `Preview`. Otherwise, give it to \"solve\".");
        if (request is { Retake: not null, Spin: true })
            throw new CaptureRigException(
                "`Retake` is for one shot. Leave out `Spin`, and name that shot with `Output`."
            );
        if (request.Rig.Camera.Kind == Rigs.CameraKind.Simulated)
            journal.Warn(WarningKind.Subject, SimulatedDriver.Caution);
        if (!request.Spin && !(request.Resume && Spin.Find(request.Output) is not null))
            return journal.Close(
                new CaptureResult { Shots = [Take(request, journal)] },
                $"{request.Output} has all its frames."
            );
        var turntable = new Turntable(request.Rig);
        Spin spin = turntable.Open(request.Output, request.Sequence, request.Resume);
        List<TakenShot> taken = [];
        turntable.Run(
            spin,
            folder => taken.Add(Take(request with { Output = folder, Sequence = spin.Sequence }, journal)),
            cancel
        );
        return journal.Close(
            new CaptureResult { Shots = taken, Spin = spin.Stem },
            $"Solve the {spin.Steps} shots, and make a page of them with \"capture-rig spin {spin.Stem}\"."
        );
    }

    /// <summary>Photographs the empty stage into a dated shot in the calibration's folder, and measures the rig from it.</summary>
    /// <param name="request">If it names photographs, none are taken.</param>
    /// <param name="remark">Told what the operator has to do, and of retakes.</param>
    /// <param name="progress">Told of each step.</param>
    /// <param name="cancel">Stops it. An earlier calibration is kept.</param>
    public static CalibrateResult Calibrate(
        CalibrateRequest request,
        Action<string>? remark = null,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    ) => CalibrateOn(screen: null, request, remark, progress, cancel);

    /// <summary>Only shows the frames, in the rig's window. Space steps on, and Left steps back.</summary>
    public static PlayResult Play(PlayRequest request, CancellationToken cancel = default)
    {
        Shot? unfinished = request.Unfinished is { } folder ? Shot.Open(folder) : null;
        Sequence sequence = unfinished?.Sequence ?? Sequence.For(request.Rig, request.Sequence);
        if (sequence.Stage != request.Rig.Stage)
            throw new CaptureRigException(
                $"{request.Unfinished} was started with {sequence.Stage}. Use the rig file that it was started with."
            );
        List<int> frames = unfinished?.Missing
            ?? FrameList.Parse(request.Only ?? $"1-{sequence.Count}", sequence.Count);
        Require.Within(request.Seconds, nameof(request.Seconds), 0.01, 3600);
        TimeSpan? hold = request.Seconds is { } seconds ? TimeSpan.FromSeconds(seconds) : null;
        new LiveShoot(request.Rig, request.Remark ?? Ignore).Play(sequence, frames, hold, cancel);
        return new() { Frames = frames.Count, Summary = $"Showed {frames.Count} frames." };
    }

    internal static CalibrateResult CalibrateOn(
        IProjector? screen,
        CalibrateRequest request,
        Action<string>? remark,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        CalibrationFile.RequireWritable(request.Output);
        var shoot = new LiveShoot(request.Rig, remark ?? Ignore)
        {
            Screen = screen,
            ForCalibration = request.WithStand ? Cleared.Objects : Cleared.ObjectsAndTable,
        };
        string photos = request.Photos
            ?? CalibrateJob.Blaming(request, () => shoot.Calibration(request.Output, progress, cancel)).Folder;
        return CalibrateJob.Run(request with { Photos = photos }, progress, cancel);
    }

    private static void Ignore(string remark) { }

    private static TakenShot Take(CaptureRequest request, Journal journal)
    {
        Action<string> remark = request.Remark ?? Ignore;
        RigCalibration? CalibrationFor(Shot shot) =>
            request.Calibration ?? RigCalibration.Fitting(request.Calibrations, shot);
        using var audit = new LiveAudit(request.Output, CalibrationFor, journal.Progress, journal.Cancel);
        IReadOnlyList<Retake> Spoilt(Shot shot)
        {
            remark("Leave the object where it is until the frames have been checked.");
            return audit.Spoilt(shot);
        }

        var shoot = new LiveShoot(request.Rig, remark)
        {
            Screen = request.Screen,
            Audit = Spoilt,
            Again = request.Retake,
        };
        Shot shot = shoot.Run(request.Output, request.Sequence, request.Resume, audit, journal.Cancel);
        var taken = new TakenShot
        {
            Shot = shot,
            Sequence = shot.Sequence.Name,
            Frames = shot.Sequence.Count,
            Retakes = shot.Photos.DistinctBy(photo => photo.Frame).Sum(photo => photo.Retakes),
            Preview = request.Preview ? audit.StorePreview() : null,
        };
        request.Finished?.Invoke(taken);
        foreach (Warning warning in taken.Preview?.Warnings ?? audit.Warnings)
            journal.Warn(warning.About(request.Output));
        return taken;
    }
}
