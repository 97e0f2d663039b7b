using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;

namespace CaptureRig.Tests.Delivery;

[Trait(Uses, "ffmpeg")]
public class ClipTests : Bench
{
    [Fact]
    [Trait(Speed, Slow)]
    public void A_still_glass_refracts_a_film_at_its_rate_and_a_broken_film_keeps_its_frames()
    {
        Outside(
            "ffmpeg",
            "-v",
            "error",
            "-f",
            "lavfi",
            "-i",
            "testsrc2=s=240x140:r=30000/1001,gblur=sigma=2",
            "-frames:v",
            "12",
            "-qp",
            "0",
            "-g",
            "1",
            "-movflags",
            "+faststart",
            At("film.mp4")
        );
        Succeeds("composite", Stored("matte.exr"), "--over", At("film.mp4"), "--out", At("100% out.mp4"));
        VideoInfo written = VideoInfo.Probe(At("100% out.mp4"));
        Assert.Equal(("30000/1001", 12), (written.Rate, written.Frames));
        Image expected = CaptureRig.Compositing.Compositor.Over(
            CaptureRig.Mattes.Matte.Load(Stored("matte.exr")),
            FrameOf(At("film.mp4"), 7)
        );
        double Likeness(int frame) => Psnr(expected, FrameOf(At("100% out.mp4"), frame));
        AtLeast(Math.Max(30, Math.Max(Likeness(6), Likeness(8))), Likeness(7));

        byte[] whole = File.ReadAllBytes(At("film.mp4"));
        File.WriteAllBytes(At("cut.mp4"), whole[..(whole.Length / 2)]);
        Assert.Matches(
            "cut.mp4 breaks off.*finished frames are kept",
            Fails("composite", Stored("matte.exr"), "--over", At("cut.mp4"), "--out", At("frames"))
        );
        AtLeast(
            45,
            Psnr(
                CaptureRig.Compositing.Compositor.Over(
                    CaptureRig.Mattes.Matte.Load(Stored("matte.exr")),
                    FrameOf(At("film.mp4"), 2)
                ),
                ImageFile.Load(At("frames/cut.0003.png"))
            )
        );
    }

    [Fact]
    public void ProRes_keeps_alpha_and_is_read_back_as_a_layer()
    {
        NeedsLinux("ffmpeg");
        Vector4 Veil(int frame) => new Vector4(0.6f, 0.3f, 0.1f, 1) * (frame + 1) / 4;
        for (int frame = 0; frame < 3; frame++)
            Image.FromRgba(64, 48, (_, _) => Veil(frame)).Save(At($"veil/{frame}.png"), 16);
        Succeeds("composite", At("veil"), "--over", "none", "--fps", "12", "--out", At("veil.mov"));
        Near(Veil(1), FrameOf(At("veil.mov"), 1).Premultiplied(20, 20), 0.01f);
        Landscape.Paint(64, 48).Save(At("back.png"));
        Succeeds("composite", At("veil.mov"), "--over", At("back.png"), "--out", At("out"));
        Near(
            Veil(2).AsVector3() + ImageFile.Load(At("back.png")).Colour(20, 20) / 4,
            ImageFile.Load(At("out/veil.0003.png")).Colour(20, 20),
            0.015f
        );
        Assert.Contains(
            "will not be replaced",
            Fails("composite", At("veil"), "--over", "none", "--out", At("veil.mov"))
        );
    }

    private static Image FrameOf(string video, int index) =>
        Clip.Open(video, Assert.Fail)
            .Frames(default)
            .Where(frame => frame.Index == index)
            .Select(frame => frame.Load(Assert.Fail))
            .First();
}
