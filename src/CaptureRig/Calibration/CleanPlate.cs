using CaptureRig.Imaging;

namespace CaptureRig.Calibration;

/// <summary>What the empty stage looks like, in units of the margin's white.</summary>
/// <param name="Range">White less black: the vignetting and the monitor's fall-off.</param>
/// <param name="Black">The monitor's black level and the room's reflection in it.</param>
internal sealed record CleanPlate(Image Range, Image Black)
{
    public CleanPlate Resize(int width, int height) =>
        (Range.Width, Range.Height) == (width, height)
            ? this
            : new(Range.Resize(width, height), Black.Resize(width, height));
}
