using System.Text;
using CaptureRig.Imaging;

namespace CaptureRig.Tests.Imaging;

/// <summary>Backgrounds as other programs save them, and results as other programs read them.</summary>
public class BackgroundFileTests : Bench
{
    private static readonly Vector3 Teal = new(0.1f, 0.4f, 0.3f);

    [Fact]
    public void Highlights_of_an_HDR_picture_roll_off()
    {
        float[] steps = [0.2f, 1, 2, 4];
        Film.SaveCoded(Image.FromColours(256, 64, (x, _) => new(steps[x / 64])), Film.Pq, At("coded.png"));
        string encoding =
            $"-vf {Film.Planes("yuv420p10le", Film.Pq, "bt2020nc")} {Film.Tags(Film.Pq, "bt2020nc")} -c:v libaom-av1 -crf 4 -cpu-used 8";
        Outside(["ffmpeg", "-v", "error", "-i", At("coded.png"), .. encoding.Split(' '), At("hdr.avif")]);
        Image result = Over(At("hdr.avif"), "a.png").Picture;
        float[] shown = [.. new[] { 32, 80, 176, 224 }.Select(x => result.Colour(x, 1).Y)];
        Assert.Equal(0.2f, shown[0], 0.02f);
        Assert.All(shown.Zip(shown[1..]), pair => AtLeast(pair.First + 0.03, pair.Second));
    }

    [Fact]
    public void A_shops_picture_is_sRGB_whatever_its_background_was_and_its_Exif_says_so()
    {
        Succeeds(
            "composite",
            Stored("matte.exr"),
            "--over",
            "#599f8f",
            "--profile",
            "adobe-rgb",
            "--out",
            At("wide.jpg")
        );
        Over(At("wide.jpg"), "shop.jpg", "--preset", "ebay");
        using var codes = OpenCvSharp.Cv2.ImDecode(File.ReadAllBytes(At("shop.jpg")), OpenCvSharp.ImreadModes.Color);
        var corner = codes.At<OpenCvSharp.Vec3b>(1, 1);
        Near(new Vector3(0x59, 0x9f, 0x8f), new(corner.Item2, corner.Item1, corner.Item0), 3);
        Assert.Equal(
            ["1", "65535"],
            new[] { "shop.jpg", "wide.jpg" }.Select(name =>
                Outside("identify", "-format", "%[EXIF:ColorSpace]", At(name)).Trim()
            )
        );
    }

    [Theory]
    [InlineData("none")]
    [InlineData("clear.png")]
    public void A_JPEG_is_flattened_on_white_and_that_is_said(string over)
    {
        new Image(120, 80, 4).Save(At("clear.png"));
        var (result, said) = Over(over == "none" ? over : At(over), "a.jpg");
        Near(Vector3.One, result.Colour(1, 1), 0.01f);
        Assert.Contains("flattened on white", said);
    }

    [Theory]
    [InlineData("Adobe Photoshop 25.0", 1, "")]
    [InlineData("Another program", 0, "not marked as transparency")]
    public void A_TIFFs_unlabelled_channel_is_a_selection_or_is_named(string software, float alpha, string warning)
    {
        (int, int, byte[]) Short(int tag, params ushort[] values) => (tag, 3, Tiff.Bytes(values));
        byte[] pixels = [.. Enumerable.Range(0, 64 * 64).SelectMany(_ => new byte[] { 90, 160, 140, 0 })];
        File.WriteAllBytes(
            At("a.tif"),
            Tiff.Write(
                pixels,
                Short(256, 64),
                Short(257, 64),
                Short(258, 8, 8, 8, 8),
                Short(259, 1),
                Short(262, 2),
                (273, 4, Tiff.Bytes(8)),
                Short(277, 4),
                Short(278, 64),
                (279, 4, Tiff.Bytes(pixels.Length)),
                (305, 2, Encoding.ASCII.GetBytes($"{software}\0")),
                Short(338, 0)
            )
        );
        var (result, said) = Over(At("a.tif"), "a.png");
        Assert.Equal(alpha, result.Alpha(0));
        Assert.Contains(warning, said);
    }

