using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats.Exr;
using CsCheck;

namespace CaptureRig.Tests.Imaging;

public class ExrTests : Bench
{
    [Fact]
    public void What_oiiotool_writes_is_read_exactly()
    {
        string[] kinds =
        [
            .. "none rle zips zip piz"
                .Split(' ')
                .SelectMany(compression =>
                    new[] { $"{compression} -d half --scanline", $"{compression} -d float --tile 32 16" }
                ),
            "piz -d float --scanline",
            "piz -d half --tile 64 64",
            "zip -d half --scanline --attrib openexr:lineOrder decreasingY",
        ];
        // It is slow to start, so one run writes them all, and one compares them.
        var written = kinds.SelectMany((kind, n) => $"--compression {kind} -o".Split(' ').Append(At($"theirs{n}.exr")));
        Outside([
            "oiiotool",
            "--pattern",
            "noise:type=uniform:min=-2:max=40",
            "301x77",
            "4",
            "--fill:color=0.25,0.5,1,1",
            "90x30+11+9",
            .. written,
        ]);
        List<string> compared = [];
        foreach (int n in Enumerable.Range(0, kinds.Length))
        {
            Image read = ImageFile.Load(At($"theirs{n}.exr"));
            Assert.Equal(new(0.25f, 0.5f, 1, 1), read.Premultiplied(11, 9));
            read.Save(At($"ours{n}.exr"));
            compared.AddRange([At($"theirs{n}.exr"), At($"ours{n}.exr"), "--fail", "0", "--diff"]);
        }
        Assert.Equal(kinds.Length, Outside(["oiiotool", .. compared]).Split("PASS").Length - 1);
    }

    [Theory]
    [InlineData("20x10+5+7")]
    [InlineData("70x60+-9+-4")]
    public void A_data_window_is_placed_in_its_display_window(string window)
    {
        Outside(
            "oiiotool",
            "--pattern",
            "noise:type=uniform",
            window,
            "4",
            "--fullsize",
            "40x30+0+0",
            "-d",
            "float",
            "-o",
            At("theirs.exr"),
            "--croptofull",
            "-o",
            At("full.exr")
        );
        ImageFile.Load(At("theirs.exr")).Save(At("ours.exr"));
        Assert.Contains("PASS", Outside("oiiotool", At("full.exr"), At("ours.exr"), "--fail", "0", "--diff"));
    }

    [Theory]
    [InlineData("--compression dwaa")]
    [InlineData("--compression dwab")]
    [InlineData("--compression b44")]
    [InlineData("--compression pxr24")]
    [InlineData("--dup --mulc 0 --siappend")]
    [InlineData(
        "--attrib oiio:subimagename Combined --dup --mulc 0 --attrib oiio:subimagename Albedo --swap --siappend"
    )]
    [InlineData(
        "--dup --mulc 0 --swap --chappend --chnames View.AO.R,View.AO.G,View.AO.B,View.Combined.R,View.Combined.G,View.Combined.B"
    )]
    [Trait(Speed, Slow)]
    public void The_picture_is_found_in_any_compression_among_parts_and_passes(string options)
    {
        string[] picture = ["oiiotool", "--pattern", "constant:color=0.5,0.25,0.125", "16x16", "3", "-d", "half"];
        Outside([.. picture, .. options.Split(' '), "-o", At("a.exr")]);
        Near(new Vector3(0.5f, 0.25f, 0.125f), ImageFile.Load(At("a.exr")).Colour(8, 8), 0.01f);
    }

    [Fact]
    public void Deep_data_and_passes_without_a_finished_one_are_refused_by_name()
    {
        Outside("oiiotool", "--create", "8x8", "6", "--chnames", "AO.R,AO.G,AO.B,Env.R,Env.G,Env.B", "-o", At("a.exr"));
        Refused(() => ImageFile.Load(At("a.exr")), "a.exr", "AO, Env", "Combined");
        byte[] file = File.ReadAllBytes(At("a.exr"));
        file[5] = 0x08;
        Refused(() => ExrImage.Read(file, "deep.exr"), "deep data");
    }

    [Fact]
    public void Any_floats_survive_a_round_trip() =>
        ForAll(
            Gen.Select(Gen.Int[1, 50], Gen.Int[1, 40], Gen.Float[-1e9f, 1e9f].Array[1, 30]),
            c =>
            {
                Image image = Image.FromRgba(c.Item1, c.Item2, (x, y) =>
                    new(c.Item3[(x * 7 + y) % c.Item3.Length], x, y, c.Item3[0])
                );
                image.Save(At("a.exr"));
                Assert.Equal(image.Samples, ExrImage.Read(File.ReadAllBytes(At("a.exr")), "a").Samples);
            },
            40
        );
}
