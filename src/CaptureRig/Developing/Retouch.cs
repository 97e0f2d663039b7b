using CaptureRig.Developing.Metering;
using CaptureRig.Imaging;

namespace CaptureRig.Developing;

/// <summary>
/// The steps that follow rectifying, for one photograph: from the tone curve's light to the monitor's units.
/// </summary>
/// <param name="restoration">Undoes its local tone, its picture style and its glare.</param>
/// <param name="frame">Its gain, bands and room light.</param>
/// <param name="unmix">Undoes the crosstalk.</param>
/// <param name="room">The room's usual light on the grid, or null if that needs no correcting.</param>
internal sealed class Retouch(Restoration restoration, FrameLight frame, Matrix4x4 unmix, Image? room)
{
    public Matrix4x4 Colour { get; } = Matrix4x4.CreateScale(Vector3.One / frame.Gain) * unmix;

    /// <summary>Whether <see cref="Colour"/> is all that there is to do.</summary>
    public bool IsOnlyColour => restoration.ChangesNothing && frame.Bands is null && room is null;

    public void Apply(Span<Vector3> run, ReadOnlySpan<Vector2> places, int firstPixel)
    {
        if (!restoration.ChangesNothing)
            restoration.Apply(run, places);
        Matrix4x4 colour = Colour;
        foreach (ref Vector3 light in run)
            light = Vector3.Transform(light, colour);
        if (frame.Bands is not null || room is not null)
            Steady(run, places, firstPixel);
    }

    /// <summary>Only the monitor's share of the light is banded, and only the room's flickers.</summary>
    private void Steady(Span<Vector3> run, ReadOnlySpan<Vector2> places, int firstPixel)
    {
        for (int i = 0; i < run.Length; i++)
        {
            Vector3 own = room?.Rgb[firstPixel + i] ?? default;
            run[i] = (run[i] - frame.Room * own) * (frame.Bands?.Undoing(places[i]) ?? 1) + own;
        }
    }
}
