using CaptureRig.Delivery;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Shots;

namespace CaptureRig.Tests.Delivery;

/// <summary>The commands agree with the console, and with themselves, on what a shot is.</summary>
public sealed class OneTruthTests : Bench
{
    [Fact]
    public void A_shot_remembers_how_it_was_solved_even_when_the_calibration_is_gone()
    {
        string shot = Copy(Stored("shot"), "shot");
        Succeeds("solve", shot, "--calibration", Copy(Stored("calibration"), "calibration"), "--scale", "0.5");
        Directory.Delete(At("calibration"), recursive: true);
        Outcome again = Succeeds("solve", shot);
        Assert.Contains("up to date", again.Output);
        Assert.Contains("calibration, scale", again.Errors);

        // As an earlier release left it.
        File.Delete(At("shot/solve.json"));
        Assert.Contains("--fresh", Fails("solve", shot));
        Succeeds("solve", shot, "--fresh");
        Assert.Equal(
            ("no", 240),
            (Matte.Load(At("shot/matte.exr")).Notes["calibrated"], Matte.Load(At("shot/matte.exr")).Width)
        );
    }

    [Fact]
    public void What_the_brush_marks_is_left_out_by_every_command_and_can_be_restored()
    {
        string shot = Copy(Stored("shot"), "shot");
        File.Copy(Stored("matte.exr"), At("shot/matte.exr"));
        Matte whole = Matte.Load(Stored("matte.exr"));
        void Paint(float all) =>
            Image.FromValues(whole.Width, whole.Height, (_, _) => all).Save(At("shot/garbage.png"));
        Paint(1);
        Succeeds("composite", At("shot/matte.exr"), "--over", "white", "--out", At("c.png"));
        Assert.All(ImageFile.Load(At("c.png")).Samples, light => Assert.Equal(1, light));
        Succeeds("export", shot, "--out", At("out"));
        Assert.Equal(0, ImageFile.Load(At("out/coverage.png")).Samples.Max());
        Succeeds("solve", shot, "--calibration", Stored("calibration"));
        Assert.Null(Matte.Load(At("shot/matte.exr")).Bounds);
        Paint(0);
        Assert.NotNull(ShotMatte.Load(shot).Bounds);
    }

    [Fact]
    public void A_spin_goes_on_after_its_turntable_fails_without_turning_twice()
    {
        NeedsLinux("sh");
        string script = $"test -e '{At("mended")}' -o $0 = 1 || {{ echo jammed; exit 3; }}; echo $1 >> '{At("turns")}'";
        string rig = Write(
            "rig.json",
            Studio.RigText("\"scene\": \"empty\"")[..^1]
                + $$""", "turntable": { "command": ["sh", "-c", "{{script}}", "{step}", "{angle}"], "steps": 3, "settle": 0 } }"""
        );
        string[] capture = ["capture", "--rig", rig, "--sequence", "solid", "--spin", "--out", At("shots/vase")];
        Assert.Matches("turntable.*jammed.*2 of 3 shots are safe", Fails(capture));
        Assert.Contains("Resume it", Fails(capture));
        Write("mended", "");
        Succeeds([.. capture, "--resume"]);
        Assert.Equal(["120", "240"], File.ReadAllLines(At("turns")));
        Assert.True(Spin.Find(At("shots/vase")).IsComplete);
    }
}
