using System.Buffers.Binary;
using CaptureRig.Imaging;

namespace CaptureRig.Tests.Imaging;

public class ImageFileTests : Bench
{
    private static readonly Image Sample = Image.FromColours(48, 32, (x, y) =>
        new(x < 24 ? 0.8f : 0.1f, y < 16 ? 0.6f : 0.05f, 0.3f)
    );

    [Fact]
    public void The_srgb_curve_has_its_published_values_and_every_code_round_trips()
    {
        Assert.Equal(0.21404, Srgb.Decode(0.5f), 1e-5);
        Assert.Equal(0.46136, Srgb.EncodeClipped(0.18f), 1e-5);
        Assert.Empty(
            Enumerable
                .Range(0, 65536)
                .Where(code => (int)(Srgb.EncodeClipped(Srgb.Decode(code / 65535f)) * 65535 + 0.5f) != code)
                .Take(5)
                .ToList()
        );
    }

    [Fact]
    public void Each_format_gives_the_same_light_and_is_refused_when_cut_off()
    {
        string[] names = ["8.png", "16.PNG", "8.tif", "16.tif", "8.jpg", "8.bmp", "8.webp", "8.gif"];
        Sample.Save(At("source.png"), 16);
        string[] Written(string name) => ["-d", $"uint{Path.GetFileNameWithoutExtension(name)}", "-o", At(name)];
        Outside(["oiiotool", At("source.png"), .. names.SelectMany(Written)]);
        Assert.All(names, IsTheSampleUntilCutOff);
    }

    private void IsTheSampleUntilCutOff(string name)
    {
        Near(Sample.Colour(5, 5), ImageFile.Load(At(name)).Colour(5, 5), 0.02f);
        using (var photo = Photograph.Load(At(name)))
            Near(Sample.Colour(40, 25), photo.LightAt(new(40, 25), photo.Nominal), 0.02f);
        byte[] whole = File.ReadAllBytes(At(name));
        File.WriteAllBytes(At(name), whole[..(whole.Length / 3)]);
        Refused(() => ImageFile.Load(At(name)), name, "cut off");
    }

    [Theory]
    [InlineData("jpg")]
    [InlineData("tif")]
    public void Exif_orientation_is_applied_as_oiiotool_applies_it(string extension)
    {
        Sample.Save(At("source.png"));
        string[] turns =
        [
            "",
            "--flop",
            "--rotate180",
            "--flip",
            "--transpose",
            "--rotate90",
            "--transpose --rotate180",
            "--rotate270",
        ];
        IEnumerable<string> Pair(string turn, int n) =>
            [
                At("source.png"),
                "--orientation",
                $"{n + 1}",
                "-o",
                At($"{n}.{extension}"),
                At("source.png"),
                .. turn.Split(' ', StringSplitOptions.RemoveEmptyEntries),
                "--orientation",
                "1",
                "-o",
                At($"upright-{n}.png"),
            ];
        Outside(["oiiotool", .. turns.SelectMany(Pair)]);
        Assert.All(Enumerable.Range(0, turns.Length), n =>
            AtLeast(28, Psnr(ImageFile.Load(At($"upright-{n}.png")), ImageFile.Load(At($"{n}.{extension}"))))
        );
    }

    [Theory]
    [InlineData("a.png", 8)]
    [InlineData("a.png", 16)]
    [InlineData("a.tif", 8)]
    [InlineData("a.tif", 16)]
    public void Alpha_is_straight_in_the_file_and_premultiplied_in_memory(string name, int bits)
    {
        var colour = new Vector4(0.4f, 0.1f, 0, 0.5f);
        Image.FromRgba(4, 4, (_, _) => colour).Save(At(name), bits);
        Near(
            new Vector4(Srgb.Encode(0.8f), Srgb.Encode(0.2f), 0, 0.5f),
            ImageFile.LoadPainted(At(name)).Premultiplied(1, 1),
            0.01f
        );
        Near(colour, ImageFile.Load(At(name)).Premultiplied(1, 1), 0.01f);
    }

    [Fact]
    public void A_header_past_the_limit_is_refused_before_decoding()
    {
        byte[] png = ImageFile.Encode(Sample, ".png", 8);
        BinaryPrimitives.WriteInt64BigEndian(png.AsSpan(16), 20_000L << 32 | 20_000);
        File.WriteAllBytes(At("huge.png"), png);
        Outside("oiiotool", "--create", "70000x8", "1", "-d", "uint8", "-o", At("long.tif"));
        Refused(() => ImageFile.Load(At("long.tif")), "long.tif", "70000x8");
        Refused(() => ImageFile.Load(At("huge.png")), "huge.png", "20000x20000", "150 megapixels");
        Refused(() => ImageFile.Load(Write("notes.png", "not a picture at all")), "not a picture");
    }

    /// <summary>The tests' sensor records XYZ, so this makes its channels equal under D65.</summary>
    private static Vector3 Daylight => new Vector3(1.0888f) / new Vector3(0.9505f, 1, 1.0888f);

    [Fact]
    public void A_sensor_that_clips_below_its_stated_white_is_seen_to_clip()
    {
        var noise = new Random(1);
        float[] grain = [.. Enumerable.Range(0, 128 * 96).Select(_ => 0.02f * noise.NextSingle())];
        File.WriteAllBytes(
            At("a.dng"),
            Tiff.Dng(Image.FromColours(128, 96, (x, y) => new(x > 90 ? 0.93f : 0.4f + grain[y * 128 + x])))
        );
        using var photo = Photograph.Load(At("a.dng"));
        Near(Vector3.One, photo.LightAt(new(110, 40), photo.Nominal), 1e-4f);
        Near(0.41f * Daylight, photo.LightAt(new(40, 40), photo.Nominal), 0.02f);
    }

    [Fact]
    public void Raw_develops_to_one_linear_scale_whatever_its_name_and_brightest_pixel()
    {
        foreach (float brightest in new[] { 0.2f, 0.85f })
        {
            File.WriteAllBytes(
                At("really raw.jpg"),
                Tiff.Dng(Image.FromColours(128, 96, (x, _) => x > 100 ? new(brightest) : new(0.2f, 0.1f, 0.05f)))
            );
            using var photo = Photograph.Load(At("really raw.jpg"));
            Near(new Vector3(0.2f, 0.1f, 0.05f) * Daylight, photo.LightAt(new(40, 40), photo.Nominal), 0.001f);
        }
        File.WriteAllBytes(At("bad.cr3"), [0, 0, 0, 24, .. "ftypcrx "u8, .. new byte[500]]);
        Refused(() => Photograph.Load(At("bad.cr3")), "bad.cr3", "LibRaw");
    }
}
