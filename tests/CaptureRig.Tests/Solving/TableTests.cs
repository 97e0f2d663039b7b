using CaptureRig.Calibration;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Simulation;
using CaptureRig.Solving;

namespace CaptureRig.Tests.Solving;

/// <summary>Products on a table, with no calibration unless a test says so.</summary>
[Trait(Speed, Slow)]
public sealed class TableTests : Bench
{
    [Theory]
    [InlineData("products", "card", "phase", MatteView.Backdrop)]
    [InlineData("products", "card", "phase", MatteView.Camera)]
    [InlineData("products", "acrylic", "phase", MatteView.Backdrop)]
    [InlineData("products", "acrylic", "phase", MatteView.Camera)]
    [InlineData("groceries", "slate", "phase", MatteView.Backdrop)]
    [InlineData("groceries", "white-acrylic", "phase", MatteView.Backdrop)]
    [InlineData("products", "card", "gray", MatteView.Backdrop)]
    [InlineData("products", "card", "solid", MatteView.Backdrop)]
    [InlineData("products", "acrylic", "solid", MatteView.Backdrop)]
    public void Products_come_out_whole_and_alone(string scene, string table, string sequence, MatteView view)
    {
        Solution solution = Solver.Solve(Studio.Shot(sequence, $"{scene}+{table}"), new() { View = view });
        Assert.True(solution.IsTableRemoved);
        Assert.Empty(solution.Warnings);
        IsWholeAndAlone(solution.Matte, scene, table);
    }

    [Theory]
    [InlineData("card")]
    [InlineData("acrylic")]
    public void The_layer_is_smooth_and_ends_before_the_tables_edges(string table)
    {
        Matte matte = Studio.Solved("phase", $"products+{table}").Matte;
        Image bare = Studio.Truth(table).Coverage();
        (int X, int Y, Vector3 Hidden)[] layer =
        [
            .. from y in Enumerable.Range(0, matte.Height)
            from pixel in matte.Rows[y].Pixels.ToArray()
            where pixel.OnStand
            select (pixel.X, y, Vector3.One - matte.Transmittance(pixel.X, y)),
        ];
        AtLeast(0.05, layer.Max(at => at.Hidden.Y));
        Assert.All(layer.Where(at => at.Hidden.Y > 0.01f), at => Assert.Equal(1, bare.Colour(at.X, at.Y - 1).X, 0.05));
        AtMost(matte.Height - 8, layer.Max(at => at.Y));
        if (table == "card")
            Assert.All(layer, at => Assert.Equal(at.Hidden.X, at.Hidden.Z));
    }

    [Fact]
    public void The_command_says_what_it_removed_and_can_keep_it()
    {
        string shot = Copy(Studio.Shot("solid", "products+card").Folder, "shot");
        bool HasTable() => !Matte.Load(Path.Combine(shot, "matte.exr")).IsClear(180, 215);
        Assert.Contains("with the table removed", Succeeds("solve", shot).Output);
        Assert.False(HasTable());
        Outcome kept = Succeeds("solve", shot, "--table", "keep", "--json");
        Assert.False((bool)kept.Json["tableRemoved"]);
        Assert.Empty(kept.Json["warnings"].AsArray());
        Assert.Contains("keep the table", Succeeds("solve", shot, "--force").Errors);
        Assert.True(HasTable());
    }

    [Fact]
    public void A_shot_that_remembers_an_earlier_releases_options_keeps_its_table()
    {
        string shot = Copy(Studio.Shot("solid", "products+card").Folder, "shot");
        Write("shot/solve.json", """{ "version": 1, "mattes": [{ "matte": "matte.exr", "view": "camera" }] }""");
        Assert.False((bool)Succeeds("solve", shot, "--json").Json["tableRemoved"]);
        Assert.True((bool)Succeeds("solve", shot, "--table", "remove", "--json").Json["tableRemoved"]);
    }

    [Fact]
    public void A_box_that_is_the_product_stays_and_is_said_to_be_cut_off()
    {
        Body box = Products.Block(new(0, -0.2f, -0.1f), new(0.2f, 0.1f, 0.05f), 0, new(new(0.7f)));
        Solution solution = Solve([box]);
        Assert.False(solution.IsTableRemoved);
        Assert.False(solution.Matte.IsClear(180, 200));
        Assert.Contains("bottom edge", Assert.Single(solution.TypedWarnings, w => w.Kind == WarningKind.CutOff).Text);
    }

