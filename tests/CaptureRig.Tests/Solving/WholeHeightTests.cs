using CaptureRig.Capture;
using CaptureRig.Devices;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Simulation;
using CaptureRig.Solving;
using CsCheck;

namespace CaptureRig.Tests.Solving;

/// <summary>The margin of side bands, and objects that do not fit before the backdrop.</summary>
public sealed class WholeHeightTests : Bench
{
    private static readonly Stage Tall = Stage.ForDisplay(640, 400);

    [Fact]
    public void The_bands_parts_fit_beside_any_backdrop_without_touching() =>
        ForAll(
            Gen.Int[40, 700].Array[4],
            n =>
            {
                var stage = new Stage(n[0] + n[1] + n[2], 160 + 3 * n[3], new(n[0], 0, n[1], 160 + 3 * n[3]));
                var places = MarginPlaces.On(stage);
                Box[] boxes = [stage.Backdrop, .. places.Tags, .. places.Markers, .. places.Strips.Select(s => s.Box)];
                Assert.All(boxes, box => Assert.Equal(box, box.Within(stage.Width, stage.Height)));
                Assert.All(boxes, a =>
                    Assert.Equal(
                        1,
                        boxes.Count(b => a.X < b.Right && b.X < a.Right && a.Y < b.Bottom && b.Y < a.Bottom)
                    )
                );
            },
            60
        );

    [Fact]
    public void The_bands_never_change() =>
        Assert.StartsWith(
            "112971ee54321bc2538c524705899158",
            Shot.Checksum(new Sequence(Recipe.Plain("aim"), Tall).Render(2).Rgb)
        );

    [Theory]
    [InlineData(2560, 1440, 280, 0)]
    [InlineData(2048, 1536, 300, 0)]
    [InlineData(1280, 1024, 160, 136)]
    [InlineData(1440, 2560, 192, 192)]
    public void A_new_rig_has_the_whole_height_of_a_wide_display(int width, int height, int x, int y) =>
        Assert.Equal(new Box(x, y, width - 2 * x, height - 2 * y), Stage.ForDisplay(width, height).Backdrop);

    [Fact]
    public void Bands_that_are_too_narrow_are_named() =>
        Refused(
            () => Rig.Parse("""{ "backdrop": { "x": 30, "y": 0, "width": 900, "height": 600 } }"""),
            "side bands are too narrow",
            "x 120, y 0, width 720, height 600"
        );

    [Fact]
    public void A_27_inch_monitor_takes_a_29_cm_object()
    {
        Assert.Equal(
            "An object may be 29 cm tall and 43 cm wide. Turning the monitor upright gives more height: 44 cm.",
            ObjectRoom.Describe(Stage.ForDisplay(2560, 1440), millimetres: 600)
        );
        Assert.Contains("does not report", ObjectRoom.Describe(Tall, millimetres: null));
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void They_register_and_measure_the_camera_behind_a_table_that_hides_a_third()
    {
        Body wall = Products.Block(new(0, -0.4f, -0.03f), new(0.8f, 0.31f, 0.02f), 0, new(new(0.5f)));
        Body ball = Body.Convex(
            new(0, 0.08f, -0.12f),
            Quaternion.Identity,
            0.1f,
            new(1.5f, new(1, 4, 6)),
            Quadric.Sphere(0.1f)
        );
        using var stage = new SimulatedRig(Tall, [wall, ball], Flaws.Dslr with { Shake = 0 });
        Shot shot = Studio.Shoot(stage, new(Recipe.Find("standard", "."), Tall), At("shot"));
        using Photograph photo = Photograph.Decode(shot.Read(shot.Photos[2]), "white");
        View view = MarkerFinder.Require(photo, shot.Sequence.Margin);
        Assert.Equal(12, view.Markers.Count);
        Vector2[] places = [new(90, 10), new(320, 10), new(320, 200), new(200, 260), new(550, 260)];
        Assert.All(places, at => AtMost(0.1, Vector2.Distance(at, view.Warp.ToDisplay(stage.View.ToSensor(at)))));
        Solution solution = Solver.Solve(Shot.Open(shot.Folder));
        AtLeast(38, solution.SelfCheck.Value);
        AtMost(1, solution.ColourError.Value);
    }

    [Theory]
    [Trait(Speed, Slow)]
    [InlineData(0, 0.19f, "top")]
    [InlineData(0, -0.2f, "bottom")]
    [InlineData(-0.33f, 0, "left")]
    [InlineData(0.33f, 0, "right")]
    public void An_object_that_passes_an_edge_is_named_before_the_shoot_and_after(float x, float y, string edge)
    {
        Body ball = Body.Convex(new(x, y, -0.1f), Quaternion.Identity, 0.06f, new(1.5f, new(4)), Quadric.Sphere(0.06f));
        using var stage = new SimulatedRig(Studio.Rig.Stage, [ball], Flaws.Dslr);
        Shot shot = Studio.Shoot(stage, Studio.Sequence("solid"), At("shot"));
        Assert.Contains($"backdrop's {edge} edge", AdviceOn(shot));
        Assert.Contains(
            $"backdrop's {edge} edge",
            Assert.Single(Solver.Solve(shot).TypedWarnings, w => w.Kind == WarningKind.CutOff).Text
        );
    }

    [Theory]
    [Trait(Speed, Slow)]
    [InlineData("products+card")]
    [InlineData("products+acrylic")]
    public void A_table_may_run_off_the_backdrop(string scene) => Assert.Null(AdviceOn(Studio.Shot("solid", scene)));

    private static string AdviceOn(Shot shot)
    {
        using Photograph white = Photograph.Decode(shot.Read(shot.Photos[2]), "white");
        return Aim.Assess(white, new(shot.Sequence.Margin)).Advice;
    }
}
