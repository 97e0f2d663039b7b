namespace CaptureRig.Calibration;

/// <summary>A measured number, with the key that JSON output gives it and the label that people see.</summary>
internal sealed record Figure(string Key, string Label, double Value, string Unit = "")
{
    public static Figure Of(string key, string label, double value, int decimals, string unit = "") =>
        new(key, label, double.IsFinite(value) ? Math.Round(value, decimals) : 0, unit);
}
