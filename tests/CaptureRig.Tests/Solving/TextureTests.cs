using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using CaptureRig.Simulation;
using CaptureRig.Solving.Textures;

namespace CaptureRig.Tests.Solving;

public sealed class TextureTests : Bench
{
    [Fact]
    public void An_affine_map_is_found_everywhere_with_its_gain()
    {
        var texture = new Texture(Unit: 1);
        Image empty = Image.FromColours(240, 160, (x, y) => texture.At(x, y).Linear);
        var centre = new Vector2(120, 80);
        Vector2 SourceOf(Vector2 at) => centre - (at - centre) / 2;
        Image seen = Image.FromColours(240, 160, (x, y) =>
            Vector2.Distance(new(x, y), centre) < 45
                ? 0.8f * empty.Bilinear(SourceOf(new(x, y))).AsVector3()
                : empty.Colour(x, y)
        );
        var pair = TexturePair.Of(seen, empty);
        var views = TextureMap.Of(pair, PatchSearch.Run(pair, default)).Views;
        Assert.All(new Box(95, 55, 50, 50).Pixels(), at =>
        {
            var view = views[(int)at.Y * 240 + (int)at.X].Value;
            Near(SourceOf(at), view.Map.Source, 0.6f);
            Assert.Equal(0.8f, view.Gain + view.Veil / 0.5f, 0.06f);
        });
        Assert.Null(views[20 * 240 + 30]);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Two_photographs_give_a_clear_ball_its_matte_and_a_red_one_a_warning()
    {
        Body ball = Body.Convex(
            new(0, 0, -0.16f),
            Quaternion.Identity,
            0.15f,
            new(Index: 1.33f),
            Quadric.Sphere(0.14f)
        );
        using var stage = new SimulatedRig(Studio.Rig.Stage, [ball], Flaws.Dslr);
        Studio.Shoot(stage, Studio.Sequence("texture"), At("shot"));
        string plate = Directory.GetFiles(Studio.Photos("texture", "empty"))[0];
        Assert.Contains("--plate", Fails("solve", At("shot")));
        Assert.DoesNotContain("warning", Succeeds("solve", At("shot"), "--plate", plate).Errors);
        Assert.Contains("up to date", Succeeds("solve", At("shot")).Output);
        var (psnr, clearError) = new Truth(stage).Score(Matte.Load(At("shot/matte.exr")));
        AtLeast(24, psnr);
        Assert.Equal(0, clearError);
        OnlyWarned(Studio.Solved("texture", calibrated: true).TypedWarnings, WarningKind.Subject);
    }
}
