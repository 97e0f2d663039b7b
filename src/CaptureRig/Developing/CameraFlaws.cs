using CaptureRig.Developing.Flaws;
using CaptureRig.Registration;

namespace CaptureRig.Developing;

/// <summary>
/// The flaws that were measured in a set of photographs, in the order in which they are undone. Null is none.
/// </summary>
internal sealed record CameraFlaws(
    Sharpening? Sharpening,
    ChannelScales? Fringes,
    LocalTone? Tone,
    Glare? Glare,
    RoomLight? Room,
    Bands? Bands
);
