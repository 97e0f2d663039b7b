using CaptureRig.Devices;
using CaptureRig.Files;
using Property = OpenCvSharp.VideoCaptureProperties;

namespace CaptureRig.Tests.Devices;

public class WebcamLockTests
{
    private readonly List<string> told = [];

    [Theory]
    [InlineData("V4L2")]
    [InlineData("DSHOW")]
    public void Every_control_is_held_where_it_stood_and_a_clamped_value_is_reported(string backend)
    {
        StandIn webcam = Lock(backend, """{ "gain": 500 }""");
        Assert.Empty(webcam.Automatic);
        Assert.Equal([-6, 255, 30, 5200], webcam.Values);
        Assert.Contains("took 255", Assert.Single(told));
    }

    [Fact]
    public void Media_Foundation_is_never_given_its_own_defaults()
    {
        StandIn webcam = Lock("MSMF", """{ "exposure": -7, "whiteBalance": 6500 }""");
        Assert.Equal([-7, 20, 30, 6500], webcam.Values);
        Assert.Equal([StandIn.Focus], webcam.Automatic);
        Assert.Contains("gain, focus", Assert.Single(told));
    }

    [Fact]
    public void The_automatics_are_given_back_as_they_were()
    {
        var webcam = new StandIn("V4L2");
        webcam.Automatic.Remove(StandIn.Focus);
        Action unlock = new WebcamLock("V4L2", webcam.Get, webcam.Set, told.Add).Apply(JsonField.Parse("{}", "rig"));
        unlock();
        Assert.Equal([StandIn.Exposure, StandIn.WhiteBalance], webcam.Automatic.Order());
    }

    private StandIn Lock(string backend, string settings)
    {
        var webcam = new StandIn(backend);
        new WebcamLock(backend, webcam.Get, webcam.Set, told.Add).Apply(JsonField.Parse(settings, "rig"));
        return webcam;
    }

    /// <summary>A webcam behind getProperty and setProperty of a back end in OpenCV's modules/videoio/src.</summary>
    private sealed class StandIn(string backend)
    {
        public const int Exposure = 0,
            Gain = 1,
            Focus = 2,
            WhiteBalance = 3;

        private static readonly double[] Defaults = [-4, 0, 0, 4000];

        public double[] Values { get; } = [-6, 20, 30, 5200];

        public HashSet<int> Automatic { get; } = [Exposure, Focus, WhiteBalance];

        // cap_msmf.cpp reads the default from GetRange.
        public double Get(Property property) =>
            ControlOf(property) is { } control ? (backend == "MSMF" ? Defaults : Values)[control]
            : SwitchOf(property) is { } switched ? StateOf(switched)
            : -1;

        public bool Set(Property property, double value)
        {
            if (SwitchOf(property) is { } switched)
                return Switch(switched, value);
            // cap_v4l.cpp passes a value on, and the driver refuses it while its control is automatic.
            if (ControlOf(property) is not { } control || backend == "V4L2" && Automatic.Contains(control))
                return false;
            // cap_dshow.cpp and cap_msmf.cpp write each value with the manual flag.
            Automatic.Remove(control);
            Values[control] = control == Gain ? Math.Min(value, 255) : value;
            return true;
        }

        // V4L2's exposure is a menu, in which 1 is manual and 3 is aperture priority.
        private int StateOf(int control) =>
            backend == "V4L2" && control == Exposure
                ? (Automatic.Contains(control) ? 3 : 1)
                : (Automatic.Contains(control) ? 1 : 0);

        private bool Switch(int control, double value)
        {
            bool isManual = value == (backend == "V4L2" && control == Exposure ? 1 : 0);
            _ = isManual ? Automatic.Remove(control) : Automatic.Add(control);
            // cap_msmf.cpp writes the switch's value as the control's too.
            if (backend == "MSMF")
                Values[control] = value;
            return true;
        }

        private int? SwitchOf(Property property) =>
            property switch
            {
                Property.AutoExposure => Exposure,
                Property.AutoFocus => Focus,
                Property.AutoWB when backend != "MSMF" => WhiteBalance,
                _ => null,
            };

        private int? ControlOf(Property property) =>
            (property, backend) switch
            {
                (Property.Exposure, _) => Exposure,
                (Property.Gain, _) => Gain,
                (Property.Focus, _) => Focus,

                (Property.WBTemperature, "V4L2") => WhiteBalance,
                (Property.WhiteBalanceBlueU, "DSHOW") => WhiteBalance,
                (Property.Temperature, "MSMF") => WhiteBalance,
                _ => null,
            };
    }
}
