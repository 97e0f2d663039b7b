using System.Globalization;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;

namespace CaptureRig.Tests.Imaging;

/// <summary>A film comes out as it went in, as ffprobe sees both.</summary>
[Trait(Uses, "ffmpeg")]
public class FilmTests : Bench
{
    /// <summary>A red square that crosses a green screen.</summary>
    private const string Square =
        "color=0x20c040:s=96x64:r=50[screen];color=0xc02020:s=24x24:r=50[square];[screen][square]overlay=x=4+t*200:y=20";

    private string Make(string name, string graph, string options)
    {
        Outside(["ffmpeg", "-v", "error", "-f", "lavfi", "-i", graph, .. options.Split(' '), At(name)]);
        return At(name);
    }

    private static string[] Probe(string file, string entries, string streams = "v") =>
        Outside(
                "ffprobe",
                "-v",
                "error",
                "-select_streams",
                streams,
                "-show_entries",
                entries,
                "-of",
                "default=nw=1:nk=1",
                file
            )
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private static double[] Times(string file) =>
        [
            .. Probe(file, "packet=pts_time")
                .Select(time => Math.Round(double.Parse(time, CultureInfo.InvariantCulture), 3))
                .Order(),
        ];

    private static List<Image> FramesOf(string clip) =>
        [.. Clip.Open(clip, Assert.Fail).Frames(default).Select(frame => frame.Load(Assert.Fail))];

