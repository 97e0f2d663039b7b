using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Simulation;
using CaptureRig.Solving;

namespace CaptureRig.Tests.Solving;

[Trait(Speed, Slow)]
public sealed class BeautyTests : Bench
{
    /// <summary>What the new lamps make of the old ones' light.</summary>
    private static readonly Vector3 Lamps = new(0.6f, 1.5f, 2);

    [Theory]
    [InlineData(MatteView.Backdrop, 0)]
    [InlineData(MatteView.Camera, 4)]
    public void Own_light_comes_from_the_beauty_photograph_and_refraction_from_the_shot(MatteView view, int knock)
    {
        var options = new SolveOptions { View = view };
        Matte plain = view == MatteView.Backdrop ? Studio.Solved().Matte : Solver.Solve(Studio.Shot(), options).Matte;
        Matte relit = Solver
            .Solve(Studio.Shot(), options with { Beauty = Photograph("lens", new(knock, -knock)) })
            .Matte;
        var pixels = plain.Bounds.Value.Pixels().Select(at => (X: (int)at.X, Y: (int)at.Y)).ToList();
        Assert.All(pixels, p => Assert.Equal(plain.Source(p.X, p.Y), relit.Source(p.X, p.Y)));
        var misses = pixels
            .Where(p => plain.Foreground(p.X, p.Y).X is > 0.05f and < 0.3f)
            .Select(p => Vector3.Distance(plain.Foreground(p.X, p.Y) * Lamps, relit.Foreground(p.X, p.Y)));
        AtMost(0.03, misses.Quantile(0.8, ifEmpty: 1));
    }

    [Fact]
    public void One_from_elsewhere_of_another_size_or_before_a_lit_monitor_is_refused()
    {
        string Fault(string beauty) => Fails("solve", Studio.Shot().Folder, "--beauty", beauty, "--out", At("m.exr"));
        Assert.Contains("another viewpoint", Fault(Photograph("lens", new(40, 15))));
        Assert.Contains("shot's photographs are", Fault(Stored("shot/photos/0001-dark.jpg")));
        Assert.Contains("backdrop is bright", Fault(Directory.GetFiles(Studio.Photos(), "*white*").Single()));
    }

    /// <summary>With the monitor switched off, so that there are no markers.</summary>
    private string Photograph(string scene, Vector2 knock)
    {
        SimulatedRig stage = Studio.Stage(scene, seed: 7);
        stage.Knock = knock;
        Image light = stage
            .Transport.Radiance(new Image(stage.Stage.Width, stage.Stage.Height, 3))
            .Blur(stage.Flaws.Blur);
        using var codes = stage.Record(
            Image.FromColours(light.Width, light.Height, (x, y) => light.Colour(x, y) * Lamps),
            deep: false
        );
        File.WriteAllBytes(At("beauty.jpg"), codes.ImEncode(".jpg"));
        return At("beauty.jpg");
    }
}
