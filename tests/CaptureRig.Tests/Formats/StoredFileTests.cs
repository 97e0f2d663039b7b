using CaptureRig.Calibration;
using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Simulation;
using CaptureRig.Solving;

namespace CaptureRig.Tests.Formats;

/// <summary>
/// What users have stored must open in every later release. These fixtures are never made again; a new version gets a
/// new folder.
/// </summary>
public sealed class StoredFileTests : Bench
{
    [Fact]
    public void A_rig_and_its_recipe_give_the_frames_that_the_shot_was_taken_of()
    {
        Rig rig = Rig.Load(Stored("rig.json"));
        Assert.Equal(
            (new Stage(330, 210, new(45, 35, 240, 140)), "simulated", 3),
            (rig.Stage, rig.Camera.Driver, rig.Camera.Retakes)
        );
        Shot imported = Shot.Import(Stored("shot/photos"), rig, At("again"));
        Assert.Equal(("short", 18, true), (imported.Sequence.Name, imported.Sequence.Count, imported.IsComplete));
        Assert.Equal(Shot.Open(Stored("shot")).Fingerprint, imported.Fingerprint);
    }

    [Fact]
    public void A_shot_and_a_calibration_solve_to_the_stored_matte()
    {
        var calibration = RigCalibration.Load(Stored("calibration"));
        Assert.Equal((0.76584f, (534, 354)), (calibration.Blur, calibration.PhotoSize));
        Solution solution = Solver.Solve(Shot.Open(Stored("shot")), new() { Calibration = calibration });
        Assert.Empty(solution.Warnings);
        AtLeast(34, solution.SelfCheck);
        var landscape = Landscape.Paint(240, 140);
        AtLeast(42, Psnr(Matte.Load(Stored("matte.exr")).Over(landscape), solution.Matte.Over(landscape)));
    }

    [Fact]
    public void A_shot_of_the_second_release_solves_as_it_remembers_with_its_calibration_and_stand()
    {
        string shot = Copy(Stored("shot", version: 2), "shot");
        Assert.DoesNotContain("warning", Succeeds("solve", shot).Errors);
        Matte stored = Matte.Load(Stored("shot/matte.exr", version: 2));
        Matte solved = Matte.Load(Path.Combine(shot, "matte.exr"));
        Assert.Contains(stored.Rows, StandLayer.IsIn);
        Assert.Equal("yes", solved.Notes["calibrated"]);
        Assert.NotEqual(stored.Notes["inputs"], solved.Notes["inputs"]);
        var landscape = Landscape.Paint(240, 140);
        // Where the objects cross the stand, the stored outlines are cut square.
        AtLeast(42, Psnr(stored.Over(landscape).Crop(0, 0, 240, 120), solved.Over(landscape).Crop(0, 0, 240, 120)));
        AtLeast(36, Psnr(stored.Over(landscape).Crop(0, 0, 240, 132), solved.Over(landscape).Crop(0, 0, 240, 132)));
        // Under the glass's foot, the stored matte has kept a black bar of the stand's front edge.
        AtMost(0.1, stored.Transmittance(105, 139).Y);
        AtLeast(0.95, solved.Transmittance(105, 139).Y);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Photographs_of_the_calibration_without_charts_still_calibrate()
    {
        string photos = Studio.Photos("calibration-plain", "empty");
        Outcome outcome = Succeeds("calibrate", "--rig", RigFile(), "--photos", photos, "--out", At("old"), "--json");
        Assert.Equal(Flaws.Dslr.MonitorGamma, (double)outcome.Json["monitorGamma"], 0.04);
    }

    [Fact]
    public void A_matte_has_the_values_that_oiiotool_reads()
    {
        Matte matte = Matte.Load(Stored("matte.exr"));
        Assert.Equal(
            (240, 140, "short", true),
            (matte.Width, matte.Height, matte.Notes["sequence"], matte.IsClear(2, 2))
        );
        Lobe lobe = Assert.Single(matte.Lobes(110, 60).ToArray());
        Near(Vector3.One - new Vector3(0.084411621f, 0.085083008f, 0.084533691f), lobe.Transmittance, 1e-6f);
        Near(new Vector2(0.440198541f * 240 - 0.5f, (1 - 0.539247632f) * 140 - 0.5f), lobe.Source, 1e-4f);
        Near(
            new Vector3(0.654296875f, 0.380371094f, 0.281494141f),
            new(lobe.Footprint.Major, lobe.Footprint.Minor, lobe.Footprint.Angle),
            1e-5f
        );
        matte.Save(At("again.exr"));
        Assert.Contains(
            "PASS",
            Outside("oiiotool", Stored("matte.exr"), At("again.exr"), "--fail", "0.002", "--warn", "0.002", "--diff")
        );
    }

    /// <summary>Cards and videos hold only photographs, which are recognised by these numbers.</summary>
    [Fact]
    public void Built_in_sequences_keep_the_numbers_in_their_tags() =>
        Assert.Equal(
            "binary=11995 binary-hamming=4847 calibration=15684 calibration-plain=14853 gray=6083 "
                + "gray-hamming=6097 gray-rgb=15577 multipath=5274 phase=7239 quick=3855 ramp=3525 solid=4589 standard=8925 texture=11248 triangulation=12856",
            string.Join(' ', Recipe.BuiltInNames.Select(name => $"{name}={Sequence.For(Rig.Default, name).Number}"))
        );
}
