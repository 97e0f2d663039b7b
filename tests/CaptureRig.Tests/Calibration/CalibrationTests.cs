using CaptureRig.Calibration;
using CaptureRig.Imaging;
using CaptureRig.Rigs;
using CaptureRig.Simulation;
using CaptureRig.Solving;

namespace CaptureRig.Tests.Calibration;

public class CalibrationTests : Bench
{
    [Theory]
    [InlineData("dslr")]
    [InlineData("webcam")]
    public void The_simulators_flaws_are_measured_apart(string name)
    {
        var flaws = Flaws.All[name];
        var calibration = Studio.Calibration(name);
        double Figure(string key) => calibration.Figures.Single(f => f.Key == key).Value;
        Assert.Equal(flaws.MonitorGamma, Figure("monitorGamma"), 0.04);
        Assert.Equal(100 * flaws.Distortion, Figure("distortion"), 0.1);
        Assert.Equal(100 * flaws.Crosstalk, Figure("crosstalk"), 1.0);
        Assert.Equal(100 * flaws.MonitorBlack, Figure("blackLevel"), 0.15);
        Assert.Equal(100 * flaws.Flicker, Figure("flicker"), 0.8);
        Assert.InRange(Figure("blur"), flaws.Blur / flaws.Resolution, flaws.Blur / flaws.Resolution + 0.35);
        float Code(float light) =>
            Srgb.Encode(light) - flaws.Contrast * MathF.Sin(MathF.Tau * Srgb.Encode(light)) / MathF.Tau;
        ToneCurve camera = calibration.Optics.Photometry.Camera;
        Assert.All([0.02f, 0.1f, 0.3f], light =>
            Assert.Equal(light / 0.6, camera.At(Code(light)) / camera.At(Code(0.6f)), 0.004)
        );
        Assert.Empty(calibration.Advice);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Bands_that_reach_into_the_cameras_shoulder_stay_out_of_the_plate()
    {
        var banded = Measure(Flaws.Dslr with { BandDepth = 0.04f, BandPeriod = 90, Contrast = 0.5f });
        static double Figure(RigCalibration of, string key) => of.Figures.Single(f => f.Key == key).Value;
        Assert.Equal(4, Figure(banded, "bands"), 0.8);
        Assert.Equal(Figure(Studio.Calibration(), "vignetting"), Figure(banded, "vignetting"), 2.0);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_curved_monitor_is_straightened()
    {
        Flaws curved = Flaws.Dslr with { Curvature = 0.7f };
        var calibration = Measure(curved);
        var stage = Studio.Stage("lens", curved);
        Solution solution = Solver.Solve(
            Studio.Shoot(stage, Studio.Sequence("phase"), At("shot")),
            new() { Calibration = calibration }
        );
        var (psnr, clearError) = new Truth(stage).Score(solution.Matte);
        AtLeast(0.3, calibration.Figures.Single(f => f.Key == "mapCorrection").Value);
        AtLeast(36, psnr);
        Assert.Equal(0, clearError);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void What_to_fix_is_said_in_a_photographers_words()
    {
        string advice = string.Join(
            '\n',
            Measure(Flaws.Dslr with { Blur = 2.2f, MonitorBlack = 0.06f, Exposure = 0.12f }).Advice
        );
        Assert.All(["out of focus", "room is too bright", "picture is dark"], phrase =>
            Assert.Contains(phrase, advice)
        );
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Moire_is_named()
    {
        var stage = Studio.Stage("empty");
        var sequence = Studio.Sequence("calibration");
        for (int i = 0; i < sequence.Count; i++)
        {
            Image light = stage.Radiance(sequence.Render(i));
            using var codes = stage.Record(
                Image.FromColours(light.Width, light.Height, (x, y) =>
                    light.Colour(x, y) * (1 + 0.035f * MathF.Sin(0.8f * x + 0.3f * y))
                ),
                deep: false
            );
            File.WriteAllBytes(Path.Combine(Folder("photos"), $"{i}.png"), codes.ImEncode());
        }
        Assert.Contains(
            "moiré",
            Succeeds("calibrate", "--rig", RigFile(), "--photos", At("photos"), "--out", At("calibration")).Errors
        );
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Bad_input_is_named_and_the_earlier_calibration_is_kept()
    {
        Studio.Calibration().Save(At("calibration"));
        string Calibrate(string photos) =>
            Fails("calibrate", "--rig", RigFile(), "--photos", photos, "--out", At("calibration"));
        Assert.Contains("add --stand", Calibrate(Studio.Photos("calibration", "lens")));
        Assert.Contains("Take it off the stage", Calibrate(Studio.Photos("calibration", "pane")));
        Assert.Matches(
            "IMG_.*clipped",
            Calibrate(
                Studio.Photograph(
                    Studio.Stage("empty", Flaws.Dslr with { Exposure = 1.15f }),
                    Studio.Sequence("calibration"),
                    Folder("bright")
                )
            )
        );
        Assert.Contains("not of \"calibration\"", Calibrate(Studio.Photos("gray")));
        string partial = Copy(Studio.Photos("calibration", "empty"), "partial");
        Array.ForEach(Directory.GetFiles(partial, "001*"), File.Delete);
        Assert.Contains("frames 10-19", Calibrate(partial));
        Assert.Equal(Studio.Calibration().Fingerprint, RigCalibration.Load(At("calibration")).Fingerprint);
    }

    [Fact]
    public void A_calibration_from_another_rig_is_refused()
    {
        Refused(
            () => Solver.Solve(Studio.Shot("solid"), new() { Calibration = Studio.Calibration("webcam") }),
            "another rig",
            "photographs are"
        );
        var elsewhere = Rig.Parse(
            """{ "display": { "width": 480, "height": 300 }, "backdrop": { "width": 300, "height": 200 } }"""
        );
        var shot = Studio.Shoot(
            SimulatedRig.For(elsewhere, false),
            CaptureRig.Patterns.Sequence.For(elsewhere, "solid"),
            At("shot")
        );
        Refused(() => Solver.Solve(shot, new() { Calibration = Studio.Calibration() }), "another rig", "300x200");
    }

    [Fact]
    public void A_camera_that_has_moved_is_warned_of_and_undone()
    {
        var stage = Studio.Stage();
        stage.Knock = new(9, -5);
        Solution solution = Solver.Solve(
            Studio.Shoot(stage, Studio.Sequence("gray"), At("shot")),
            new() { Calibration = Studio.Calibration() }
        );
        OnlyWarned(solution.TypedWarnings, WarningKind.Calibration, "camera moved");
        Assert.Contains("by 7", solution.Warnings[0]);
        Assert.Equal(0, Studio.Truth().Score(solution.Matte).ClearError);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_live_calibration_takes_the_object_off_the_simulated_stage()
    {
        var result = Succeeds("calibrate", "--rig", RigFile(), "--out", At("calibration"), "--json").Json;
        Assert.Equal(Flaws.Dslr.MonitorGamma, (double)result["monitorGamma"], 0.04);
        Succeeds("solve", Studio.Shot().Folder, "--calibration", At("calibration"), "--out", At("m.exr"));
        AtLeast(37, Studio.Truth().Score(CaptureRig.Mattes.Matte.Load(At("m.exr"))).Psnr);
    }

    private RigCalibration Measure(Flaws flaws) =>
        RigCalibration.Measure(Studio.Shoot(Studio.Stage("empty", flaws), Studio.Sequence("calibration"), At("empty")));
}
