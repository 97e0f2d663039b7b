using CaptureRig.Calibration;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Simulation;
using CaptureRig.Solving;

namespace CaptureRig.Tests.Solving;

[Trait(Speed, Slow)]
public sealed class StandTests : Bench
{
    private static readonly Lazy<RigCalibration> OnMirror = new(() =>
        RigCalibration.MeasureWithStand(Studio.Shot("calibration", "mirror"))
    );

    private static readonly Lazy<RigCalibration> OnPlinth = new(() =>
        RigCalibration.MeasureWithStand(Studio.Shot("calibration", "plinth"))
    );

    [Fact]
    public void A_plinth_is_refused_by_the_options_name_and_with_it_vanishes()
    {
        string photos = Studio.Shot("calibration", "plinth").Folder;
        Assert.Contains("--stand", Fails("calibrate", "--photos", photos, "--out", At("calibration")));
        Succeeds("calibrate", "--photos", photos, "--stand", "--out", At("calibration"));
        var options = new SolveOptions { Calibration = RigCalibration.Load(At("calibration")) };
        Matte matte = Solver.Solve(Studio.Shot("phase", "glass+plinth"), options).Matte;
        Assert.Equal(0, Studio.Truth("glass").Score(matte).ClearError);
        Solution without = Solver.Solve(Studio.Shot(), options);
        OnlyWarned(without.TypedWarnings, WarningKind.Calibration, "stand moved");
        AtLeast(Studio.Truth().Score(Studio.Solved().Matte).Psnr - 0.3, Studio.Truth().Score(without.Matte).Psnr);
    }

    [Fact]
    public void A_reflection_goes_into_a_layer_that_can_be_kept_faded_or_dropped()
    {
        Solver
            .Solve(Studio.Shot("phase", "glass+mirror"), new() { Calibration = OnMirror.Value })
            .Matte.Save(At("m.exr"));
        Assert.Contains("stand.AR", Outside("oiiotool", "--info", "-v", At("m.exr")));
        Matte matte = Matte.Load(At("m.exr"));
        Assert.Equal(0, Studio.Truth("glass").Score(matte.WithStand(0)).ClearError);

        Image.FromColours(matte.Width, matte.Height, (_, _) => Vector3.One).Save(At("white.png"));
        Image OnWhite(string stand)
        {
            Succeeds("composite", At("m.exr"), "--over", At("white.png"), "--stand", stand, "--out", At("c.exr"));
            return ImageFile.Load(At("c.exr"));
        }

        var (kept, faded, dropped) = (OnWhite("keep"), OnWhite("0.5"), OnWhite("drop"));
        int[] changed = [.. Enumerable.Range(0, kept.Area).Where(i => kept.Rgb[i] != dropped.Rgb[i])];
        Assert.All(changed, i => Near((kept.Rgb[i] + dropped.Rgb[i]) / 2, faded.Rgb[i], 1e-3f));
        // The others are on the outline, and partly object.
        int[] layer = [.. changed.Where(i => matte.Rows[i / kept.Width].Find(i % kept.Width).Value.OnStand)];
        AtLeast(200, layer.Length);
        Assert.All(layer, i => Assert.Equal(Vector3.One, dropped.Rgb[i]));
        AtLeast(300, changed.Length);
        // The blue ball's reflection is blue.
        Vector3 underBall = layer
            .Where(i => i % kept.Width is > 240 and < 260)
            .Select(i => kept.Rgb[i])
            .Aggregate(Vector3.Add);
        AtLeast(1.2 * underBall.X, underBall.Z);
    }

    [Theory]
    [InlineData("glass", "plinth", MatteView.Backdrop)]
    [InlineData("glass", "plinth", MatteView.Camera)]
    [InlineData("glass", "mirror", MatteView.Backdrop)]
    [InlineData("glass", "mirror", MatteView.Camera)]
    [InlineData("bottles", "plinth", MatteView.Backdrop)]
    public void The_outline_is_true_where_it_crosses_the_stand(string scene, string stand, MatteView view)
    {
        var options = new SolveOptions
        {
            Calibration = stand == "mirror" ? OnMirror.Value : OnPlinth.Value,
            View = view,
        };
        Matte matte = Solver.Solve(Studio.Shot("phase", $"{scene}+{stand}"), options).Matte.WithStand(0);
        var faults = Studio.Truth(scene).OutlineFaults(matte, Studio.Truth(stand));
        // The camera's pixels are finer than the backdrop's, so the same fault spans more of them.
        double pixel = view == MatteView.Camera ? 1.6 : 1;
        AtMost(0.2 * pixel, faults.Whiskers);
        AtMost(0.02, faults.Nicks);
        AtMost(0.55 * pixel, faults.Steps);
    }

    [Fact]
    public void A_stand_that_hides_too_many_markers_is_named()
    {
        Body wall = Body.Convex(
            new(0, -0.3f, -0.1f),
            Quaternion.Identity,
            1,
            new(Paint: new(0.5f)),
            Quadric.Ellipsoid(default, new(0.95f, 0.5f, 0.01f))
        );
        using var stage = new SimulatedRig(Studio.Rig.Stage, [wall], Flaws.Dslr);
        stage.Save(Studio.Sequence("calibration").Render(1), At("card/a"));
        Assert.Contains(
            "stand hides too many markers",
            Fails("calibrate", "--rig", RigFile(), "--photos", At("card"), "--stand", "--out", At("c"))
        );
    }
}
