using static System.FormattableString;

namespace CaptureRig.Calibration;

/// <summary>What to change on set, in a photographer's words. Each gives null where the figure is good.</summary>
internal static class Advice
{
    public const string Clipped =
        "The monitor's white is clipped. Shorten the shutter, lower the ISO or dim the monitor.";

    /// <summary>Blur past a 420th of the backdrop's width shows as soft refraction; a sharp lens gives about a 1000th.</summary>
    public static float MostBlur(int backdropWidth) => Math.Max(1.4f, backdropWidth / 420f);

    public static string? Focus(float blur, int backdropWidth) =>
        blur > MostBlur(backdropWidth)
            ? Invariant(
                $"The monitor is out of focus (blur of {blur:0.0} pixels). Stop down to f/11 or f/16, and focus between the object and the screen."
            )
            : null;

    public static string? Exposure(float whiteCode) =>
        whiteCode < 0.45f
            ? "The picture is dark, so the matte will be noisy. Lengthen the shutter until the monitor's white is just under clipping."
            : null;

    public static string? Room(float black) =>
        black > 0.03f
            ? Invariant(
                $"The room is too bright: the monitor's black is {100 * black:0}% of its white. Switch off lights that reflect in the screen, and close the blinds."
            )
            : null;

    public static string? Moire(float ripple) =>
        ripple > 0.012f
            ? Invariant(
                $"There is moiré ({100 * ripple:0.0}% of white). Stop down further, focus on the object instead of the screen, or move the camera a little."
            )
            : null;

    public static string? Flicker(float share) =>
        share > 0.08f
            ? Invariant(
                $"The brightness changes by {100 * share:0}% between photographs. Use manual exposure, a shutter of 1/30 s or longer, and the monitor's full brightness."
            )
            : null;

    public static string? Framing(float photoPixelsPerDisplayPixel) =>
        photoPixelsPerDisplayPixel < 0.7f
            ? "The monitor is small in the picture, so detail is lost. Zoom in until the margin nearly fills the frame."
            : null;

    public static string? Response(float residual) =>
        residual > 0.01f
            ? "The camera's tone curve changes from picture to picture. Switch off HDR, dynamic range and scene modes, or shoot RAW."
            : null;
}
