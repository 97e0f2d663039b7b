using CaptureRig.Developing.Metering;
using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Developing;

/// <summary>What was measured of each frame that has been developed; of a bracket, in its darkest step.</summary>
internal sealed class FrameLog(Sequence sequence, IProgress<Progression>? progress)
{
    private readonly SortedDictionary<int, FrameLight> lights = [];
    private readonly List<float> markerResiduals = [];

    public IReadOnlyDictionary<int, FrameLight> Lights => lights;

    public IReadOnlyDictionary<int, FrameCheck> Checks =>
        new SortedDictionary<int, FrameCheck>(lights.ToDictionary(frame => frame.Key, frame => frame.Value.Check!));

    public bool IsClipped => lights.Values.Any(frame => frame.Clipped);

    /// <summary>The usual distance of a marker from its warp, in display pixels.</summary>
    public float MarkerResidual => markerResiduals.Median();

    public void Add(DevelopedFrame frame)
    {
        OpenExposure darkest = frame.Photographs.First;
        lights[frame.Index] = darkest.Measured;
        markerResiduals.Add(darkest.Photograph.View.Residual);
        progress?.Report(new("Reading photographs", lights.Count, sequence.Count));
    }

    /// <summary>All of them, if too few would be left to judge a camera by.</summary>
    public IReadOnlyDictionary<int, FrameLight> Without(IReadOnlyList<int> spoilt) =>
        lights.ExceptBy(spoilt, frame => frame.Key).ToDictionary()
            is { Count: >= Measuring.StudySource.OpeningFrames } sound
            ? sound
            : lights;

    /// <summary>
    /// Frames are developed with the room's light as it was in the few that were studied. This is what to multiply
    /// that by once all are known: for its mean, and for the white that an OLED gives before it has begun to dim.
    /// </summary>
    public static float RoomScale(Sequence sequence, IReadOnlyDictionary<int, FrameLight> lights)
    {
        var lit = lights.Where(frame => sequence.Patterns[frame.Key] is not (Dark or CheckPicture)).ToList();
        float[] strengths = [.. lit.Select(frame => frame.Value.Room)];
        var trend = Trend.Of([.. lit.Select(frame => sequence.MeanLight(frame.Key))], strengths);
        return trend is { IsSignificant: true, Slope: > 0, AtZero: > 0 } ? trend.AtZero : strengths.Average();
    }
}
