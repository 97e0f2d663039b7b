using System.Runtime.InteropServices;
using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Tests.Mattes;

public class MatteFileTests : Bench
{
    private static readonly Matte Tiny = Matte.Build(8, 4, (y, row) =>
    {
        if (y == 1)
            row.Add(
                2,
                new(0.25f, 0.125f, 0),
                0.5f,
                new Lobe(new(0.75f, 0.5f, 0.25f), new(5.5f, 2.5f), new(2, 1, Vector2.UnitX))
            );
    });

    [Fact]
    public void Oiiotool_reads_the_documented_channels_and_values()
    {
        Tiny.Save(At("m.exr"));
        Assert.Contains("capturerig:version: \"1\"", Outside("oiiotool", "--info", "-v", At("m.exr")));
        Outside(
            "oiiotool",
            At("m.exr"),
            "--ch",
            "R,G,B,A,AR,AG,AB,stmap.R,stmap.G,confidence.Y,footprint.major",
            "-d",
            "float",
            "-o",
            At("plain.tif")
        );
        string dump = System.Text.RegularExpressions.Regex.Replace(
            Outside("oiiotool", "--dumpdata", At("plain.tif")),
            @"(?<=\.\d*[1-9])0+(?=\s)|\.0+(?=\s)",
            ""
        );
        Assert.Contains("(2, 1): 0.25 0.125 0 0.5 0.25 0.5 0.75 0.75 0.25 0.5 2", dump);
        Assert.Contains("(0, 0): 0 0 0 0 0 0 0 0.0625 0.875 1 0", dump);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--compression piz --tile 64 64")]
    public void A_matte_with_every_layer_survives_its_file_and_other_tools(string rewrite)
    {
        Matte matte = Studio.Solved("multipath", "difficult", calibrated: true).Matte;
        matte.Save(At("m.exr"));
        Outside([
            "oiiotool",
            At("m.exr"),
            .. rewrite.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            "-o",
            At("theirs.exr"),
        ]);
        Matte read = Matte.Load(At("theirs.exr"));
        Image picture = Landscape.Paint(360, 220);
        AtLeast(60, Psnr(matte.Over(picture), read.Over(picture)));
        Assert.Equal(matte.Rows.Select(row => row.Pixels.Length), read.Rows.Select(row => row.Pixels.Length));
        Assert.Equal("multipath", read.Notes["sequence"]);
    }

    [Fact]
    public void Exports_follow_their_formats_conventions()
    {
        Tiny.Save(At("m.exr"));
        Succeeds("export", At("m.exr"), "--out", At("out"));
        Vector2[] flow = MemoryMarshal.Cast<byte, Vector2>(File.ReadAllBytes(At("out/flow.flo")).AsSpan(12)).ToArray();
        Assert.Equal((Vector2.Zero, new Vector2(3.5f, 1.5f)), (flow[0], flow[10]));
        Assert.Equal(new(0.75f, 0.25f, 1), ImageFile.Load(At("out/stmap.exr")).Colour(2, 1));
        Near(new Vector3(0.5f), ImageFile.LoadPainted(At("out/alpha.png")).Colour(2, 1), 1e-4f);
        Vector4 cutout = ImageFile.LoadPainted(At("out/cutout.png")).Premultiplied(2, 1);
        Near(
            Srgb.EncodeClipped(new Vector3(1, 0.625f, 0.25f)),
            Vector3.Lerp(Vector3.One, cutout.AsVector3(), cutout.W),
            1e-3f
        );
        Near(new Vector3(0.75f, 0.5f, 0.25f), ImageFile.Load(At("out/transmittance.png")).Colour(2, 1), 1e-3f);
        Near(
            new Vector2(5.5f / 8, 2.5f / 4),
            ImageFile.LoadPainted(At("out/confusion.png")).Colour(2, 1).AsVector2(),
            0.01f
        );
    }

    [Fact]
    public void Other_files_and_later_versions_are_refused()
    {
        Landscape.Paint(8, 8).Save(At("picture.exr"));
        Refused(() => Matte.Load(At("picture.exr")), "not an environment matte");
        Tiny.Save(At("m.exr"));
        Outside(
            "oiiotool",
            At("m.exr"),
            "--sattrib",
            "capturerig:version",
            $"{MatteFile.Version + 1}",
            "-o",
            At("later.exr")
        );
        Refused(() => Matte.Load(At("later.exr")), "Update CaptureRig");
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_matte_that_another_tool_has_cut_looks_where_it_did_and_a_resized_one_is_refused()
    {
        Matte whole = Studio.Solved().Matte;
        whole.Save(At("m.exr"));
        Landscape.Paint(whole.Width, whole.Height).Save(At("back.exr"));
        Succeeds("composite", At("m.exr"), "--over", At("back.exr"), "--out", At("a.exr"));
        string[] Cut(string name) => [At($"{name}.exr"), "--cut", "300x200+40+10", "-o", At($"{name}-cut.exr")];
        string[] resize = [At("m.exr"), "--resize", "50%", "-o", At("small.exr")];
        Outside(["oiiotool", .. Cut("m"), .. Cut("back"), .. Cut("a"), .. resize]);

        Matte cut = Matte.Load(At("m-cut.exr"));
        Assert.Equal((300, 200), (cut.Width, cut.Height));
        Succeeds("composite", At("m-cut.exr"), "--over", At("back-cut.exr"), "--out", At("b.exr"));
        AtLeast(
            38,
            Psnr(CaptureRig.Imaging.ImageFile.Load(At("a-cut.exr")), CaptureRig.Imaging.ImageFile.Load(At("b.exr")))
        );

        Refused(() => Matte.Load(At("small.exr")), "small.exr", "resized or cropped");
    }
}
