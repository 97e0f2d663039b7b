namespace CaptureRig.Calibration;

/// <summary>A measured number.</summary>
/// <param name="Key">What JSON output calls it.</param>
/// <param name="Label">What people see.</param>
/// <param name="Value">Rounded to what is worth telling.</param>
/// <param name="Unit">Empty for a plain number.</param>
public sealed record Figure(string Key, string Label, double Value, string Unit = "")
{
    internal static Figure Of(string key, string label, double value, int decimals, string unit = "") =>
        new(key, label, double.IsFinite(value) ? Math.Round(value, decimals) : 0, unit);
}
