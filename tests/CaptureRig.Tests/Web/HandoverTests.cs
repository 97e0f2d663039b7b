using System.Text.RegularExpressions;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Tests.Web;

public class HandoverTests : Bench
{
    [Fact]
    [Trait(Speed, Slow)]
    public void Blender_rebuilds_the_composite_of_a_sharp_one_lobe_matte()
    {
        Matte
            .Build(480, 300, (y, row) =>
            {
                for (int x = 0; x < 480; x++)
                {
                    if (new Vector2(x - 270, y - 170) is var from && from.Length() < 100)
                        row.Add(
                            x,
                            new(0.03f, 0.02f, 0),
                            1,
                            new Lobe(
                                new(0.9f, 0.7f, 0.5f),
                                new Vector2(250, 160) - from * (0.5f + from.Length() / 400),
                                default
                            )
                        );
                }
            })
            .Save(At("m.exr"));
        // Of another shape than the matte, so that the script must cut it.
        Landscape.Paint(700, 300).Save(At("b.png"));
        Succeeds("export", At("m.exr"), "--over", At("b.png"), "--out", At("out"));
        Succeeds("composite", At("m.exr"), "--over", At("out/background.png"), "--out", At("ours.png"));
        Outside(
            "blender",
            "--background",
            "--factory-startup",
            "--python-exit-code",
            "1",
            "--python",
            At("out/blender.py"),
            "--",
            At("b.png"),
            At("theirs.png")
        );
        AtLeast(35, Psnr(ImageFile.Load(At("ours.png")), ImageFile.Load(At("theirs.png"))));

        string nuke = File.ReadAllText(At("out/composite.nk"));
        Assert.Contains("480 300 0 0 480 300", nuke);
        Assert.Equal(
            4,
            Regex.Matches(nuke, @"\]\]/(.+)""").Count(read => File.Exists(At($"out/{read.Groups[1].Value}")))
        );
    }
}
