using CaptureRig.Files;
using static System.FormattableString;
using Property = OpenCvSharp.VideoCaptureProperties;

namespace CaptureRig.Devices;

/// <summary>
/// Switches a webcam's automatics off, as each of OpenCV's back ends takes that (modules/videoio/src/cap_v4l.cpp,
/// cap_dshow.cpp and cap_msmf.cpp). Drivers accept what they ignore, so only the reference patches prove the lock.
/// </summary>
internal sealed class WebcamLock(
    string backend,
    Func<Property, double> get,
    Func<Property, double, bool> set,
    Action<string> tell
)
{
    /// <summary>V4L2_EXPOSURE_MANUAL.</summary>
    private const double ManualExposure = 1;

    /// <summary>Media Foundation answers with a control's default, and never with its present value.</summary>
    private bool CanReadBack => backend != "MSMF";

    /// <summary>On Windows, writing a value makes its control manual; the switches there would write 0 as well.</summary>
    private Control[] Controls =>
        backend.StartsWith("V4L", StringComparison.Ordinal)
            ?
            [
                new("exposure", Property.Exposure, Property.AutoExposure, ManualExposure),
                new("gain", Property.Gain),
                new("focus", Property.Focus, Property.AutoFocus),
                new("whiteBalance", Property.WBTemperature, Property.AutoWB),
            ]
            :
            [
                new("exposure", Property.Exposure),
                new("gain", Property.Gain),
                new("focus", Property.Focus),
                new("whiteBalance", CanReadBack ? Property.WhiteBalanceBlueU : Property.Temperature),
            ];

    /// <summary>Each at the rig file's value, or else where it stands.</summary>
    /// <returns>Switches the automatics back as they were, since V4L2's controls outlast the program.</returns>
    public Action Apply(JsonField json)
    {
        var switches = Controls
            .Select(control => control.Switch)
            .OfType<Property>()
            .ToDictionary(automatic => automatic, get);
        // Each back end picks the size nearest to what is asked.
        set(Property.FrameWidth, json["width"].Int(16, Limits.Side, 1920));
        set(Property.FrameHeight, json["height"].Int(16, Limits.Side, 1080));
        string[] unknown =
        [
            .. Controls.Where(control => !CanReadBack && !json[control.Key].Present).Select(control => control.Key),
        ];
        foreach (Control control in Controls.Where(control => !unknown.Contains(control.Key)))
            Hold(control, json[control.Key]);
        if (unknown.Length > 0)
            tell(
                $"Media Foundation cannot tell the webcam's present {string.Join(", ", unknown)}, which so stay as they are. "
                    + "If they are automatic, give them in the rig file's \"camera\"."
            );
        return () =>
        {
            foreach (var (automatic, before) in switches)
                set(automatic, before);
        };
    }

    private void Hold(Control control, JsonField given)
    {
        double value = given.Present ? given.Number(-1e6, 1e6) : get(control.Value);
        if (control.Switch is { } automatic)
            set(automatic, control.Manual);
        set(control.Value, value);
        if (given.Present && CanReadBack && get(control.Value) is var taken && Math.Abs(taken - value) > 0.5)
            tell(
                Invariant(
                    $"The webcam took {taken} for \"camera.{control.Key}\", not {value}: that is outside what it offers."
                )
            );
    }

    /// <summary>A key of the rig file, its property, and the switch that must be set to manual first.</summary>
    private sealed record Control(string Key, Property Value, Property? Switch = null, double Manual = 0);
}
