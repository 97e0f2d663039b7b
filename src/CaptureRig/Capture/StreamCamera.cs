using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Importing;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using static System.FormattableString;

namespace CaptureRig.Capture;

/// <summary>A live picture: a webcam's, or the simulator's.</summary>
internal interface IVideoFeed : IDisposable
{
    /// <summary>The camera's own clock.</summary>
    TimeSpan Time { get; }

    /// <summary>The newest frame that has not been handed out, waiting for one if need be.</summary>
    Photograph Next(CancellationToken cancel);
}

/// <summary>
/// Takes photographs from a live picture. There is no fixed delay: it moves on as soon as the tag is right and
/// unblended and two frames in a row agree, which a rolling shutter or a slow panel in mid-change never do.
/// </summary>
internal sealed class StreamCamera(IVideoFeed feed, int average, TimeSpan timeout) : ICamera, ILiveView
{
    /// <summary>
    /// The change between two frames, as a share of white, under which the picture is steady. It is relaxed while a
    /// noisy camera keeps missing it.
    /// </summary>
    private const float Steady = 0.005f,
        Noisiest = 0.03f;

    /// <summary>
    /// Drift in the reference patches beyond flicker. Automatic exposure changes them twofold between black and white.
    /// </summary>
    private const float MostDrift = 1.3f,
        MostTint = 1.12f;

    private Vector3? lockedWhite;

    public void Expose(ExposureRequest request, CancellationToken cancel)
    {
        List<VideoFrame> run = [];
        string why = "no picture came";
        float steady = Steady;
        try
        {
            // The run's first frame only vouches for the second.
            for (TimeSpan deadline = feed.Time + timeout + average * TimeSpan.FromSeconds(0.2); run.Count <= average; )
            {
                if (feed.Time > deadline)
                    throw new CameraFaultException(Invariant($"{why} for {timeout.TotalSeconds:0.#} s"));
                Photograph photo = feed.Next(cancel);
                Sight? sight = request.Reader.Read(photo);
                VideoFrame? frame =
                    sight is { Reading.IsMixed: false } && sight.Reading.Tag == request.Tag
                        ? VideoFrame.Of(photo, sight, request.Reader)
                        : null;
                why =
                    sight is null ? "the markers were not found"
                    : frame is null ? "the picture did not show the frame alone"
                    : "the picture was not steady";
                if (frame is null || (run.Count > 0 && !Agree(frame, run[^1], request.Tag, steady)))
                {
                    steady = frame is null ? steady : Math.Min(Noisiest, steady * 1.15f);
                    run.ForEach(f => f.Dispose());
                    run.Clear();
                }
                if (frame is null)
                    photo.Dispose();
                else
                    run.Add(frame);
            }
            if (request.Tag.Index != Sequence.DarkIndex)
                ProveLock(run.Select(f => f.Sight.White).Median());
            using OpenCvSharp.Mat mean = FrameAverage.Of(run[1..]);
            var (file, extension) = FrameAverage.Encode(mean);
            AtomicFile.Write(Path.Combine(request.Folder, $"webcam{extension}"), file);
        }
        finally
        {
            run.ForEach(f => f.Dispose());
        }
    }

    public Photograph Look(CancellationToken cancel) => feed.Next(cancel);

    public void Dispose() => feed.Dispose();

    /// <summary>The dark frame's unit is its dim margin, so its noise counts for less than it seems.</summary>
    private static bool Agree(VideoFrame a, VideoFrame b, Tag tag, float steady) =>
        a.InLineWith(b)
        && a.Change(b) < (tag.Index == Sequence.DarkIndex ? 4 : 1) * steady
        && Math.Abs(MathF.Log(a.Sight.White.Mean() / b.Sight.White.Mean())) < 0.2f;

    /// <summary>Drivers accept manual settings and ignore them, so only the picture can prove the lock.</summary>
    private void ProveLock(Vector3 white)
    {
        Vector3 ratio = white / (lockedWhite ??= white);
        float drift = Math.Max(ratio.Mean(), 1 / ratio.Mean());
        float tint = ratio.Largest() / ratio.Smallest();
        if (drift > MostDrift || tint > MostTint)
        {
            throw new CaptureRigException(
                Invariant($"The camera's {(drift > MostDrift ? "exposure" : "white balance")} is not ")
                    + "locked: the reference patches changed by "
                    + Invariant($"{100 * ((drift > MostDrift ? drift : tint) - 1):0}% between frames. ")
                    + "Switch its automatic exposure, gain and white balance off in its own settings, and start "
                    + "a new shot."
            );
        }
    }
}
