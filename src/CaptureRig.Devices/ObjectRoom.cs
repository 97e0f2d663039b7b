using CaptureRig.Rigs;
using static System.FormattableString;

namespace CaptureRig.Devices;

/// <summary>How large an object may be before a screen.</summary>
internal static class ObjectRoom
{
    /// <summary>
    /// Of the backdrop's sides. An object stands a little before the screen, and so looks larger; and the table takes
    /// some of the height.
    /// </summary>
    private const double WidthShare = 0.92,
        HeightShare = 0.87;

    /// <param name="stage">The backdrop's place on the screen.</param>
    /// <param name="millimetres">The screen's longer side; null if it does not report that.</param>
    public static string Describe(Stage stage, int? millimetres)
    {
        string upright = stage.Width > stage.Height ? " Turning the monitor upright gives more height" : "";
        if (millimetres is not { } length)
            return Invariant(
                    $"The monitor does not report its size. An object may be {100 * HeightShare:0}% as tall as the patterns."
                ) + (upright.Length > 0 ? $"{upright}." : "");
        int Centimetres(double pixels) => (int)(pixels * length / 10 / Math.Max(stage.Width, stage.Height));
        int Tallest(Stage some) => Centimetres(HeightShare * some.Backdrop.Height);
        int widest = Centimetres(WidthShare * stage.Backdrop.Width);
        return $"An object may be {Tallest(stage)} cm tall and {widest} cm wide."
            + (upright.Length > 0 ? $"{upright}: {Tallest(Stage.ForDisplay(stage.Height, stage.Width))} cm." : "");
    }
}
