using CaptureRig.Calibration;
using CaptureRig.Capture;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Devices;

/// <summary>Whole shoots on a rig's real or simulated hardware, each from opening it to closing it.</summary>
/// <param name="rig">The hardware.</param>
/// <param name="tell">Told what the operator has to do, and of retakes.</param>
internal sealed class LiveShoot(Rig rig, Action<string> tell)
{
    /// <summary>A browser that shows the frames in place of the rig's monitor, or of a side screen.</summary>
    public IProjector? Screen { get; init; }

    /// <inheritdoc cref="Shoot.Audit"/>
    public Func<Shot, IReadOnlyList<Retake>>? Audit { get; init; }

    /// <summary>Frames that are taken again although the shot has them, as in <c>3,7-9</c>.</summary>
    public string? Again { get; init; }

    /// <summary>What the simulated rig takes off its stage for a calibration.</summary>
    public Cleared ForCalibration { get; init; } = Cleared.Objects;

    public Shot Run(
        string folder,
        string? sequence,
        bool resume,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        List<int> again = Again is null ? [] : FrameList.Parse(Again, Shot.Open(folder).Sequence.Count);
        bool resuming = (resume || again.Count > 0) && Shot.Exists(folder);
        if (!resuming)
            ShotWriter.RequireFree(folder);
        // A shot that is there is locked before any window opens; a new one is not made until the hardware has opened.
        using ShotWriter? resumed = resuming ? Shoot.Open(rig, folder, sequence, resume: true, tell) : null;
        if (resumed?.Shot is { IsComplete: true } finished && again.Count == 0)
            return finished;
        bool emptyStage = (resumed?.Shot.Sequence ?? Sequence.For(rig, sequence)).IsForEmptyStage;
        using var hardware = Hardware.Open(rig, tell, emptyStage ? ForCalibration : Cleared.Nothing, Screen);
        using ShotWriter? started = resuming ? null : Shoot.Open(rig, folder, sequence, resume: false, tell);
        resumed?.SetAside(again);
        var shoot = new Shoot(resumed ?? started!, hardware.Projector, hardware.Camera, rig.Camera)
        {
            Remark = tell,
            Audit = Audit,
        };
        return shoot.Run(progress, cancel);
    }

    /// <summary>
    /// Shoots the calibration into a dated shot inside its folder, so that it can be resumed, or measured again by a
    /// later release.
    /// </summary>
    public Shot Calibration(string folder, IProgress<Progression>? progress, CancellationToken cancel)
    {
        string dated = Path.Combine(folder, FormattableString.Invariant($"shot-{DateTime.Now:yyyyMMdd-HHmmss}"));
        return Run(dated, Calibrator.SequenceName, resume: false, progress, cancel);
    }

    /// <summary>Shows a whole sequence on a timer, for a camera that is not connected.</summary>
    public void Show(Sequence sequence, TimeSpan hold, IProgress<Progression> progress, CancellationToken cancel)
    {
        using IProjector projector = Screens.Open(rig, Screen);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel, projector.Closed);
        for (int frame = 0; frame < sequence.Count; frame++)
        {
            projector.Show(sequence.Render(frame));
            progress.Report(new("Showing", frame + 1, sequence.Count));
            stop.Token.WaitHandle.WaitOne(hold);
            stop.Token.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Steps through frames in the rig's window: on a timer, or at a key.</summary>
    public void Play(Sequence sequence, IReadOnlyList<int> frames, TimeSpan? every, CancellationToken cancel)
    {
        Screens.Require(rig, browser: null);
        using var window = PatternWindow.Open(rig);
        var screens = new AllScreens(window, window.Sides);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel, window.Closed);
        int at = 0;
        try
        {
            while (at < frames.Count)
            {
                screens.Show(sequence.Render(frames[at]));
                tell($"Frame {frames[at] + 1} of {sequence.Count}.");
                at = Math.Max(0, at + window.WaitForStep(every ?? Timeout.InfiniteTimeSpan, stop.Token));
            }
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            throw new CaptureRigException(
                "The pattern window was closed. Go on with \"capture --play --only "
                    + $"{FrameList.Format(frames.Skip(at))}\"."
            );
        }
    }
}