    [Fact]
    public void A_render_whose_alpha_is_zero_keeps_its_light()
    {
        Image.FromRgba(120, 80, (_, _) => new(Teal, 0)).Save(At("sky.exr"));
        var (result, said) = Over(At("sky.exr"), "a.png");
        Near(new Vector4(Teal, 1), result.Premultiplied(1, 1), 0.002f);
        Assert.Contains("alpha is 0", said);
    }

    [Fact]
    public void An_EXR_of_luminance_and_subsampled_chroma_is_read()
    {
        float luminance = Vector3.Dot(Teal, new(0.2126f, 0.7152f, 0.0722f));
        File.WriteAllBytes(
            At("yc.exr"),
            EvenExr([], ("BY", 2, Teal.Z / luminance - 1), ("RY", 2, Teal.X / luminance - 1), ("Y", 1, luminance))
        );
        Near(Teal, ImageFile.Load(At("yc.exr")).Colour(5, 9), 0.001f);
    }

    [Fact]
    public void An_EXR_of_XYZ_shows_the_same_colour_as_one_of_RGB()
    {
        // IEC 61966-2-1.
        float Row(float r, float g, float b) => Vector3.Dot(Teal, new(r, g, b));
        byte[] primaries = Attribute("chromaticities", "chromaticities", Tiff.Bytes(1f, 0, 0, 1, 0, 0, 1 / 3f, 1 / 3f));
        File.WriteAllBytes(
            At("xyz.exr"),
            EvenExr(
                primaries,
                ("B", 1, Row(0.0193f, 0.1192f, 0.9505f)),
                ("G", 1, Row(0.2126f, 0.7152f, 0.0722f)),
                ("R", 1, Row(0.4124f, 0.3576f, 0.1805f))
            )
        );
        Near(Teal, ImageFile.Load(At("xyz.exr")).Colour(5, 9), 0.001f);
    }

    private static byte[] Attribute(string name, string type, byte[] value) =>
        [.. Encoding.ASCII.GetBytes($"{name}\0{type}\0"), .. Tiff.Bytes(value.Length), .. value];

    /// <summary>An uncompressed picture of one colour, by "OpenEXR File Layout".</summary>
    private static byte[] EvenExr(byte[] attribute, params (string Name, int Sampling, float Value)[] channels)
    {
        const int Side = 16;
        byte[] window = Tiff.Bytes(0, 0, Side - 1, Side - 1);
        byte[] list =
        [
            .. channels.SelectMany(channel =>
                Encoding
                    .ASCII.GetBytes($"{channel.Name}\0")
                    .Concat(Tiff.Bytes(2, 0, channel.Sampling, channel.Sampling))
            ),
            0,
        ];
        List<byte> file =
        [
            .. Tiff.Bytes(20000630, 2),
            .. attribute,
            .. Attribute("channels", "chlist", list),
            .. Attribute("compression", "compression", [0]),
            .. Attribute("dataWindow", "box2i", window),
            .. Attribute("displayWindow", "box2i", window),
            .. Attribute("lineOrder", "lineOrder", [0]),
            .. Attribute("pixelAspectRatio", "float", Tiff.Bytes(1f)),
            .. Attribute("screenWindowCenter", "v2f", Tiff.Bytes(0f, 0f)),
            .. Attribute("screenWindowWidth", "float", Tiff.Bytes(1f)),
            0,
        ];
        long first = file.Count + sizeof(long) * Side;
        List<byte> rows = [];
        for (int y = 0; y < Side; y++)
        {
            float[] row =
            [
                .. channels
                    .Where(channel => y % channel.Sampling == 0)
                    .SelectMany(channel => Enumerable.Repeat(channel.Value, Side / channel.Sampling)),
            ];
            file.AddRange(Tiff.Bytes(first + rows.Count));
            rows.AddRange([.. Tiff.Bytes(y, sizeof(float) * row.Length), .. Tiff.Bytes(row)]);
        }
        return [.. file, .. rows];
    }

    private (Image Picture, string Said) Over(string background, string name, params string[] options)
    {
        string said = Succeeds([
            "composite",
            Stored("matte.exr"),
            "--over",
            background,
            "--out",
            At(name),
            .. options,
        ]).Errors;
        return (ImageFile.Load(At(name)), said);
    }
}
