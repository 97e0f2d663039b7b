using CaptureRig.Calibration;
using CaptureRig.Jobs;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Web;

namespace CaptureRig.Tests.Web;

public sealed class SessionTests : Bench
{
    [Fact]
    public void An_error_names_its_shot_and_stays_beside_the_next_success()
    {
        var notices = new Notices();
        notices.Attend(new("jar", (_, _) => throw new CaptureRigException("No markers.")), null, default);
        notices.Attend(new("vase", (_, _) => ([], "Solved.")), null, default);
        Assert.Equal(
            ("Solved.", "\"jar\": No markers."),
            ((string)notices.Describe()["text"], (string)notices.Describe()["earlierError"])
        );
        notices.Attend(new("jar", (_, _) => ([], "Solved too.")), null, default);
        Assert.Null(notices.Describe()["earlierError"]);
    }

    [Fact]
    public void Each_screen_and_camera_keeps_its_calibration_and_a_shot_gets_the_one_that_fits()
    {
        string root = Copy(Stored("calibration"), "calibration");
        string text = File.ReadAllText(Path.Combine(root, "calibration.json"));
        CalibrateResult Of(string camera, string folder)
        {
            Write("made/calibration.json", text.Replace("\"rig\":", $"\"camera\": \"{camera}\", \"rig\":"));
            RigCalibration.Load(At("made")).Save(folder);
            return new() { Calibration = RigCalibration.Load(folder) };
        }

        Copy(root, "made");
        var shelf = new CalibrationShelf(root, new());
        shelf.Add(Stage.ForDisplay(640, 400), folder => Of("Tablet's", folder));
        Assert.Equal(text, File.ReadAllText(Path.Combine(root, "calibration.json")));
        shelf.Add(browser: null, folder => Of("Z 8", folder));
        shelf.Add(browser: null, folder => Of("Z 8", folder));
        Assert.Equal(["Z 8", "", "Tablet's"], new CalibrationShelf(root, new()).All.Select(each => each.Camera));
        Assert.Equal("", RigCalibration.Fitting(shelf.All, Shot.Open(Stored("shot"))).Camera);
        Assert.Null(RigCalibration.Fitting(shelf.All, Studio.Shot("solid")));
    }
}
