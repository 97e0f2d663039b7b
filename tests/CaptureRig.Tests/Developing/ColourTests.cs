using CaptureRig.Calibration;
using CaptureRig.Imaging;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Simulation;
using CaptureRig.Solving;

namespace CaptureRig.Tests.Developing;

/// <summary>True colour through picture styles and phones' processing, and honest words where it cannot be had.</summary>
public class ColourTests : Bench
{
    private const string Blames = "moved|nudged|bands|flicker|room's light|brightness changes|in front of the backdrop";

    [Theory]
    [InlineData("styled", 40, 1.5)]
    [InlineData("hdr", 35, 3)]
    [Trait(Speed, Slow)]
    public void The_charts_undo_a_makers_processing(string camera, double leastPsnr, double mostError)
    {
        foreach (bool calibrated in new[] { false, true })
        {
            Solution solution = Studio.Solved("standard", flaws: camera, calibrated: calibrated);
            IsTrue(solution, leastPsnr, mostError);
            Warned(solution.TypedWarnings, WarningKind.Corrected, "picture style");
            Assert.DoesNotMatch($"{Blames}|could not be undone|not the one", string.Concat(solution.Warnings));
        }
        Assert.DoesNotMatch(Blames, string.Concat(Studio.Calibration(camera).Advice));
    }

