using System.Text.Json.Nodes;
using CaptureRig.Capture;
using CaptureRig.Devices;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Rigs;

namespace CaptureRig.Web;

/// <summary>
/// The live view. It holds the camera and the pattern window while a page is looking, and lets them go soon after.
/// </summary>
internal sealed class Viewfinder : IDisposable
{
    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(6);

    private readonly Lock gate = new();
    private readonly Timer idle;
    private Session? session;

    public Viewfinder() => idle = new(_ => Close());

    /// <summary>One picture and its verdict; or null if the rig is not free.</summary>
    /// <param name="current">The rig, whose screen may have changed since the last look.</param>
    /// <param name="screen">What stands in for its monitor, if anything does.</param>
    /// <param name="loupe">Where to magnify, from 0 to 1 across the picture.</param>
    /// <param name="exposes">Whether to take a photograph although the camera has a live view.</param>
    /// <param name="isFree">Asked while the hardware cannot change hands.</param>
    /// <param name="cancel">Set when the page stops waiting.</param>
    public JsonObject? Look(
        Rig current,
        IProjector? screen,
        Vector2 loupe,
        bool exposes,
        Func<bool> isFree,
        CancellationToken cancel
    )
    {
        lock (gate)
        {
            if (!isFree())
                return null;
            try
            {
                if (session?.Stage != current.Stage)
                    Close();
                session ??= Session.Open(current, screen, cancel);
                return session.Look(loupe, exposes, cancel);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                Close();
                throw;
            }
            finally
            {
                idle.Change(Linger, Timeout.InfiniteTimeSpan);
            }
        }
    }

    public void Close()
    {
        lock (gate)
        {
            session?.Hardware.Dispose();
            session = null;
        }
    }

    public void Dispose()
    {
        idle.Dispose();
        Close();
    }

    /// <summary>The hardware, while it shows the frame to aim at.</summary>
    private sealed record Session(Stage Stage, Hardware Hardware, FrameReader Reader, Tag Tag)
    {
        public static Session Open(Rig rig, IProjector? screen, CancellationToken cancel)
        {
            var (frame, tag) = Aim.Target(rig.Stage);
            var hardware = Hardware.Open(rig, _ => { }, Cleared.Nothing, screen);
            try
            {
                hardware.Projector.Show(frame);
            }
            catch
            {
                hardware.Dispose();
                throw;
            }
            cancel.WaitHandle.WaitOne(rig.Camera.Settle);
            return new(rig.Stage, hardware, new(new(rig.Stage)), tag);
        }

        public JsonObject Look(Vector2 loupe, bool exposes, CancellationToken cancel)
        {
            if (Hardware.Projector.Closed.IsCancellationRequested)
                throw new CaptureRigException(
                    "The pattern window was closed. Start the live view again to bring it back."
                );
            Photograph? peeked = exposes ? null : (Hardware.Camera as IViewfinder)?.Peek(cancel);
            using Photograph photo = peeked ?? Hardware.Camera.Glimpse(Tag, Reader, cancel);
            Aim aim = Aim.Assess(photo, Reader);
            JsonObject described = AimPicture.Describe(
                photo,
                peeked is null ? aim : aim.OfLiveView(),
                loupe,
                Stage,
                Reader.Margin
            );
            described["peeked"] = peeked is not null;
            described["exposed"] = peeked is null && Hardware.Camera is not ILiveView;
            return described;
        }
    }
}
