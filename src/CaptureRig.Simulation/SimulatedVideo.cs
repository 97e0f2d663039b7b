using CaptureRig.Capture;
using CaptureRig.Imaging;
using CaptureRig.Patterns;

namespace CaptureRig.Simulation;

/// <summary>
/// The simulated rig as a 30 fps webcam, on a clock of its own: with lag, a rolling shutter and a slow panel.
/// </summary>
/// <param name="rig">The stage and its camera.</param>
/// <param name="lag">Gives, each time a frame is shown, how long the camera goes on seeing the one before.</param>
internal sealed class SimulatedVideo(SimulatedRig rig, Func<TimeSpan> lag) : IProjector, IVideoFeed
{
    public static readonly TimeSpan FrameTime = TimeSpan.FromSeconds(1) / 30;

    private Image? before,
        now;
    private TimeSpan changed;

    /// <summary>How long the panel takes to cover 63% of a change.</summary>
    public TimeSpan Response { get; init; } = TimeSpan.FromMilliseconds(6);

    /// <summary>Whether the camera sets its own exposure, as one does that ignores its manual settings.</summary>
    public bool AutoExposure { get; init; }

    public TimeSpan Time { get; private set; }

    public void Show(Frame frame)
    {
        before = now;
        now = rig.Radiance(frame);
        changed = Time + lag();
    }

    public Photograph Next(CancellationToken cancel)
    {
        Time += FrameTime;
        Image to = now!;
        Image from = before ?? to.Like();
        float[] shares =
        [
            .. Enumerable
                .Range(0, to.Height)
                .Select(y =>
                    (float)
                        Math.Max(0, 1 - Math.Exp((changed - Time + FrameTime * (1 - y / (double)to.Height)) / Response))
                ),
        ];
        Image seen =
            shares[0] > 0.9999f
                ? to
                : Image.FromColours(to.Width, to.Height, (x, y) =>
                    Vector3.Lerp(from.Colour(x, y), to.Colour(x, y), shares[y])
                );
        if (AutoExposure)
            rig.Flaws = rig.Flaws with { Exposure = Math.Min(0.8f, 0.2f / seen.Samples.Average()) };
        return new(rig.Record(seen, deep: false), "The simulated webcam");
    }

    public void Dispose() { }
}
