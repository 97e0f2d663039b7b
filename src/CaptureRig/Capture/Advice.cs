using static System.FormattableString;

namespace CaptureRig.Capture;

/// <summary>What to change on set, in a photographer's words. Each gives null where the figure is good.</summary>
internal static class Advice
{
    public const string Clipped =
        "The monitor's white is clipped. Shorten the shutter, lower the ISO or dim the monitor.";

    /// <summary>Of the camera's scale: two stops under clipping, where noise begins to show in a matte.</summary>
    private const float DarkestWhite = 0.45f;

    /// <summary>
    /// Shares of white, past which they cost contrast, show as a pattern, or are more than a shutter's own scatter.
    /// </summary>
    private const float BrightestBlack = 0.03f,
        MostRipple = 0.012f,
        MostFlicker = 0.08f;

    /// <summary>Photograph pixels to a display pixel, under which the finest patterns are lost.</summary>
    private const float FewestPixels = 0.7f;

    /// <summary>
    /// Blur past a 420th of the backdrop's width shows as soft refraction; a sharp lens gives about a 1000th.
    /// </summary>
    public static float MostBlur(int backdropWidth) => Math.Max(1.4f, backdropWidth / 420f);

    public static string? Focus(float blur, int backdropWidth) =>
        If(
            blur > MostBlur(backdropWidth),
            $"The monitor is out of focus (blur of {blur:0.0} pixels).",
            "Only an object that is sharp lets this be corrected. Stop down to f/11 or f/16, and focus on the object."
        );

    public static string? Exposure(float whiteCode) =>
        If(
            whiteCode < DarkestWhite,
            $"The picture is dark, so the matte will be noisy.",
            "Lengthen the shutter until the monitor's white is just under clipping."
        );

    public static string? Room(float black) =>
        If(
            black > BrightestBlack,
            $"The room is too bright: the monitor's black is {100 * black:0}% of its white.",
            "It is taken off the matte, but adds noise. "
                + "Switch off lights that reflect in the screen, and close the blinds."
        );

    public static string? Moire(float ripple) =>
        If(
            ripple > MostRipple,
            $"There is moiré ({100 * ripple:0.0}% of white).",
            "It is kept out of the clear backdrop, but not out of flat glass. "
                + "Stop down further, focus on the object instead of the screen, or move the camera a little."
        );

    public static string? Flicker(float share) =>
        If(
            share > MostFlicker,
            $"The brightness changes by {100 * share:0}% between photographs.",
            "Use manual exposure, a shutter of 1/30 s or longer, and the monitor's full brightness."
        );

    public static string? Framing(float photoPixelsPerDisplayPixel) =>
        If(
            photoPixelsPerDisplayPixel < FewestPixels,
            $"The monitor is small in the picture, so detail is lost.",
            "Zoom in until the margin nearly fills the frame."
        );

    private static string? If(bool isBad, FormattableString found, string wayOut) =>
        isBad ? $"{Invariant(found)} {wayOut}" : null;
}
