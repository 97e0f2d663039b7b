using CaptureRig.Developing.Measuring;
using CaptureRig.Developing.Metering;

namespace CaptureRig.Developing;

/// <summary>What a few photographs tell of the camera, the monitor and the room.</summary>
/// <param name="Photometry">The responses and the colour.</param>
/// <param name="Flaws">What is to be undone.</param>
/// <param name="ClearSpots">The spots that see the screen, in units in which the median strip's white is 1.</param>
/// <param name="Residual">How far the clear spots' brightness is from all of this, as a share of white.</param>
/// <param name="Colour">How well it predicts colours that it was not fitted to.</param>
internal sealed record CameraModel(
    Photometry Photometry,
    CameraFlaws Flaws,
    IReadOnlyList<ClearSpot> ClearSpots,
    float Residual,
    ColourCheck Colour
)
{
    /// <summary>The monitor's: as the rig file gives it, or else as the photographs show it. Null stands for sRGB.</summary>
    public Rigs.Gamut? Gamut { get; init; }

    /// <summary>
    /// Whether its local tone mapping is undone only roughly. What is left then changes from frame to frame, and passes
    /// for other flaws.
    /// </summary>
    public bool HasRoughTone => Flaws.Tone is not null && !Colour.IsExact;

    /// <summary>
    /// Whether anything in the picture is lit by the room alone, which tells the monitor's changes from the camera's.
    /// </summary>
    public bool SeesRoom => Room is not null;

    /// <summary>Where the room's light can be measured, whether or not it needs correcting.</summary>
    public Flaws.RoomLight? Room { get; init; }

    /// <summary>The gain and the room's light in each frame that was studied.</summary>
    public IReadOnlyDictionary<int, FrameLight> Frames { get; init; } = new Dictionary<int, FrameLight>();

    /// <summary>The white of each reference strip that is in plain view.</summary>
    public IReadOnlyDictionary<int, Vector3> StripWhites =>
        ClearSpots
            .Where(clear => clear.Spot.Patch is not null)
            .GroupBy(clear => clear.Spot.Group, clear => clear.White)
            .ToDictionary(strip => strip.Key, strip => strip.Aggregate(Vector3.Add) / strip.Count());
}
