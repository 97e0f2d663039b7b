using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Importing;

/// <summary>A video's frames for as long as one pattern stayed on the monitor.</summary>
/// <param name="tag">What they show.</param>
/// <param name="start">The index of the first in the video.</param>
internal sealed class Hold(Tag tag, int start) : IDisposable
{
    /// <summary>A longer hold is thinned evenly.</summary>
    private const int MostKept = 24;

    /// <summary>
    /// The share of another pattern, beyond the purest frame's, that the tags can still tell from noise.
    /// </summary>
    private const float BlendMargin = 0.02f;

    /// <summary>The share of the frames that are surely steady, so that their change is noise.</summary>
    private const double SurelySteady = 0.25;

    /// <summary>Of white: the change that a codec makes to a still picture at least, and at most.</summary>
    private const float LeastChange = 0.001f;
    private const float MostChange = 0.02f;

    /// <summary>A frame whose exposure is off by this share was taken while the camera adjusted.</summary>
    private const float MostExposureChange = 0.1f;

    private readonly List<VideoFrame> frames = [];
    private int seen;
    private int keepEvery = 1;

    public Tag Tag => tag;

    public int Start => start;

    /// <summary>How many frames it was given.</summary>
    public int Length => seen;

    /// <summary>Takes the frame over, and disposes of it.</summary>
    public void Add(VideoFrame frame)
    {
        if (seen++ % keepEvery == 0)
            frames.Add(frame);
        else
            frame.Dispose();
        if (frames.Count >= MostKept)
            DropEveryOther();
    }

    /// <summary>
    /// Without the ends, where the panel or the codec still carries some of the neighbouring pattern.
    /// </summary>
    public List<VideoFrame> CleanFrames()
    {
        List<VideoFrame> inner = frames.Count >= 3 ? frames[1..^1] : frames;
        float purest = inner.Min(frame => frame.Sight.Reading.Blend);
        List<VideoFrame> pure = inner.FindAll(frame => frame.Sight.Reading.Blend <= purest + BlendMargin);
        VideoFrame typical = pure.MinBy(one => pure.Sum(other => one.Change(other) + ExposureChange(one, other)))!;
        float noise = pure.Where(frame => frame != typical).Select(typical.Change).Quantile(SurelySteady);
        float allowed = Math.Min(2 * noise + LeastChange, MostChange);
        bool IsAlike(VideoFrame frame) =>
            frame.InLineWith(typical)
            && typical.Change(frame) <= allowed
            && ExposureChange(frame, typical) < MostExposureChange;
        return pure.FindAll(frame => frame == typical || IsAlike(frame));
    }

    public void Dispose() => frames.ForEach(frame => frame.Dispose());

    private static float ExposureChange(VideoFrame one, VideoFrame other) =>
        Math.Abs(one.Sight.White.Mean() / other.Sight.White.Mean() - 1);

    private void DropEveryOther()
    {
        keepEvery *= 2;
        for (int i = MostKept - 1; i > 0; i -= 2)
        {
            frames[i].Dispose();
            frames.RemoveAt(i);
        }
    }
}
