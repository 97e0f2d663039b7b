using CaptureRig.Calibration;
using CaptureRig.Capture;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Devices;

/// <summary>A whole shoot on a rig's real or simulated hardware, from opening it to closing it.</summary>
internal static class LiveShoot
{
    public static Shot Run(
        Rig rig,
        string folder,
        string? sequence,
        bool resume,
        Action<string> tell,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        bool resuming = resume && Shot.Exists(folder);
        if (!resuming)
            ShotWriter.RequireFree(folder);
        // A shot that is there is locked before any window opens; a new one is not made until the hardware has opened.
        using ShotWriter? resumed = resuming ? Shoot.Open(rig, folder, sequence, resume: true, tell) : null;
        if (resumed?.Shot is { IsComplete: true } finished)
            return finished;
        bool emptyStage = (resumed?.Shot.Sequence ?? Sequence.For(rig, sequence)).IsForEmptyStage;
        using var hardware = Hardware.Open(rig, tell, emptyStage);
        using ShotWriter? started = resuming ? null : Shoot.Open(rig, folder, sequence, resume: false, tell);
        return new Shoot(resumed ?? started!, hardware.Projector, hardware.Camera, rig.Camera) { Remark = tell }.Run(
            progress,
            cancel
        );
    }

    /// <summary>
    /// Shoots the calibration into a dated shot inside its folder, so that it can be resumed, or measured again by a
    /// later release.
    /// </summary>
    public static Shot Calibration(
        Rig rig,
        string folder,
        Action<string> tell,
        IProgress<Progression>? progress,
        CancellationToken cancel
    ) =>
        Run(
            rig,
            Path.Combine(folder, FormattableString.Invariant($"shot-{DateTime.Now:yyyyMMdd-HHmmss}")),
            Calibrator.SequenceName,
            resume: false,
            tell,
            progress,
            cancel
        );

    /// <summary>Steps through frames for a camera that is not connected: on a timer, or at a key.</summary>
    public static void Play(
        Rig rig,
        Sequence sequence,
        IReadOnlyList<int> frames,
        TimeSpan? every,
        Action<string> tell,
        CancellationToken cancel
    )
    {
        using var window = new PatternWindow(rig);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel, window.Closed);
        int at = 0;
        try
        {
            for (
                ;
                at < frames.Count;
                at = Math.Max(0, at + window.WaitForStep(every ?? Timeout.InfiniteTimeSpan, stop.Token))
            )
            {
                window.Show(sequence.Render(frames[at]));
                tell($"Frame {frames[at] + 1} of {sequence.Count}.");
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
