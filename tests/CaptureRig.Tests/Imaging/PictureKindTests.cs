using CaptureRig.Imaging;
using NetVips;
using Image = CaptureRig.Imaging.Image;
using VipsImage = NetVips.Image;

namespace CaptureRig.Tests.Imaging;

/// <summary>Pictures as phones, renderers and retouching tools write them.</summary>
public class PictureKindTests : Bench
{
    private static readonly Image Sample = Image.FromColours(96, 64, (x, y) =>
        new(x < 48 ? 0.7f : 0.1f, y < 32 ? 0.5f : 0.05f, 0.3f)
    );

    public PictureKindTests() => Sample.Save(Source);

    private string Source => At("source.png");

    [Fact]
    public void Every_ordinary_tiff_is_the_picture()
    {
        // These outlast the file that they were given for.
        const string Reset = "--eraseattrib ICCProfile.* --scanline --planarconfig contig -d uint8";
        string[] kinds =
        [
            "-d uint16 --planarconfig separate",
            "-d uint16 --tile 16 16",
            "-d uint8 --tile 16 16 --planarconfig separate",
            "--attrib tiff:bigtiff 1",
            "--colorconvert sRGB linear --attrib tiff:half 1 -d half",
            "--colorconvert sRGB linear -d float",
            "--attrib tiff:ColorSpace CMYK -d uint16",
            "--attrib tiff:ColorSpace CMYK -d uint8",
        ];
        string[] Written(string kind, int n) => [Source, .. $"{Reset} {kind}".Split(' '), "-o", At($"{n}.tif")];
        Outside(["oiiotool", .. kinds.SelectMany(Written)]);
        Assert.All(kinds, (_, n) => IsTheSample(At($"{n}.tif")));
    }

    [Theory]
    [InlineData("8")]
    [InlineData("16")]
    public void A_lab_tiff_is_the_picture(string bits)
    {
        Outside("convert", Source, "-strip", "-colorspace", "Lab", "-depth", bits, At("lab.tif"));
        IsTheSample(At("lab.tif"));
    }

    [Fact]
    public void In_a_white_is_zero_tiff_low_codes_are_bright()
    {
        Outside("oiiotool", "--pattern", "constant:color=0.2", "8x8", "1", "-d", "uint8", "-o", At("grey.tif"));
        Outside("tiffset", "-s", "262", "0", At("grey.tif"));
        Near(new Vector3(Srgb.Decode(0.8f)), ImageFile.Load(At("grey.tif")).Colour(2, 2), 0.005f);
    }

    [Theory]
    [InlineData("a.heic", "-q 90")]
    [InlineData("a.HIF", "-q 90")]
    [InlineData("a.avif", "-q 90 --avif")]
    public void A_phones_picture_is_read(string name, string options)
    {
        Outside(["heif-enc", .. options.Split(' '), Source, "-o", At(name)]);
        IsTheSample(At(name));
    }

    [Theory]
    [InlineData(".webp")]
    [InlineData(".png")]
    [InlineData(".avif")]
    public void Orientation_is_applied_in_every_format_that_has_it(string extension)
    {
        using VipsImage source = VipsImage.NewFromBuffer(File.ReadAllBytes(Source));
        using VipsImage onItsSide = source.Rot270().Mutate(turned => turned.Set(GValue.GIntType, "orientation", 6));
        File.WriteAllBytes(At($"a{extension}"), onItsSide.WriteToBuffer($"{extension}[Q=95]"));
        Image upright = ImageFile.Load(At($"a{extension}"));
        Assert.Equal(Sample.Width, upright.Width);
        Near(Sample.Colour(10, 10), upright.Colour(10, 10), 0.03f);
    }

    [Theory]
    [InlineData("0.4,0.5", 2, 1)]
    [InlineData("0.4,0.4,0.4,0.5", 4, 1)]
    [InlineData("0.2,0.2,0.2,0.5", 4, 0)]
    public void A_tiffs_alpha_is_kept_whether_straight_or_associated(string values, int channels, int straight)
    {
        string[] names = channels == 2 ? ["--chnames", "Y,A"] : [];
        Outside([
            "oiiotool",
            "--pattern",
            $"constant:color={values}",
            "8x8",
            $"{channels}",
            .. names,
            "-d",
            "uint16",
            "-o",
            At("a.tif"),
        ]);
        Outside("tiffset", "-s", "338", "1", $"{1 + straight}", At("a.tif"));
        Near(
            new Vector4(new Vector3(Srgb.Decode(0.4f) / 2), 0.5f),
            ImageFile.Load(At("a.tif")).Premultiplied(2, 2),
            0.003f
        );
    }

    [Fact]
    public void What_was_erased_stays_clear_and_the_screen_is_still_found()
    {
        Vector4 Pixel(int x, int y) =>
            x < 100 ? default
            : Math.Abs(x - 130) < 12 && Math.Abs(y - 50) < 20 ? new(0.6f, 0.3f, 0.2f, 1)
            : new(0.03f, 0.6f, 0.05f, 1);
        Image.FromRgba(160, 100, Pixel).Save(At("erased.png"));
        Succeeds("pull", At("erased.png"), "--out", At("cut.tif"));
        Image cut = ImageFile.Load(At("cut.tif"));
        Assert.Equal([0, 0, 1], new[] { 20, 105, 130 }.Select(x => MathF.Round(cut.Premultiplied(x, 50).W, 1)));
        Assert.Contains("unassoc-alpha", Outside("tiffinfo", At("cut.tif")));
    }

    private static void IsTheSample(string path)
    {
        Image picture = ImageFile.Load(path, Assert.Fail);
        using var photo = Photograph.Load(path);
        foreach (var (x, y) in new[] { (10, 10), (80, 50) })
        {
            Near(Sample.Colour(x, y), picture.Colour(x, y), 0.025f);
            Near(Sample.Colour(x, y), photo.LightAt(new(x, y), photo.Nominal), 0.025f);
        }
    }
}
