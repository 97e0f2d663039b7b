using CaptureRig.Capture;
using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Simulation;
using CaptureRig.Solving;

namespace CaptureRig.Tests.Solving;

public sealed class SideTests : Bench
{
    private static string RigText(string scene, params string[] places) =>
        Studio.RigText($"\"scene\": \"{scene}\"")[..^1]
        + $", \"sides\": [{string.Join(',', places.Select(place => $"{{ \"place\": \"{place}\", \"width\": 360, \"height\": 220 }}"))}] }}";

    private static Image Mirrored(Image picture) =>
        Image.FromColours(picture.Width, picture.Height, (x, y) => picture.Colour(picture.Width - 1 - x, y));

    [Fact]
    [Trait(Speed, Slow)]
    public void Chrome_and_thick_glass_mirror_a_picture_on_every_screen()
    {
        string rig = Write("rig.json", RigText("polished", "left", "right"));
        Succeeds("capture", "--rig", rig, "--out", At("shot"));
        Succeeds("solve", At("shot"));
        Assert.Contains("side_left_stmap.R", Outside("oiiotool", "--info", "-v", At("shot/matte.exr")));
        Matte matte = Matte.Load(At("shot/matte.exr"));
        Image behind = Landscape.Paint(360, 220);
        Image other = Image.FromColours(360, 220, (x, y) =>
            behind.Colour(x, 219 - y) is var c ? new(c.Y, c.Z, c.X) : default
        );
        using SimulatedRig stage = SimulatedRig.For(Rig.Load(rig), emptyStage: false);

        var truth = new Truth(stage) { OnSides = side => side.Name == "left" ? other : behind };
        var (psnr, clearError) = truth.Score(matte.WithSide("left", other).WithSide("right", behind));
        var dark = new Image(1, 1, 3);
        double without = truth.Score(matte.WithSide("left", dark).WithSide("right", dark)).Psnr;
        AtLeast(Math.Max(35, without + 5), psnr);
        Assert.Equal(0, clearError);
        Assert.Equal(2, matte.WithSurround(Vector3.One).Sides.Count);
        Image folded = Mirrored(behind);
        AtLeast(
            35,
            new Truth(stage) { OnSides = _ => folded }
                .Score(matte)
                .Psnr
        );

        other.Save(At("other.exr"));
        behind.Save(At("behind.exr"));
        Succeeds(
            "composite",
            At("shot"),
            "--over",
            At("behind.exr"),
            "--side",
            $"left={At("other.exr")}",
            "--out",
            At("c.exr")
        );
        AtLeast(60, Psnr(matte.WithSide("left", other).Over(behind), ImageFile.Load(At("c.exr"))));
        Assert.Matches(
            "no side screen \"lfet\".*left",
            Fails("composite", At("shot"), "--over", "white", "--side", "lfet=red", "--out", At("d.png"))
        );
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_mirror_at_45_degrees_has_its_reflectance_on_one_side_and_the_other_is_named()
    {
        Rig rig = Rig.Parse(RigText("empty", "left", "right"));
        Quadric[] faces =
        [
            Quadric.Sphere(0.12f),
            Quadric.Before(Vector3.UnitZ, 0.0001f),
            Quadric.Before(-Vector3.UnitZ, 0.0001f),
        ];
        Body mirror = Body.Convex(
            new(0, 0, -0.3f),
            Quaternion.CreateFromAxisAngle(Vector3.UnitY, MathF.PI / 4),
            0.13f,
            new(Mirror: new(0.6f)),
            faces
        );
        using var stage = new SimulatedRig(rig.Stage, [mirror], Flaws.Dslr) { Sides = rig.Sides };
        var run = new SolveRun(new(), null, default);
        var photos = CaptureRig.Developing.ShotPhotos.Of(
            Shooter.Capture(rig, stage, stage, At("shot"), new() { Sequence = "solid" })
        );
        // On a coarse grid, as a large photograph is.
        Solution solution = run.Run(photos, all => Framing.OfCamera(all, fittedPixels: 45_000));
        Assert.Contains("\"right\"", Warned(solution.TypedWarnings, WarningKind.Subject, "side screen").Text);
        SideLayer left = Assert.Single(solution.Matte.Sides);
        Vector2 middle = solution.Matte.Bounds.Value.Centre;
        Lobe Off(int dx, int dy) => left.LobesAt((int)middle.X + dx, (int)middle.Y + dy)[0];
        Near(new Vector3(0.6f), Matte.Total(left.LobesAt((int)middle.X, (int)middle.Y)), 0.03f);
        Near(Vector3.Zero, solution.Matte.Transmittance((int)middle.X, (int)middle.Y), 0.01f);
        // A flat mirror's map is straight, and it turns left and right about.
        Near((Off(-21, -15).Source + Off(21, 15).Source) / 2, Off(0, 0).Source, 1);
        AtLeast(5, Math.Abs(Off(21, 0).Source.X - Off(-21, 0).Source.X));
    }

    [Fact]
    public void Each_side_is_black_but_for_its_own_frames_and_is_shown_before_the_tag()
    {
        Rig rig = Rig.Parse(RigText("empty", "left", "above"));
        List<string> log = [];
        IProjector Logged(string name) =>
            new Notepad(frame => log.Add($"{name}{(frame.Rgb.ContainsAnyExcept((byte)0) ? "+" : "-")}"));
        using var screens = new AllScreens(Logged("monitor"), [.. rig.Sides.Select(side => (side, Logged(side.Name)))]);
        Sequence sequence = Sequence.For(rig, "solid");
        int[] whites =
        [
            .. sequence.FramesOf<Aside>().Where(frame => frame.Pattern.Shown is Solid).Select(frame => frame.Frame),
        ];
        foreach (int frame in new[] { 1, 2, whites[0], whites[1] })
            screens.Show(sequence.Render(frame));
        Assert.Equal("left- above- monitor+ monitor+ left+ monitor+ left- above+ monitor+", string.Join(' ', log));
        Assert.Equal(Studio.Sequence("calibration").Number, Sequence.For(rig, "calibration").Number);
    }

    [Theory]
    [InlineData("""{ "place": "behind" }""", "left, right, above")]
    [InlineData("""{ "place": "left" }, { "place": "left" }""", "two screens of one name")]
    [InlineData("""{ "place": "left", "name": "a.b" }""", "layer's name")]
    [InlineData("""{ "place": "left", "monitor": 0 }""", "two screens one monitor")]
    [InlineData("""{ "place": "left", "monitor": "browser" }""", "console --listen")]
    public void A_side_that_cannot_be_used_is_named(string sides, string cause) =>
        Assert.Contains(
            cause,
            Fails(
                "capture",
                "--rig",
                Write(
                    "rig.json",
                    $$"""{ "sides": [{{sides}}], "camera": { "driver": "command", "command": ["true", "{folder}"] } }"""
                ),
                "--out",
                At("shot")
            )
        );

    private sealed class Notepad(Action<Frame> note) : IProjector
    {
        public void Show(Frame frame) => note(frame);

        public void Dispose() { }
    }
}
