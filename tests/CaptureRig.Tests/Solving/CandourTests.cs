using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Simulation;

namespace CaptureRig.Tests.Solving;

/// <summary>What is said of a shot is there, is said once, and is not forgotten.</summary>
[Trait(Speed, Slow)]
public sealed class CandourTests : Bench
{
    [Theory]
    [InlineData("products", "ideal")]
    [InlineData("products+slate", "steady")]
    [InlineData("groceries", "dslr")]
    [InlineData("groceries+acrylic", "steady")]
    public void A_faultless_shot_is_told_of_no_flaw(string scene, string camera) =>
        Assert.Empty(Studio.Solved("phase", scene, camera).Warnings);

    [Fact]
    public void What_was_corrected_is_one_line_with_the_details_on_request()
    {
        string shot = Copy(Studio.Shot("standard", "lens", "everyday").Folder, "shot");
        string brief = Succeeds("solve", shot).Errors;
        Assert.Contains(
            "sharpening",
            Assert.Single(brief.Split('\n'), line => line.Contains("orrected", StringComparison.Ordinal))
        );
        Assert.Contains("The camera sharpens", Succeeds("solve", shot, "--details").Errors);
        Assert.Contains("The camera sharpens", Succeeds("solve", shot, "--json").Output);
    }

    [Fact]
    public void An_overexposed_shot_says_so_with_every_picture()
    {
        Studio.Shoot(Studio.Stage("lens", Flaws.Dslr with { Exposure = 1.6f }), Studio.Sequence("solid"), At("shot"));
        Succeeds("solve", At("shot"));
        Assert.Contains("clipped", Succeeds("composite", At("shot"), "--over", "white", "--out", At("a.png")).Errors);
        Assert.Contains("clipped", Succeeds("export", At("shot/matte.exr"), "--out", At("out")).Errors);
    }

    [Fact]
    public void The_matte_stores_what_each_pixel_is()
    {
        Matte solved = Studio.Solved("phase", "products+card").Matte;
        solved.Save(At("m.exr"));
        static Dictionary<PixelKind, int> Counts(Matte matte) =>
            matte
                .Rows.SelectMany(row => row.Pixels.ToArray())
                .Where(pixel => !pixel.OnStand)
                .CountBy(pixel => pixel.Kind)
                .ToDictionary();
        Assert.Equal(Counts(solved), Counts(Matte.Load(At("m.exr"))));
        Assert.DoesNotContain(PixelKind.Clear, Counts(solved).Keys);
        AtLeast(500, Counts(solved)[PixelKind.Opaque]);
        AtLeast(2000, Counts(solved)[PixelKind.Sharp]);
        Assert.Contains("kind.Y", Outside("oiiotool", "--info", "-v", At("m.exr")));
    }

    [Fact]
    public void A_garbage_matte_is_carried_into_another_view_and_back()
    {
        string shot = Copy(Studio.Shot("solid", "products").Folder, "shot");
        Image.FromValues(360, 220, (x, _) => x > 180 ? 1 : 0).Save(At("garbage.png"));
        (int Left, int Right) Halves(params string[] options)
        {
            Succeeds(["solve", shot, .. options]);
            Matte matte = Matte.Load(Path.Combine(shot, "matte.exr"));
            float[] columns =
            [
                .. matte.Rows.SelectMany(row => row.Pixels.ToArray()).Select(pixel => (float)pixel.X / matte.Width),
            ];
            return (columns.Count(x => x < 0.45f), columns.Count(x => x > 0.55f));
        }

        AtLeast(500, Halves().Right);
        var (left, right) = Halves("--garbage", At("garbage.png"));
        Assert.Equal(0, right);
        Assert.Equal(0, Halves("--view", "camera").Right);
        Assert.Equal((left, 0), Halves("--view", "backdrop"));
    }

    [Fact]
    public void Photographs_without_their_tags_are_refused_for_want_of_those()
    {
        var sequence = Studio.Sequence("solid");
        SimulatedRig stage = Studio.Stage();
        for (int index = 0; index < sequence.Count; index++)
        {
            var frame = sequence.Render(index);
            foreach (var tag in sequence.Margin.Tags)
            {
                for (int y = tag.Y; y < tag.Y + tag.Height; y++)
                    frame.Pixels.AsSpan(y * frame.Width + tag.X, tag.Width).Clear();
            }
            stage.Save(frame, Path.Combine(Folder("card"), $"{index}"));
        }
        Assert.Contains("no tag can be read", Fails("import", At("card"), "--rig", RigFile(), "--out", At("shot")));
    }
}