    /// <summary>Nothing was tuned on these.</summary>
    [Theory]
    [InlineData(0.35f, 0.2f, 2.5f, 0)]
    [InlineData(-0.25f, 0.08f, 4.4f, 0.7f)]
    [Trait(Speed, Slow)]
    public void So_they_do_for_other_styles_on_other_objects(float saturation, float twist, float phase, float shoulder)
    {
        Flaws flaws = Flaws.Dslr with { Style = new(saturation, twist, phase, shoulder) };
        Solution solution = Solver.Solve(Shoot(flaws, scene: "glass"));
        AtMost(2, Studio.Truth("glass").ColourError(solution.Matte));
        AtMost(2, solution.ColourError);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_colour_that_a_vivid_style_pushes_off_the_scale_is_named()
    {
        Flaws vivid = Flaws.Dslr with { Crosstalk = 0, Style = new(Saturation: 1, Twist: 0, Phase: 0, Shoulder: 0) };
        Solution solution = Solver.Solve(Shoot(vivid, scene: "glass"));
        Warned(solution.TypedWarnings, WarningKind.Colour, "off scale");
        AtMost(1.25, Studio.Truth("glass").ColourError(solution.Matte));
        Assert.DoesNotContain(Studio.Solved("standard", flaws: "styled").TypedWarnings, warning =>
            warning.Kind == WarningKind.Colour
        );
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Without_charts_a_style_is_named_and_a_calibrations_charts_stand_in()
    {
        Assert.Contains(
            "\"standard\"",
            Warned(Studio.Solved(flaws: "styled").TypedWarnings, WarningKind.Colour, "colour charts").Text
        );
        Studio.Calibration("styled").Save(At("calibration"));
        Solution solution = Solver.Solve(
            Studio.Shot(flaws: "styled"),
            new() { Calibration = RigCalibration.Load(At("calibration")) }
        );
        IsTrue(solution, 40, 1.5);
        Assert.DoesNotContain(solution.TypedWarnings, warning => warning.Name == "colour charts");
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_calibration_of_another_style_is_named_and_not_used()
    {
        Shot shot = Shoot(Flaws.Styled with { Style = Flaws.Styled.Style with { Phase = 3.5f } });
        Solution solution = Solver.Solve(shot, new() { Calibration = Studio.Calibration("styled") });
        Assert.Contains("picture style", Warned(solution.TypedWarnings, WarningKind.Calibration, "other camera").Text);
        IsTrue(solution, 40, 1.5);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_camera_that_cannot_be_undone_gets_a_matte_and_a_warning_and_nothing_is_called_corrected()
    {
        // Its style changes from one photograph to the next, as with scene recognition.
        var stage = Studio.Stage("lens", Flaws.Styled);
        void Restyle(int frame) =>
            stage.Flaws = Flaws.Styled with { Style = new(0.2f, Twist: 0.3f, Phase: 2 * frame, 0) };
        Solution solution = Solver.Solve(Studio.Shoot(stage, Studio.Sequence("standard"), At("shot"), Restyle));
        AtLeast(3, solution.ColourError);
        Warned(solution.TypedWarnings, WarningKind.Colour, "processing");
        Assert.DoesNotMatch("was corrected|was probably nudged", string.Concat(solution.Warnings));
        Assert.False(solution.Matte.IsClear(140, 110));
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void An_object_that_moves_is_still_found_through_a_phone()
    {
        var stage = Studio.Stage("lens", Flaws.Hdr);
        void Nudge(int frame)
        {
            if (frame == 24)
                stage.Place([
                    .. Studio
                        .Bodies("lens")
                        .Select(body => body with { Position = body.Position + new Vector3(0.006f, 0, 0) }),
                ]);
        }

        Solution solution = Solver.Solve(Studio.Shoot(stage, Studio.Sequence("standard"), At("shot"), Nudge));
        Assert.Contains("the object moved", solution.Warnings[0]);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Clipped_charts_are_named() =>
        Assert.Contains(
            Solver.Solve(Shoot(Flaws.Dslr with { Exposure = 0.9f, Style = new(Saturation: 2.5f, 0, 0, 0) })).Warnings,
            warning => warning.Contains("charts are clipped") && warning.Contains("Lower the exposure")
        );

    [Fact]
    [Trait(Speed, Slow)]
    public void Charts_that_the_object_hides_are_named()
    {
        Body wall = Body.Convex(
            new(0, 0, -0.05f),
            Quaternion.Identity,
            0.5f,
            new(Paint: new(0.3f)),
            Quadric.Before(Vector3.UnitX, 0.3f),
            Quadric.Before(-Vector3.UnitX, 0.3f),
            Quadric.Below(0.2f),
            Quadric.Before(-Vector3.UnitY, 0.2f),
            Quadric.Before(Vector3.UnitZ, 0.005f),
            Quadric.Before(-Vector3.UnitZ, 0.005f)
        );
        using var stage = new SimulatedRig(Studio.Rig.Stage, [wall], Flaws.Dslr);
        Solution solution = Solver.Solve(Studio.Shoot(stage, Studio.Sequence("standard"), At("shot")));
        Assert.Contains("hidden", Warned(solution.TypedWarnings, WarningKind.Colour, "colour charts").Text);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_wide_monitor_does_not_change_the_objects_colour()
    {
        string card = Studio.Photograph(
            Studio.Stage("lens", Flaws.Dslr with { Gamut = Gamut.P3, Crosstalk = 0 }),
            Studio.Sequence("standard"),
            Folder("card")
        );
        Rig wide = Rig.Parse(Studio.RigText("").Replace("300 }", "300, \"gamut\": \"P3\" }"));
        Shot.Import(card, wide, At("told"));
        Solution told = Solver.Solve(Shot.Open(At("told")));
        IsTrue(told, 40, 1.5);
        Assert.Empty(told.Warnings);
        Solution untold = Solver.Solve(Shot.Import(card, Studio.Rig, At("untold")));
        IsTrue(untold, 40, 1.5);
        OnlyWarned(untold.TypedWarnings, WarningKind.Colour, "gamut");
        Assert.Contains("\"p3\"", untold.Warnings[0]);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_night_light_is_named_and_a_white_point_undoes_it()
    {
        // The plinth is grey, and stays in the matte for want of a calibration.
        const string Scene = "lens+plinth";
        string shot = Shoot(Flaws.Dslr with { Tint = new(1, 0.8f, 0.6f) }, Scene).Folder;
        double PsnrOfMatte() =>
            Studio.Truth(Scene).Score(CaptureRig.Mattes.Matte.Load(Path.Combine(shot, "matte.exr"))).Psnr;
        Assert.Contains("white looks warm", Succeeds("solve", shot).Errors);
        AtMost(30, PsnrOfMatte());
        Assert.DoesNotContain("warm", Succeeds("solve", shot, "--white", "180,212").Errors);
        AtLeast(38, PsnrOfMatte());
        Assert.Contains("up to date", Succeeds("solve", shot).Output);
        Assert.Contains("outside its 360x220 matte", Fails("solve", shot, "--white", "400,10"));
        Assert.Contains("too little light of its own", Fails("solve", shot, "--white", "20,20"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [Trait(Speed, Slow)]
    public void Dust_and_hot_pixels_do_not_become_part_of_the_object(bool calibrated)
    {
        Solution solution = Studio.Solved("standard", flaws: "dirty", calibrated: calibrated);
        Image near = Studio.Truth().Coverage().Blur(2);
        Assert.DoesNotContain(Enumerable.Range(0, near.Area), pixel =>
            near.Colour(pixel).X < 1e-3f && !solution.Matte.IsClear(pixel % near.Width, pixel / near.Width)
        );
        Warned(solution.TypedWarnings, WarningKind.Corrected, "hot pixels");
        // The middle of the magnifier has no light of its own, and lets all through alike.
        Vector2[] middle = [.. new Box(110, 80, 56, 60).Pixels()];
        AtMost(0.02, middle.Max(at => solution.Matte.Foreground((int)at.X, (int)at.Y).Largest()));
        float Through(Vector2 at) =>
            solution.Matte.Lobes((int)at.X, (int)at.Y).ToArray().Sum(lobe => lobe.Transmittance.Y);
        AtLeast(0.9 * middle.Average(Through), middle.Min(Through));
    }

    private static void IsTrue(Solution solution, double leastPsnr, double mostError)
    {
        var (psnr, clearError) = Studio.Truth().Score(solution.Matte);
        AtLeast(leastPsnr, psnr);
        AtMost(1, clearError);
        AtMost(mostError, Studio.Truth().ColourError(solution.Matte));
        AtMost(mostError, solution.ColourError);
    }

    private Shot Shoot(Flaws flaws, string scene = "lens") =>
        Studio.Shoot(Studio.Stage(scene, flaws), Studio.Sequence("standard"), At("shot"));
}
