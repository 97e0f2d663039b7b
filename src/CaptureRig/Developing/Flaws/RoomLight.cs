using CaptureRig.Developing.Measuring;
using CaptureRig.Numerics;

namespace CaptureRig.Developing.Flaws;

/// <summary>
/// A spot that the monitor does not light, its usual brightness in units of white, and how much it counts.
/// </summary>
internal sealed record UnlitSpot(Spot Spot, float Usual, float Weight);

/// <summary>
/// The light that does not come from the monitor: the object's own colour, and the room's reflection in the screen.
/// Against the monitor it changes when the room flickers, and when an OLED dims itself for a bright frame.
/// </summary>
/// <param name="Spots">Where it can be measured.</param>
internal sealed record RoomLight(IReadOnlyList<UnlitSpot> Spots)
{
    /// <summary>
    /// How much of the monitor's light reaches the spots: the logarithm of the factor by which they brighten from a
    /// black frame to a white one. It is no change of the room's.
    /// </summary>
    public float Spill { get; init; }

    /// <summary>The mean light of the frames in which the spots have their usual brightness.</summary>
    public float UsualLevel { get; init; }

    /// <summary>Its strength in a frame of this mean light, without the monitor's spill.</summary>
    public float Strength(Func<Spot, float?> lightAt, float level) =>
        Strength(lightAt) / MathF.Exp(Spill * (level - UsualLevel));

    /// <summary>The spots' light in one photograph, as a multiple of the usual.</summary>
    /// <param name="lightAt">A spot's brightness in units of the monitor's white, or null if it cannot be read.</param>
    public float Strength(Func<Spot, float?> lightAt) =>
        Spots
            .Select(unlit => (Value: lightAt(unlit.Spot) / unlit.Usual, unlit.Weight))
            .Where(ratio => ratio.Value is not null)
            .Select(ratio => (ratio.Value!.Value, ratio.Weight))
            .WeightedMedian(ifEmpty: 1);
}
