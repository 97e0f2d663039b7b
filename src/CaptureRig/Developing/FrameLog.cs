using System.Collections.Immutable;
using CaptureRig.Developing.Metering;
using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Developing;

/// <summary>What was measured of each frame that has been developed; of a bracket, in its darkest step.</summary>
/// <param name="Lights">By frame.</param>
/// <param name="MarkerResiduals">Each one's usual distance of a marker from its warp, in display pixels.</param>
internal sealed record FrameLog(ImmutableSortedDictionary<int, FrameLight> Lights, ImmutableList<float> MarkerResiduals)
{
    public static FrameLog Empty { get; } = new(ImmutableSortedDictionary<int, FrameLight>.Empty, []);

    public IReadOnlyDictionary<int, FrameCheck> Checks =>
        Lights.ToImmutableSortedDictionary(frame => frame.Key, frame => frame.Value.Check!);

    public bool IsClipped => Lights.Values.Any(frame => frame.Clipped);

    public FrameLog With(DevelopedFrame frame)
    {
        OpenExposure darkest = frame.Photographs.First;
        return new(
            Lights.SetItem(frame.Index, darkest.Measured),
            MarkerResiduals.Add(darkest.Photograph.View.Residual)
        );
    }

    public FrameLog With(FrameLog later) =>
        new(Lights.SetItems(later.Lights), MarkerResiduals.AddRange(later.MarkerResiduals));

    /// <summary>All of them, if too few would be left to judge a camera by.</summary>
    public IReadOnlyDictionary<int, FrameLight> Without(IReadOnlyList<int> spoilt) =>
        Lights.ExceptBy(spoilt, frame => frame.Key).ToDictionary()
            is { Count: >= Measuring.StudySource.OpeningFrames } sound
            ? sound
            : Lights;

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
