using CaptureRig.Capture;
using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Importing;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using CaptureRig.Shots;
using CaptureRig.Solving;

namespace CaptureRig.Tests.Solving;

[Trait(Speed, Slow)]
public sealed class MishapTests : Bench
{
    private const string Scene = "products+card";
    private static readonly Sequence Waves = Studio.Sequence("phase");

    [Theory]
    [InlineData("hand", 13, 13, "something is in front")]
    [InlineData("hand", 26, 26, "something is in front")]
    [InlineData("shake", 18, 18, "blurred")]
    [InlineData("shadow", 9, 9, "the light on the set")]
    [InlineData("notice", 16, 35, "something is in front")]
    public void Spoilt_waves_are_left_out_and_named(string mishap, int first, int last, string seen)
    {
        Solution solution = Solver.Solve(Imported(mishap, first, last));
        Warning warning = Assert.Single(solution.TypedWarnings);
        Assert.Equal(WarningKind.Mended, warning.Kind);
        Assert.Matches($@"In frames? {first}\b.*\(\d*{first}-wave.*{seen}", warning.Text);
        IsAsGoodAsAFaultlessShot(solution.Matte);
    }

    [Fact]
    public void A_pointer_that_rests_on_the_screen_is_left_out_and_named()
    {
        Solution solution = Solver.Solve(Imported("pointer", 1, Waves.Count));
        OnlyWarned(solution.TypedWarnings, WarningKind.Mended, "mark");
        Assert.True(solution.Matte.IsClear(34, 27));
    }

    [Theory]
    [InlineData("hand", 3)]
    [InlineData("shake", 3)]
    [InlineData("shadow", 2)]
    public void A_frame_that_cannot_be_spared_is_named_with_every_picture_until_it_is_taken_again(
        string mishap,
        int number
    )
    {
        string shot = Imported(mishap, number, number).Folder;
        string[] composite = ["composite", shot, "--over", "white", "--out", At("white.png")];
        Assert.Contains($"--retake {number}\"", Succeeds("solve", shot).Errors);
        Assert.Contains($"In frame {number} ", Succeeds(composite).Errors);

        new Set(Scene, _ => null).Photograph(Waves.Render(number - 1), 100, Folder("again"));
        Succeeds("import", At("again"), "--rig", RigFile(), "--retake", $"{number}", "--out", shot);
        Assert.DoesNotContain("warning", Succeeds("solve", shot).Errors + Succeeds(composite).Errors);
        Assert.Equal(Waves.Count + 1, Directory.GetFiles(shot, "*.jpg", SearchOption.AllDirectories).Length);
    }

    [Fact]
    public void A_live_shoot_takes_spoilt_frames_again_by_itself()
    {
        HashSet<int> spoilt = [3, 21];
        List<string> remarks = [];
        using var set = new Set(Scene, number => spoilt.Remove(number) ? "hand" : null);
        Shot shot = Shooter.Capture(Studio.Rig, set, set, At("shot"), new() { Remark = remarks.Add });
        Assert.Equal([2, 20], shot.Photos.Where(photo => photo.Retakes > 0).Select(photo => photo.Frame).Order());
        Assert.Contains("again: something is in front", remarks[0]);
        Solution solution = Solver.Solve(shot);
        Assert.Empty(solution.Warnings);
        IsAsGoodAsAFaultlessShot(solution.Matte);
    }

    [Fact]
    public void A_live_shoot_takes_thin_glass_for_no_obstacle()
    {
        using var set = new Set("vases", _ => null);
        Shot shot = Shooter.Capture(Studio.Rig, set, set, At("shot"), new() { Sequence = Recipe.StandardName });
        Assert.DoesNotContain(shot.Photos, photo => photo.Retakes > 0);
    }

    private static void IsAsGoodAsAFaultlessShot(Matte matte)
    {
        Matte faultless = Studio.Solved("phase", Scene).Matte;
        var picture = Landscape.Paint(matte.Width, matte.Height);
        AtLeast(40, Psnr(faultless.Over(picture), matte.Over(picture)));
    }

    private Shot Imported(string mishap, int first, int last)
    {
        using var set = new Set(Scene, number => number >= first && number <= last ? mishap : null);
        ImportReport report = Importer.Import(
            set.Card(Waves, Folder("card")),
            Studio.Rig,
            At("shot"),
            sequenceName: null
        );
        Assert.Empty(report.Skipped);
        return report.Shot;
    }
}
