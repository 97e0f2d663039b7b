using CaptureRig.Compositing;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Solving;
using CsCheck;

namespace CaptureRig.Tests.Solving;

[Trait(Speed, Slow)]
public sealed class CameraViewTests : Bench
{
    private static readonly Lazy<Matte> Direct = new(() =>
        Solver.Solve(Studio.Shot(flaws: "steady"), new() { View = MatteView.Camera }).Matte
    );

    [Fact]
    public void It_lines_up_with_the_photograph_and_leaves_the_rest_untouched()
    {
        var (psnr, clearError) = Studio.Truth().ScoreInCamera(Direct.Value);
        AtLeast(36, psnr);
        Assert.Equal(0, clearError);
    }

    [Theory]
    [InlineData("phase", 35)]
    [InlineData("gray", 27)]
    public void Fitted_on_a_ninth_of_the_pixels_it_keeps_the_cameras_detail(string sequence, double least)
    {
        Framing Coarsely(ShotPhotos photos) => Framing.OfCamera(photos, fittedPixels: 20_000);
        var photos = ShotPhotos.Of(Studio.Shot(sequence, flaws: sequence == "phase" ? "steady" : "dslr"));
        Assert.Equal(3, Coarsely(photos).Step);
        var run = new SolveRun(new(), null, default);
        Matte matte = run.Run(photos, Coarsely).Matte;
        var (psnr, clearError) = Studio.Truth().ScoreInCamera(matte);
        AtLeast(least, psnr);
        Assert.Equal(0, clearError);
        static Image Own(Matte of) => Image.FromColours(of.Width, of.Height, of.Foreground);
        // Only that shot has the same photographs as the direct solve.
        if (sequence == "phase")
            AtLeast(48, Psnr(Own(Direct.Value), Own(matte)));
    }

    [Fact]
    public void Its_file_holds_only_the_objects_window_and_composites_as_before()
    {
        Matte matte = Direct.Value;
        matte.Save(At("m.exr"));
        var box = matte.Bounds.Value;
        string info = Outside("oiiotool", "--info", "-v", At("m.exr"));
        Assert.Matches($@"{box.Width} x +{box.Height},", info);
        Assert.Contains($"origin: x={box.X}, y={box.Y}", info);
        Assert.Contains($"full/display size: {matte.Width} x {matte.Height}", info);
        Image picture = Landscape.Paint(300, 200);
        AtLeast(60, Psnr(matte.Over(picture), Matte.Load(At("m.exr")).Over(picture)));
        AtLeast(33, Psnr(matte.Over(picture), matte.Reduced(matte.Width / 2).Over(picture)));
    }

    [Fact]
    public void A_turned_camera_gives_an_upright_matte()
    {
        string card = Copy(Stored("shot/photos"), "card");
        Matte Solved(string name) =>
            Solver
                .Solve(
                    Shot.Import(card, Rig.Load(Stored("rig.json")), At(name), Stored("patterns/short.json")),
                    new() { View = MatteView.Camera }
                )
                .Matte;
        Matte level = Solved("level");
        // An Exif segment with one tag: turn clockwise.
        byte[] exif = Convert.FromHexString("FFE100224578696600004D4D002A00000008000101120003000000010006000000000000");
        foreach (string file in Directory.GetFiles(card))
            File.WriteAllBytes(file, [0xFF, 0xD8, .. exif, .. File.ReadAllBytes(file)[2..]]);
        Matte turned = Solved("turned");
        Assert.Equal((level.Height, level.Width), (turned.Width, turned.Height));
        Vector2 Turn(Vector2 at) => new(level.Height - 1 - at.Y, at.X);
        var misses =
            from at in level.Bounds.Value.Pixels()
            where !level.IsClear((int)at.X, (int)at.Y)
            let here = level.Source((int)at.X, (int)at.Y)
            let there = turned.Source((int)Turn(at).X, (int)Turn(at).Y)
            where here is not null && there is not null
            select Vector2.Distance(Turn(here.Value), there.Value);
        AtMost(0.1, misses.Quantile(0.7, ifEmpty: 1));
    }

    [Fact]
    public void Every_orientation_is_undone_by_its_inverse() =>
        ForAll(Gen.Select(Gen.Int[1, 8], Gen.Int[0, 39], Gen.Int[0, 29]), drawn =>
        {
            var orientation = new Orientation(drawn.Item1, 40, 30);
            var stored = new Vector2(drawn.Item2, drawn.Item3);
            Vector2 upright = orientation.ToUpright(stored);
            Assert.True(new Box(0, 0, orientation.Width, orientation.Height).Contains(upright));
            Assert.Equal(stored, orientation.ToStored(upright));
        });

    [Fact]
    public void A_scale_is_refused() =>
        Assert.Contains(
            "own size",
            Fails("solve", Stored("shot"), "--view", "camera", "--scale", "2", "--out", At("m.exr"))
        );

    [Fact]
    public void A_shoot_can_end_with_a_preview_and_its_self_check()
    {
        AtLeast(
            33,
            (double)
                Succeeds("capture", "--rig", RigFile(), "--out", At("shot"), "--preview", "--json").Json["selfCheck"]
        );
        Assert.Equal("camera", Matte.Load(At("shot/preview.exr")).Notes["view"]);
    }
}
