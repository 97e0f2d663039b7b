using CaptureRig.Delivery;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Tests.Delivery;

/// <summary>A client's revisions, on two bottles whose every pixel is known.</summary>
public sealed class RevisionTests : Bench
{
    private static readonly Box Wine = new(40, 30, 60, 160),
        Water = new(200, 110, 50, 80),
        Label = new(40, 110, 60, 50),
        Glint = new(80, 50, 5, 30);
    private static readonly Vector3 Red = new(0.46f, 0.092f, 0.092f),
        Paper = new(0.2f, 0.18f, 0.1f);

    /// <summary>A bottle of red wine with a label and a lamp's reflection, and a smaller one of water.</summary>
    internal static Matte Bottles(string tilt = null)
    {
        Matte matte = Matte.Build(300, 220, (y, row) =>
        {
            for (int x = 0; x < 300; x++)
            {
                var at = new Vector2(x, y);
                Lobe Through(Box box, Vector3 colour) =>
                    new(colour, new(box.Centre.X - 3 * (x - box.Centre.X), y), default);
                if (Label.Contains(at))
                    row.Add(x, Paper, 1);
                else if (Wine.Contains(at))
                    row.Add(x, new(Glint.Contains(at) ? 0.7f : 0), 1, Through(Wine, Red));
                else if (Water.Contains(at))
                    row.Add(x, default, 1, Through(Water, new(0.9f)));
            }
        });
        return tilt is null ? matte : matte.Noting(Matte.TiltNote, tilt);
    }

    private string Source(string tilt = null)
    {
        Bottles(tilt).Save(At("bottles.exr"));
        return At("bottles.exr");
    }

    private Image Picture(string options, string tilt = null, string name = "c.exr")
    {
        Succeeds(["composite", Source(tilt), .. options.Split(' '), "--out", At(name)]);
        return ImageFile.Load(At(name));
    }

    private static Box Dark(Image picture) =>
        Box.Around(new Box(0, 0, picture.Width, picture.Height).Pixels().Where(at => picture.Bilinear(at).Y < 0.95f));

    [Fact]
    public void Exposure_brightens_the_label_by_its_stops_and_leaves_the_glass()
    {
        Image picture = Picture("--over white --exposure 1");
        Near(2 * Paper, picture.Colour(70, 135), 0.002f);
        Near(Red, picture.Colour(60, 70), 0.002f);
        AtMost(1, Picture("--over white --exposure 4").Colour(70, 135).Largest());
    }

    [Fact]
    public void Density_follows_Beers_law_and_leaves_labels_and_colourless_glass()
    {
        Image picture = Picture("--over white --density 2");
        Near(Red * Red / 0.92f, picture.Colour(60, 70), 0.002f);
        Near(Paper, picture.Colour(70, 135), 0.002f);
        Near(new Vector3(0.9f), picture.Colour(225, 150), 0.002f);
    }

    [Fact]
    public void Glow_shows_the_wine_on_black_as_on_white_and_leaves_the_water()
    {
        Image picture = Picture("--over black --glow 1");
        Near(Red, picture.Colour(60, 70), 0.005f);
        Near(Vector3.Zero, picture.Colour(225, 150), 0.002f);
    }

    [Fact]
    public void A_reflection_fades_everywhere_or_under_a_mask_and_the_wine_behind_it_stays()
    {
        Image faded = Picture("--over white --highlights 0");
        Near(Red, faded.Colour(82, 65), 0.02f);
        Near(Paper, faded.Colour(70, 135), 0.002f);
        Image.FromValues(300, 220, (_, y) => y < 65 ? 1 : 0).Save(At("mask.png"));
        Succeeds("composite", Source(), "--over", "black", "--retouch", At("mask.png"), "--out", At("r.exr"));
        Image retouched = ImageFile.Load(At("r.exr"));
        Near(Vector3.Zero, retouched.Colour(82, 56), 0.02f);
        Near(new Vector3(0.7f), retouched.Colour(82, 74), 0.002f);
    }

    [Fact]
    public void Objects_are_counted_from_the_left_and_each_gets_its_picture()
    {
        Assert.Equal(Water, Dark(Picture("--over white --object 2")));
        Succeeds("composite", Source(), "--over", "white", "--each", "--name", "no-{object}.png", "--out", At("each"));
        Assert.Equal([Wine, Water], Directory.GetFiles(At("each")).Order().Select(file => Dark(ImageFile.Load(file))));
    }

    [Fact]
    public void A_turn_takes_the_sources_along_and_levelling_undoes_the_tilt()
    {
        Box turned = Dark(Picture("--over white --object 1 --rotate 90 --crop --pad 10%"));
        Assert.Equal(Wine.Height, turned.Width, 2.0);
        Assert.Equal(Wine.Width, turned.Height, 2.0);
        Assert.Equal(Picture("--over white --rotate -5").Samples, Picture("--over white --level", tilt: "5").Samples);

        // Upright, the water's left shows what is on its right. On its side, its top shows what is below.
        Image.FromColours(300, 220, (_, y) => new(y / 220f)).Save(At("ramp.exr"));
        Succeeds(
            "composite",
            Source(),
            "--over",
            At("ramp.exr"),
            "--object",
            "2",
            "--rotate",
            "90",
            "--out",
            At("t.exr")
        );
        Image lying = ImageFile.Load(At("t.exr"));
        Assert.Equal(0.9 * 3 * 20 / 220, lying.Colour(225, 139).X - lying.Colour(225, 159).X, 0.005);
    }