    [Fact]
    public void A_table_that_hides_most_of_the_backdrop_is_named()
    {
        Body table = Products.Block(new(0, -0.2f, -0.06f), new(0.345f, 0.3f, 0.04f), 0, new(new(0.7f)));
        Body pot = Products.Block(new(0, 0.13f, -0.06f), new(0.03f), 0, new(new(0.1f)));
        Refused(() => Solve([table, pot]), "the table hides 7", "Lower the table", "`Table`");
    }

    [Fact]
    public void On_a_patterned_cloth_it_warns_and_rough_strokes_put_the_outline_right()
    {
        var shot = Studio.Shot("phase", "groceries+cloth");
        OnlyWarned(Solver.Solve(shot).TypedWarnings, WarningKind.Result, "outline");

        // As a hand would paint them: well inside the feet, and well outside.
        Image objects = Studio.Truth("groceries").Coverage().Blur(2);
        Image table = Studio.Truth("cloth").Coverage();
        Vector4 Paint(int x, int y) =>
            table.Colour(x, y).X < 1 ? default
            : objects.Colour(x, y).X > 0.95f ? Vector4.One
            : objects.Colour(x, y).X < 0.02f ? Vector4.UnitW
            : default;
        Image.FromRgba(table.Width, table.Height, Paint).Save(At("strokes.png"));
        Solution mended = Solver.Solve(shot, new() { Strokes = At("strokes.png") });
        Assert.Empty(mended.Warnings);
        IsWholeAndAlone(mended.Matte, "groceries", "cloth");
    }

    [Fact]
    public void A_calibration_of_the_cloth_puts_it_right_too()
    {
        var calibration = RigCalibration.MeasureWithStand(Studio.Shot("calibration-plain", "cloth"));
        Solution solution = Solver.Solve(Studio.Shot("phase", "groceries+cloth"), new() { Calibration = calibration });
        IsWholeAndAlone(solution.Matte, "groceries", "cloth");
    }

    [Fact]
    public void Strokes_of_another_shape_or_in_colour_are_named()
    {
        string shot = Studio.Shot("solid", "products+card").Folder;
        string Solve(Image strokes)
        {
            strokes.Save(At("strokes.png"));
            return Fails("solve", shot, "--strokes", At("strokes.png"), "--out", At("m.exr"));
        }

        Assert.Matches("strokes.png is 50x50.*360x220", Solve(new(50, 50, 3)));
        Assert.Matches(
            "strokes.png has colours.*white on the object",
            Solve(Image.FromColours(360, 220, (_, _) => Vector3.UnitY))
        );
        Assert.False(File.Exists(At("m.exr")));
    }

    [Fact]
    public void A_shadow_that_is_asked_for_is_drawn_in_place_of_a_found_tables()
    {
        Studio.Solved("phase", "products+card").Matte.Save(At("m.exr"));
        byte[] Picture(params string[] options)
        {
            Succeeds(["composite", At("m.exr"), "--over", "white", "--out", At("c.png"), .. options]);
            return File.ReadAllBytes(At("c.png"));
        }

        Assert.Equal(Picture("--shadow", "0.5", "--stand", "drop"), Picture("--shadow", "0.5"));
        Assert.Equal(Picture(), Picture("--shadow", "0.5", "--stand", "keep"));
    }

    private static void IsWholeAndAlone(Matte matte, string scene, string table)
    {
        var faults = Studio.Truth(scene).OutlineFaults(matte.WithStand(0), Studio.Truth(table));
        // The camera's pixels are finer than the backdrop's, so the same fault spans more of them.
        double pixel = matte.Width > 360 ? 1.6 : 1;
        AtMost(0.2 * pixel, faults.Whiskers);
        // A dark base on a mirror shows no line of contact, and may be cut a pixel short.
        AtMost(table.EndsWith("acrylic", StringComparison.Ordinal) ? 0.2 : 0.05, faults.Nicks);
    }

    private Solution Solve(Body[] bodies)
    {
        using var stage = new SimulatedRig(Studio.Rig.Stage, bodies, Flaws.Dslr);
        return Solver.Solve(Studio.Shoot(stage, Studio.Sequence("solid"), At("shot")));
    }
}
