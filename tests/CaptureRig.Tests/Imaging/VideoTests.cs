using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;
using OpenCvSharp;

namespace CaptureRig.Tests.Imaging;

public class VideoTests : Bench
{
    private const string FromSrgb = "format=gbrp16le,zscale=tin=iec61966-2-1:pin=bt709:min=gbr:rin=full";

    private static readonly Image Sample = Image.FromColours(96, 64, (x, y) =>
        new(x < 48 ? 0.7f : 0.1f, y < 32 ? 0.5f : 0.05f, 0.3f)
    );

    [Theory]
    [InlineData("m=bt709:r=limited,format=yuv420p", "-c:v libx264 -crf 4")]
    [InlineData("m=smpte170m:r=full,format=yuv422p", "-c:v libx264 -crf 4")]
    [InlineData("m=bt2020nc:r=limited,format=yuv420p10le", "-c:v libx265 -crf 4")]
    [InlineData("m=bt709:r=limited,format=yuv420p", "-c:v libaom-av1 -crf 4 -cpu-used 8")]
    [InlineData("m=bt709:r=limited,format=yuv444p10le", "-c:v prores_ks")]
    public void Matrix_range_and_depth_follow_the_tags(string conversion, string encoding)
    {
        using Photograph frame = FirstFrame(Encode(conversion, encoding));
        Near(Sample.Colour(10, 10), frame.LightAt(new(10, 10), frame.Nominal), 0.015f);
        Near(Sample.Colour(80, 50), frame.LightAt(new(80, 50), frame.Nominal), 0.015f);
    }

    [Theory]
    [InlineData("arib-std-b67")]
    [InlineData("smpte2084")]
    public void Hdr_keeps_the_proportions_of_light(string transfer)
    {
        string file = Encode(
            $"t={transfer}:p=bt2020:m=bt2020nc:r=limited:npl=203,format=yuv420p10le",
            "-c:v libx265 -crf 4"
        );
        using Photograph frame = FirstFrame(file);
        Vector3 bright = frame.LightAt(new(10, 10), frame.Nominal);
        float scale = Sample.Colour(10, 10).Y / bright.Y;
        Near(Sample.Colour(10, 10), bright * scale, 0.04f);
        Near(Sample.Colour(80, 50), frame.LightAt(new(80, 50), frame.Nominal) * scale, 0.04f);
    }

    [Fact]
    public void A_turned_film_comes_out_as_ffmpeg_shows_it_and_a_cover_picture_is_not_the_film()
    {
        string plain = Encode("m=bt709:r=limited,format=yuv420p", "-c:v libx264 -crf 4");
        Image.FromColours(640, 480, (_, _) => default).Save(At("cover.jpg"));
        Outside([
            "ffmpeg",
            "-v",
            "error",
            "-i",
            At("cover.jpg"),
            "-i",
            plain,
            .. "-map 0 -map 1 -c copy -disposition:0 attached_pic -metadata:s:1 rotate=90".Split(' '),
            At("turned.mp4"),
        ]);
        Outside("ffmpeg", "-v", "error", "-i", At("turned.mp4"), "-map", "0:V", "-frames:v", "1", At("shown.png"));
        Image shown = ImageFile.LoadPainted(At("shown.png"));
        using Photograph frame = FirstFrame(At("turned.mp4"));
        Assert.Equal((shown.Width, shown.Height), (frame.Width, frame.Height));
        Near(shown.Colour(10, 10), Srgb.EncodeClipped(frame.LightAt(new(10, 10), frame.Nominal)), 0.03f);
    }

    private static Photograph FirstFrame(string file)
    {
        VideoInfo video = VideoInfo.Probe(file);
        using VideoPicture picture = VideoReader.Frames(video, every: 1, default).First().Picture;
        Mat codes = VideoPicture.Codes([picture]);
        if (video.Space.IsHdr)
            StandardRange.Recode(codes, video.Space, StandardRange.UsualPeak);
        return new(codes, file);
    }

    private string Encode(string conversion, string encoding)
    {
        Sample.Save(At("source.png"), 16);
        string file = At(encoding.Contains("prores") ? "film.mov" : "film.mp4");
        string Tag(string key, string otherwise) =>
            conversion
                .Split(',')[0]
                .Split(':')
                .FirstOrDefault(part => part.StartsWith($"{key}=", StringComparison.Ordinal))
                ?[2..]
            ?? otherwise;
        string tags =
            $"-colorspace {Tag("m", "")} -color_range {(Tag("r", "") == "full" ? "pc" : "tv")} -color_trc {Tag("t", "bt709")} -color_primaries {Tag("p", "bt709")}";
        string unchanged = conversion.StartsWith("t=", StringComparison.Ordinal) ? "" : ":t=iec61966-2-1:p=bt709";
        Outside([
            "ffmpeg",
            "-v",
            "error",
            "-loop",
            "1",
            "-i",
            At("source.png"),
            "-frames:v",
            "3",
            "-vf",
            $"{FromSrgb}{unchanged}:{conversion}",
            .. $"{encoding} {tags}".Split(' '),
            file,
        ]);
        return file;
    }
}