    [Fact]
    public void The_object_stands_on_its_foot_at_its_height()
    {
        Box box = Dark(Picture("--over white --object 2 --foot 100,200 --height 160"));
        Near(new Vector3(99.5f, 200, 160), new(box.Centre.X, box.Bottom, box.Height), 2);
    }

    [Fact]
    public void The_scene_is_sharp_at_the_foot_and_blurred_at_the_top()
    {
        Image.FromColours(300, 220, (x, _) => new(x / 4 % 2)).Save(At("fence.png"));
        Succeeds("composite", Source(), "--over", At("fence.png"), "--background-blur", "6", "--out", At("b.exr"));
        Image picture = ImageFile.Load(At("b.exr"));
        float Contrast(int y) => picture.Colour(149, y).X - picture.Colour(153, y).X;
        AtLeast(0.98, Contrast(195));
        AtMost(0.05, Math.Abs(Contrast(30)));
    }

    [Fact]
    public void A_shop_frames_the_product_and_not_its_shadow_and_enlarging_is_warned_of()
    {
        string[] look =
        [
            "--over",
            "white",
            "--object",
            "1",
            "--preset",
            "amazon",
            "--pixels",
            "400",
            "--shadow",
            "0.6",
        ];
        Assert.Matches(
            "enlarged 2.[12] times",
            Succeeds(["composite", Source(), .. look, "--out", At("a.png")]).Errors
        );
        Image picture = ImageFile.Load(At("a.png"));
        Assert.Equal(0.85, Enumerable.Range(0, 400).Count(y => picture.Colour(200, y).Z < 0.15f) / 400.0, 0.02);
    }

    [Theory]
    [InlineData("p.jpg")]
    [InlineData("p.png")]
    [InlineData("p.tif")]
    public void A_picture_has_the_profile_and_the_resolution_that_were_asked_for(string name)
    {
        Near(Red, Picture("--over white --profile adobe-rgb --dpi 300", name: name).Colour(60, 70), 0.015f);
        Assert.Matches(
            "^(300|299.9).*Adobe",
            Outside("identify", "-units", "PixelsPerInch", "-format", "%x %[profile:icc]", At(name))
        );
    }

    [Fact]
    public void An_export_has_the_picture_of_the_whole_look()
    {
        string[] look =
        [
            "--over",
            "#8090a0",
            "--object",
            "1",
            "--exposure",
            "0.5",
            "--rotate",
            "3",
            "--preset",
            "square",
            "--shadow",
            "0.5",
        ];
        Succeeds(["export", Source(), .. look, "--out", At("out")]);
        Succeeds(["composite", Source(), .. look, "--out", At("c.png")]);
        Outside("convert", At("out/layers.psd[0]"), At("flat.png"));
        var (ours, flat) = (ImageFile.LoadPainted(At("c.png")), ImageFile.LoadPainted(At("flat.png")));
        AtMost(
            1,
            255 * Enumerable.Range(0, ours.Area).Max(i => Vector3.Abs(ours.Colour(i) - flat.Colour(i)).Largest())
        );
    }

    [Fact]
    public void A_look_keeps_every_revision_in_its_file()
    {
        var look = new Look
        {
            ObjectNumber = "2",
            Level = true,
            Rotate = "1",
            Exposure = "0.3",
            Density = "0.7",
            Glow = "1",
            Highlights = "0",
            Foot = "1,2",
            Height = "9",
            BackgroundBlur = "3",
            Profile = "p3",
            Dpi = "240",
            Over = "white",
        };
        Assert.Equal(look, Look.Load(Write("look.json", look.ToJson().ToJsonString())));
    }

    [Theory]
    [InlineData("--object 3", "has 2 separate objects, so there is no object 3")]
    [InlineData("--object 1 --each", "only one of them")]
    [InlineData("--exposure 9", "from -4 to 4")]
    [InlineData("--density -1", "from 0 to 4")]
    [InlineData("--highlights 2", "from 0 to 1")]
    [InlineData("--level", "no angle.*--rotate")]
    [InlineData("--foot 3", "X,Y")]
    [InlineData("--foot 3,4 --at 5,6", "only one of them")]
    [InlineData("--profile cmyk", "srgb")]
    [InlineData("--retouch MASK", "mask.png.*20x20")]
    public void What_cannot_be_done_is_named_and_nothing_is_written(string options, string message)
    {
        new Image(20, 20, 1).Save(At("mask.png"));
        string[] typed = [.. options.Split(' ').Select(word => word == "MASK" ? At("mask.png") : word)];
        Assert.Matches(message, Fails(["composite", Source(), "--over", "white", .. typed, "--out", At("c.png")]));
        Assert.Matches(message, Fails(["export", Source(), .. typed, "--out", At("out")]));
        Assert.False(File.Exists(At("c.png")) || File.Exists(At("out/layers.psd")));
    }
}
