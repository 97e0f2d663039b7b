using CaptureRig.Imaging;

namespace CaptureRig.Developing;

/// <summary>What the empty stage looks like, in units of the margin's white.</summary>
/// <param name="Range">White less black: the vignetting and the monitor's fall-off.</param>
/// <param name="Black">The monitor's black level and the room's reflection in it.</param>
internal sealed record CleanPlate(Image Range, Image Black)
{
    /// <summary>
    /// Cells across in which the plate is smoothed. Moiré is finer, and a screen's unevenness is coarser.
    /// </summary>
    private const int CellsAcross = 120;

    private const double SmoothingCells = 2.5;

    public CleanPlate On(Registration.Grid grid) => new(grid.Lay(Range), grid.Lay(Black));

    /// <summary>A small, smooth copy. Moiré moves with the least shake, and would be printed on the object.</summary>
    public CleanPlate WithoutRipple() => new(Smooth(Range), Smooth(Black));

    /// <summary>Blurs twice and takes the difference back, which leaves slopes and bowls as they were.</summary>
    private static Image Smooth(Image image)
    {
        int across = Math.Min(CellsAcross, image.Width);
        Image once = image.Resize(across, Math.Max(1, image.Height * across / image.Width)).Blur(SmoothingCells);
        Image twice = once.Blur(SmoothingCells);
        return Image.FromColours(once.Width, once.Height, (x, y) => 2 * once.Colour(x, y) - twice.Colour(x, y));
    }
}
