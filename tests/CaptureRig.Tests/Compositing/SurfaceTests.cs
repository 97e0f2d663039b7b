using CaptureRig.Compositing;
using CaptureRig.Imaging;

namespace CaptureRig.Tests.Compositing;

/// <summary>What a render's depth and normals are good for, and the operators that mix light.</summary>
public sealed class SurfaceTests : Bench
{
    private string Saved(Image image, string name)
    {
        image.Save(At(name));
        return At(name);
    }

    [Theory]
    [InlineData("add", PorterDuffOperator.Add, 1.1f)]
    [InlineData("subtract", PorterDuffOperator.Subtract, 0.1f)]
    [InlineData("multiply", PorterDuffOperator.Multiply, 0.3f)]
    public void Greys_mix_and_a_clear_layer_changes_nothing(string name, PorterDuffOperator how, float mixed)
    {
        string front = Saved(Image.FromRgba(8, 8, (x, _) => x < 4 ? new(0.5f, 0.5f, 0.5f, 1) : default), "a.exr");
        Succeeds(
            "composite",
            front,
            "--over",
            Saved(Image.FromColours(8, 8, (_, _) => new(0.6f)), "b.exr"),
            "--operator",
            name,
            "--out",
            At("c.exr")
        );
        Near(new Vector4(mixed, mixed, mixed, 1), ImageFile.Load(At("c.exr")).Premultiplied(1, 4), 1e-5f);
        var veil = new Vector4(0.1f, 0.2f, 0.3f, 0.4f);
        Assert.Equal(veil, PorterDuff.Combine(default, veil, how));
    }

    [Fact]
    public void A_lamp_60_degrees_off_gives_half()
    {
        string albedo = Saved(Image.FromRgba(8, 8, (_, _) => new(0.4f, 0.2f, 0.1f, 0.5f)), "albedo.exr");
        ImageFile.SaveCodes(
            Image.FromColours(8, 8, (x, _) => x < 4 ? new(0.5f, 0.5f, 1) : new(0, 0.5f, 0.5f)),
            At("normals.png"),
            16
        );
        string[] relight =
        [
            "composite",
            albedo,
            "--over",
            "none",
            "--normals",
            At("normals.png"),
            "--out",
            At("lit.exr"),
        ];
        Succeeds([.. relight, "--lamp", "1.7320508,0,1"]);
        Near(new Vector4(0.2f, 0.1f, 0.05f, 0.5f), ImageFile.Load(At("lit.exr")).Premultiplied(1, 4), 1e-3f);
        Succeeds([.. relight, "--lamp", "1,0,0", "--lamp", "-3,0,0,2", "--ambient", "0.25"]);
        Near(new Vector4(0.9f, 0.45f, 0.225f, 0.5f), ImageFile.Load(At("lit.exr")).Premultiplied(6, 4), 1e-3f);
        Assert.Contains("some light", Fails(relight));
        Assert.Contains("a direction", Fails([.. relight, "--lamp", "0,0,0"]));
    }

    [Fact]
    public void Two_eyes_agree_at_the_screen_and_part_by_depth()
    {
        // Red holds each pixel's column. A near post, a wall at the screen's depth, and the sky.
        static float DepthAt(int x, int y) =>
            y >= 20 ? 1e9f
            : x is >= 40 and < 50 ? 1
            : 2;
        string picture = Saved(Image.FromColours(100, 30, (x, y) => new(x, DepthAt(x, y) == 1 ? 1 : 0, 0)), "p.exr");
        string[] merge =
        [
            "merge",
            "--layer",
            picture,
            "--depth",
            Saved(Image.FromValues(100, 30, DepthAt), "z.exr"),
            "--out",
            At("pair.exr"),
        ];
        Succeeds([.. merge, "--stereo", "9", "--screen", "2"]);
        Image pair = ImageFile.Load(At("pair.exr"));
        Vector2 Seen(int x, int y) => new(pair.Colour(x, y).X, pair.Colour(100 + x, y).X);
        Near(new(20, 20), Seen(20, 5), 1e-3f);
        Near(new(24.5f, 15.5f), Seen(20, 25), 1e-3f);
        Assert.Equal(42.5f, Seen(47, 5).X, 1e-3f);
        Assert.Equal(47.5f, Seen(43, 5).Y, 1e-3f);
        // What the post uncovers is wall.
        Assert.Equal(0, pair.Colour(41, 5).Y);
        Assert.Contains("past the limit", Fails([.. merge, "--stereo", "9", "--screen", "100"]));
    }
}