    private string Pull(string film, string name)
    {
        Succeeds("pull", film, "--method", "vlahos", "--out", At(name));
        return At(name);
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void Uneven_times_and_wide_pixels_last_through_a_folder_of_frames()
    {
        NeedsLinux("ffmpeg");
        string film = Make(
            "in.mp4",
            $"{Square},select='lt(n,3)+not(mod(n,5))',setsar=4/3",
            $"-t 0.3 {string.Join(' ', Ffmpeg.EveryFrame)}"
        );
        Assert.Equal([0, 0.02, 0.04, 0.1, 0.2], Times(film));
        Succeeds("composite", Pull(film, "frames"), "--over", "white", "--out", At("out.mp4"));
        Assert.All([Pull(film, "out.mov"), At("out.mp4")], result =>
        {
            Assert.Equal(Times(film), Times(result));
            Assert.Equal(["96", "4:3"], Probe(result, "stream=width,sample_aspect_ratio"));
        });
    }

    [Fact]
    public void A_still_layer_is_not_squeezed_on_wide_pixels_and_the_rest_is_untouched()
    {
        string film = Make("in.mov", "testsrc2=s=64x64,setsar=2", "-frames:v 2 -c:v png");
        Image
            .FromRgba(64, 64, (x, y) => x is >= 16 and < 48 && y is >= 16 and < 48 ? Vector4.One : default)
            .Save(At("box.png"));
        Succeeds("composite", At("box.png"), "--over", film, "--out", At("out"));
        var (before, after) = (FramesOf(film)[0], FramesOf(At("out"))[0]);
        Assert.Equal(
            Enumerable.Range(24, 16),
            Enumerable.Range(0, 64).Where(x => Vector3.Distance(before.Colour(x, 40), after.Colour(x, 40)) > 0.01f)
        );
    }

    [Theory]
    [InlineData("out.mov")]
    [InlineData("out.mp4")]
    [InlineData("out.webm")]
    [InlineData("frames")]
    [Trait(Speed, Slow)]
    public void Sound_stays_in_step(string name)
    {
        NeedsLinux("ffmpeg");
        // The picture starts a fifth of a second after the sound, whose beep comes with the sixth frame.
        string graph = $"{Square},setpts=PTS+0.2/TB[out0];aevalsrc='sin(4000*t)*gte(t,0.3)':s=48000[out1]";
        string film = Make("in.mkv", graph, $"-t 0.44 -c:a pcm_s16le {string.Join(' ', Ffmpeg.EveryFrame)}");
        string result = Pull(film, name);
        if (name == "frames")
            Succeeds("composite", result, "--over", "white", "--out", result = At("last.mp4"));
        string heard = Outside("ffmpeg", "-i", result, "-af", "silencedetect=n=0.1:d=0.02", "-f", "null", "-");
        string beep = System.Text.RegularExpressions.Regex.Match(heard, "silence_end: ([0-9.]+)").Groups[1].Value;
        Assert.Equal(0.1, double.Parse(beep, CultureInfo.InvariantCulture) - Times(result)[0], 0.015);
    }

    [Fact]
    public void WebM_keeps_its_alpha_both_ways()
    {
        Image frame = FramesOf(Pull(Make("in.mp4", Square, "-frames:v 2"), "out.webm"))[0];
        Near(new Vector2(0, 1), new(frame.Premultiplied(80, 5).W, frame.Premultiplied(16, 32).W), 0.02f);
    }

    [Fact]
    public void Interlaced_footage_is_not_left_combed()
    {
        string film = Make(
            "in.mts",
            $"{Square},interlace=lowpass=0",
            "-frames:v 5 -c:v libx264 -crf 8 -flags +ildct+ilme -f mpegts"
        );
        Image frame = FramesOf(film)[2];
        float Comb(int x) => Math.Abs(frame.Colour(x, 30).X - frame.Colour(x, 31).X);
        AtMost(0.15, Enumerable.Range(0, 96).Max(Comb));
    }

    [Theory]
    [InlineData("gif")]
    [InlineData("webp")]
    [InlineData("png")]
    [Trait(Speed, Slow)]
    public void An_animated_picture_is_a_clip_with_its_own_delays(string kind)
    {
        string[] Frame(string delay, string box) =>
            ["-delay", delay, "(", "-size", "48x32", "xc:lime", "-fill", "red", "-draw", $"rectangle {box}", ")"];
        Outside([
            "convert",
            .. Frame("10", "8,8 20,20"),
            .. Frame("50", "16,8 28,20"),
            .. Frame("20", "24,8 36,20"),
            At("in.gif"),
        ]);
        if (kind == "webp")
            NetVips.Image.Gifload(At("in.gif"), n: -1).Webpsave(At("in.webp"), lossless: true);
        if (kind == "png")
            Outside([
                "ffmpeg",
                "-v",
                "error",
                "-i",
                At("in.gif"),
                .. Ffmpeg.EveryFrame,
                "-enc_time_base",
                "1/100",
                "-f",
                "apng",
                At("in.png"),
            ]);
        Assert.Equal([0, 0.1, 0.6], Times(Pull(At($"in.{kind}"), "out.mov")));
        AtLeast(0.9, FramesOf(At("out.mov"))[2].Premultiplied(33, 14).W);
        Assert.Contains("a clip gives many frames", Fails("pull", At($"in.{kind}"), "--out", At("one.png")));
        List<string> warnings = [];
        ImageFile.Load(At($"in.{kind}"), warnings.Add);
        Assert.Contains("only its first frame", Assert.Single(warnings));
    }

    [Fact]
    public void A_background_at_another_rate_is_matched_by_time()
    {
        string layer = Make("layer.mov", "color=black@0:s=16x16:r=20,format=rgba", "-frames:v 8 -c:v png");
        string clock = Make("clock.mov", "color=s=16x16:r=50,format=rgb24,geq=r=10*N:g=0:b=0", "-frames:v 15 -c:v png");
        Assert.Contains(
            "ends after 6 of its frames",
            Succeeds("composite", layer, "--over", clock, "--out", At("out")).Errors
        );
        Assert.Equal(
            [0, 2, 5, 7, 10, 12],
            FramesOf(At("out")).Select(frame => (int)Math.Round(25.5 * Srgb.Encode(frame.Colour(0).X)))
        );
    }

    [Fact]
    public void A_film_that_its_container_crops_is_read_in_step()
    {
        byte[] mov = File.ReadAllBytes(Make("whole.mov", Square, "-frames:v 3 -c:v libx264 -crf 4 -vf setsar=1"));
        // Its box for the pixel's shape becomes a clean aperture of 80x48, and the boxes around that grow.
        int[] aperture = [80, 1, 48, 1, 0, 1, 0, 1];
        int at = mov.AsSpan().LastIndexOf("pasp"u8) - 4;
        byte[] box = [0, 0, 0, 40, .. "clap"u8, .. aperture.SelectMany(number => new byte[] { 0, 0, 0, (byte)number })];
        foreach (string parent in "moov trak mdia minf stbl stsd avc1".Split(' '))
        {
            Span<byte> size = mov.AsSpan(mov.AsSpan().LastIndexOf(System.Text.Encoding.ASCII.GetBytes(parent)) - 4);
            System.Buffers.Binary.BinaryPrimitives.WriteInt32BigEndian(
                size,
                System.Buffers.Binary.BinaryPrimitives.ReadInt32BigEndian(size) + box.Length
            );
        }
        File.WriteAllBytes(At("cropped.mov"), [.. mov[..at], .. box, .. mov[at..]]);
        Outside("ffmpeg", "-v", "error", "-i", At("cropped.mov"), At("shown%d.png"));
        AtLeast(30, Psnr(ImageFile.Load(At("shown3.png")).Blur(3), FramesOf(At("cropped.mov"))[2].Blur(3)));
    }

    [Theory]
    [InlineData("-h*) echo 'ffmpeg version 4.2.7' >&2; exit", "version 4.2, which is too old")]
    [InlineData("-encoders) echo ' V..... mpeg4 MPEG-4'; exit", "needs the encoder libx264")]
    [InlineData(
        "*rawvideo*) echo 'Unrecognized option' >&2; exit 8",
        "ffmpeg could not read.*Unrecognized option.*another build"
    )]
    [InlineData("*) echo 'libavcodec.so: cannot open' >&2; exit 127", "does not run.*libavcodec.so")]
    [Trait(Speed, Slow)]
    public void A_program_that_will_not_do_is_named_before_any_work(string behaviour, string message)
    {
        string film = Make("in.mp4", Square, "-frames:v 2");
        string real = Outside("sh", "-c", "command -v ffmpeg").Trim();
        Outside(
            "install",
            "-D",
            "-m",
            "755",
            Write("script", $"#!/bin/sh\ncase \"$*\" in {behaviour};; esac\nexec '{real}' \"$@\"\n"),
            At("bin/ffmpeg")
        );
        string path = $"PATH={At("bin")}:{Environment.GetEnvironmentVariable("PATH")}";
        ProgramResult result = ExternalProgram.Run(
            ["env", path, .. Tool, "pull", film, "--out", At("out.mp4")],
            TimeSpan.FromMinutes(2),
            ""
        );
        Assert.Equal(1, result.ExitCode);
        Assert.Matches(message, result.Output);
        Assert.False(Path.Exists(At("out.mp4.frames")));
    }
}
