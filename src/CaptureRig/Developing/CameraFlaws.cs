using CaptureRig.Developing.Flaws;
using CaptureRig.Registration;

namespace CaptureRig.Developing;

/// <summary>
/// The flaws that were measured in a set of photographs, in the order in which they are undone. Null is none.
/// </summary>
internal sealed record CameraFlaws(
    HotPixels? HotPixels,
    Sharpening? Sharpening,
    ChannelScales? Fringes,
    LocalTone? Tone,
    Glare? Glare,
    RoomLight? Room,
    Bands? Bands
)
{
    /// <summary>Whether bands or flicker make it necessary to tell the room's light from the monitor's.</summary>
    public bool ConcernRoom => Room is not null || Bands is not null;
}
