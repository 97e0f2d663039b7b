using CaptureRig.Delivery;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CsCheck;

namespace CaptureRig.Tests.Delivery;

public sealed class ListingTests : Bench
{
    [Theory]
    [InlineData("--preset amazon", 2000, 2000, 0.86)]
    [InlineData("--crop --pad 10% --pixels 300x400", 300, 400, 0.8)]
    [InlineData("--crop --aspect 1:1 --pixels 500", 500, 500, 1)]
    public void The_object_fills_its_share_and_the_rest_is_exactly_the_colour(
        string cut,
        int width,
        int height,
        double share
    )
    {
        Succeeds(["composite", Stored("matte.exr"), "--over", "#f4e9d1", .. cut.Split(' '), "--out", At("c.png")]);
        using var codes = OpenCvSharp.Cv2.ImDecode(File.ReadAllBytes(At("c.png")), OpenCvSharp.ImreadModes.Color);
        Assert.Equal((width, height), (codes.Width, codes.Height));
        var changed = new Box(0, 0, width, height)
            .Pixels()
            .Where(at => codes.At<OpenCvSharp.Vec3b>((int)at.Y, (int)at.X) != new OpenCvSharp.Vec3b(0xd1, 0xe9, 0xf4));
        var box = Box.Around(changed);
        Assert.Equal(share, box.Width / (double)width, 0.02);
        Near(new Vector2(width, height) / 2, box.Centre, 0.01f * width);
    }

    [Fact]
    public void Without_a_size_the_object_keeps_its_own_pixels_and_its_padding() =>
        ForAll(Gen.Select(Gen.Int[1, 3000], Gen.Int[1, 3000], Gen.Double[0.3, 3], Gen.Int[0, 30]), drawn =>
        {
            var subject = new Box(7, 11, drawn.Item1, drawn.Item2);
            Layout layout = new Canvas(Crop: true, drawn.Item4 / 100f, drawn.Item3).Lay(subject, new(Vector3.One));
            Assert.True(layout.MappingFor(new Vector2(layout.Width, layout.Height) / 2, 1).IsAligned);
            AtLeast(subject.Width, layout.Width * (1 - drawn.Item4 / 50.0) + 1);
            AtLeast(subject.Height, layout.Height * (1 - drawn.Item4 / 50.0) + 1);
            Assert.Equal(layout.Width, layout.Height * drawn.Item3, 2.0);
        });

    [Theory]
    [InlineData("--over whit", "neither a file nor a colour")]
    [InlineData("--over white --pad 60%", "padding")]
    [InlineData("--over white --aspect 0:1", "aspect ratio")]
    [InlineData("--over white --pixels 20000x20000", "past the limit")]
    [InlineData("--over white --name ../{shot}", "name pattern")]
    public void A_mistyped_look_is_named(string options, string cause) =>
        Assert.Contains(cause, Fails(["composite", Stored("matte.exr"), .. options.Split(' '), "--out", At("c.png")]));

    [Theory]
    [InlineData("white")]
    [InlineData("#204060")]
    public void The_cutout_blended_as_browsers_do_is_the_composite(string colour)
    {
        Matte matte = Matte.Load(Stored("matte.exr"));
        Succeeds("export", Stored("matte.exr"), "--cutout-on", colour, "--out", At("out"));
        Succeeds("composite", Stored("matte.exr"), "--over", colour, "--out", At("ours.png"));
        Outside("convert", At("out/cutout.png"), "-background", colour, "-flatten", At("theirs.png"));
        Image ours = ImageFile.LoadPainted(At("ours.png"));
        Image theirs = ImageFile.LoadPainted(At("theirs.png"));
        var onObject = Enumerable.Range(0, ours.Area).Where(i => !matte.IsClear(i % ours.Width, i / ours.Width));
        AtMost(0.5, 255 * onObject.Average(i => Vector3.Abs(ours.Colour(i) - theirs.Colour(i)).Mean()));
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void GIMP_flattens_the_layered_file_to_the_composite()
    {
        File.Copy(Stored("matte.exr"), At("verre é.exr"));
        Landscape.Paint(400, 300).Save(At("b.png"));
        string[] look = ["--over", At("b.png"), "--light", "bright-field", "--shadow", "0.5"];
        Assert.Contains("composite", Succeeds(["export", At("verre é.exr"), .. look, "--out", At("w.png")]).Errors);
        Succeeds(["composite", At("verre é.exr"), .. look, "--out", At("ours.png")]);
        string script = $"""
            (let* ((image (car (gimp-file-load 1 "{At("w.png/layers.psd")}" "layers")))
                   (layers (vector->list (cadr (gimp-image-get-layers image)))))
              (for-each (lambda (layer) (gimp-message (car (gimp-item-get-name layer)))) layers)
              (file-png-save-defaults 1 image (car (gimp-image-flatten image)) "{At("theirs.png")}" "theirs"))
            """;
        string said = Outside(
            "env",
            "LC_ALL=C.UTF-8",
            $"GIMP2_DIRECTORY={Folder("gimp")}",
            "gimp-console",
            "-idf",
            "-b",
            script,
            "-b",
            "(gimp-quit 0)"
        );
        Assert.Matches(
            "(?s)Object mask.*Highlights.*Own light.*Transmittance.*Refracted background.*Shadow.*Background",
            said
        );
        var (ours, theirs) = (ImageFile.LoadPainted(At("ours.png")), ImageFile.LoadPainted(At("theirs.png")));
        AtMost(
            1.01,
            255 * Enumerable.Range(0, ours.Area).Max(i => Vector3.Abs(ours.Colour(i) - theirs.Colour(i)).Largest())
        );
        Assert.Equal("16", Outside("identify", "-format", "%z", At("w.png/layers.psd[0]")).Trim());
    }
}
