using CaptureRig.Imaging;

namespace CaptureRig.Developing;

/// <summary>
/// The steps that follow rectifying, for one photograph: from the camera's light to the monitor's units.
/// </summary>
/// <param name="stray">Its local tone mapping and glare.</param>
/// <param name="frame">Its gain, bands and room light.</param>
/// <param name="unmix">Undoes the crosstalk.</param>
/// <param name="room">The room's usual light on the grid, or null if that needs no correcting.</param>
internal sealed class Retouch(StrayLight? stray, FrameLight frame, Matrix4x4 unmix, Image? room)
{
    public Matrix4x4 Colour { get; } = Matrix4x4.CreateScale(Vector3.One / frame.Gain) * unmix;

    /// <summary>Whether <see cref="Colour"/> is all that there is to do.</summary>
    public bool IsOnlyColour => stray is null && frame.Bands is null && room is null;

    public void Apply(Span<Vector3> run, ReadOnlySpan<Vector2> places, int firstPixel)
    {
        for (int i = 0; i < run.Length; i++)
        {
            Vector3 light = stray?.Remove(run[i], places[i]) ?? run[i];
            light = Vector3.Transform(light, Colour);
            Vector3 own = room?.Rgb[firstPixel + i] ?? default;
            // Only the monitor's share is banded, and only the room's flickers.
            Vector3 fromMonitor = (light - frame.Room * own) * (frame.Bands?.Undoing(places[i]) ?? 1);
            run[i] = fromMonitor + own;
        }
    }
}
