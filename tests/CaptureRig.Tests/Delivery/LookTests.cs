using CaptureRig.Compositing;
using CaptureRig.Delivery;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Tests.Delivery;

/// <summary>The light, the floor, the line-up and transparency, by every way to a picture.</summary>
public sealed class LookTests : Bench
{
    private const string Dressed = "--light bright-field --light-weight 0.7 --shadow 0.5 --reflection 0.3";

    private Image Composite(string input, string options, string name = "c.png")
    {
        Succeeds(["composite", input, .. options.Split(' '), "--out", At(name)]);
        return ImageFile.Load(At(name));
    }

    /// <summary>A black block, as a matte.</summary>
    private string Block(string name, Box box, int width = 400, string zoom = "1")
    {
        Matte matte = Matte.Build(width, 300, (y, row) =>
        {
            for (int x = box.X; x < box.Right && y >= box.Y && y < box.Bottom; x++)
                row.Add(x, default, 1);
        });
        matte = matte.With(new Dictionary<string, string> { [Matte.ZoomNote] = zoom });
        matte.Save(At(name));
        return At(name);
    }

    [Fact]
    public void The_command_the_library_and_a_saved_look_give_one_picture()
    {
        Matte matte = Matte.Load(Stored("matte.exr")).WithLight(StudioLight.BrightField, 0.7f).WithFloor(0.5f, 0.3f);
        Image expected = matte.Over(Image.FromColours(matte.Width, matte.Height, (_, _) => Vector3.One));
        Image picture = Composite(Stored("matte.exr"), $"--over white {Dressed}");
        AtLeast(55, Psnr(expected, picture));
        AtMost(40, Psnr(Composite(Stored("matte.exr"), "--over white"), picture));
        Write(
            "look.json",
            """{ "over": "white", "light": "bright-field", "weight": "0.7", "shadow": "0.5", "reflection": "0.3" }"""
        );
        Succeeds("composite", Stored("matte.exr"), "--look", At("look.json"), "--out", At("l.png"));
        Assert.Equal(picture.Samples, ImageFile.Load(At("l.png")).Samples);
    }

    [Fact]
    public void A_look_of_version_1_opens_unchanged()
    {
        Succeeds("composite", Stored("matte.exr"), "--look", Stored("look.json", version: 2), "--out", At("l.png"));
        const string Typed =
            "--over #f4e9d1 --crop --pad 10% --aspect 1:1 --pixels 300 --stand drop --surround background";
        Assert.Equal(Composite(Stored("matte.exr"), Typed).Samples, ImageFile.Load(At("l.png")).Samples);
    }

    [Fact]
    public void A_matte_left_in_its_file_gives_the_picture_of_one_in_memory()
    {
        var look = new Look
        {
            Light = Dressing.DarkField,
            Shadow = "0.5",
            Reflection = "0.5",
            Crop = true,
        };
        Image Of(int mostHeld) =>
            Layer.Compose(
                [Layer.Of(look.Dressing.Apply(MatteFile.Stream(Stored("matte.exr"), mostHeld), "it"))],
                look,
                new(new Vector3(0.1f))
            );
        AtLeast(45, Psnr(Of(int.MaxValue), Of(0)));
    }

    [Theory]
    [InlineData("--light none")]
    [InlineData(Dressed)]
    public void Every_transparent_picture_is_the_same_and_on_white_is_the_composite(string options)
    {
        Image transparent = Composite(Stored("matte.exr"), $"--over none {options}", "none.png");
        Succeeds(["export", Stored("matte.exr"), .. options.Split(' '), "--out", At("out")]);
        Image cutout = ImageFile.Load(At("out/cutout.png"));
        Assert.All(Enumerable.Range(0, cutout.Area), i => Near(cutout.Rgba[i], transparent.Rgba[i], 0.02f));

        Composite(Stored("matte.exr"), $"--over white {options}", "white.png");
        Outside("convert", At("none.png"), "-background", "white", "-flatten", At("flat.png"));
        var (white, flat) = (ImageFile.LoadPainted(At("white.png")), ImageFile.LoadPainted(At("flat.png")));
        var onObject = Enumerable.Range(0, white.Area).Where(i => transparent.Alpha(i) > 0);
        AtMost(1, 255 * onObject.Average(i => Vector3.Abs(white.Colour(i) - flat.Colour(i)).Largest()));
    }

    [Fact]
    public void A_line_up_keeps_true_sizes_on_one_baseline()
    {
        Block("line/jar.exr", new(40, 220, 60, 50));
        Block("line/magnum.exr", new(250, 30, 40, 200));
        Succeeds("composite", At("line"), "--over", "white", "--line-up", "--preset", "square", "--out", At("out"));
        Box In(string name)
        {
            Image picture = ImageFile.Load(At($"out/{name}.png"));
            var all = new Box(0, 0, picture.Width, picture.Height);
            Box box = Box.Around(all.Pixels().Where(at => picture.Bilinear(at).X < 0.5f));
            Assert.Equal(all.Centre.X, box.Centre.X, 0.01 * all.Width);
            return box;
        }

        var (jar, magnum) = (In("jar"), In("magnum"));
        Assert.Equal(magnum.Bottom, jar.Bottom, 1.0);
        Assert.Equal(4, magnum.Height / (double)jar.Height, 0.05);
    }

    [Theory]
    [InlineData(500, "1", "400x300 and 500x300")]
    [InlineData(400, "1.2", "different zooms")]
    public void One_scale_is_refused_for_different_set_ups(int width, string zoom, string cause)
    {
        Block("line/a.exr", new(40, 220, 60, 50));
        Block("line/b.exr", new(40, 220, 60, 50), width, zoom);
        string error = Fails("composite", At("line"), "--over", "white", "--line-up", "--out", At("out"));
        Assert.Matches($"a.exr.*b.exr.*{cause}.*leave out the line-up", error);
        Assert.False(Path.Exists(At("out")));
    }

    [Theory]
    [InlineData("cutout.png", "--light dark-field", "cutout.png is a cutout.*leave out --light")]
    [InlineData("cutout.png", "--shadow 0.5", "cutout.png is a cutout.*leave out --shadow")]
    [InlineData("block.exr", "--light dark-field", "block.exr has no map.*leave out the light")]
    [InlineData("block.exr", "--light dark-field --light-weight 2", "weight is \"2\".*from 0 to 1")]
    [InlineData("block.exr", "--light dark-field --light-softness soft", "softness is \"soft\"")]
    [InlineData("block.exr", "--light-weight 0.3", "no light to change. Add --light")]
    [InlineData("block.exr", "--reflection -1", "reflection is \"-1\"")]
    public void What_cannot_be_done_is_named_and_nothing_is_written(string input, string options, string message)
    {
        Block("block.exr", new(40, 220, 60, 50));
        Landscape.Paint(30, 20).ToRgba().Save(At("cutout.png"));
        Assert.Matches(
            message,
            Fails(["composite", At(input), "--over", "black", .. options.Split(' '), "--out", At("c.png")])
        );
        Assert.False(File.Exists(At("c.png")));
    }
}
