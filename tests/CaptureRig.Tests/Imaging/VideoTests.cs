using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;
using CaptureRig.Imaging.Video;
using OpenCvSharp;

namespace CaptureRig.Tests.Imaging;

[Trait(Uses, "ffmpeg")]
public class VideoTests : Bench
{
    private static readonly Image Sample = Image.FromColours(96, 64, (x, y) =>
        new(x < 48 ? 0.7f : 0.1f, y < 32 ? 0.5f : 0.05f, 0.3f)
    );

    [Theory]
    [InlineData("yuv420p", "bt709", "tv", "-c:v libx264 -crf 4")]
    [InlineData("yuv422p", "smpte170m", "pc", "-c:v libx264 -crf 4")]
    [InlineData("yuv420p10le", "bt2020nc", "tv", "-c:v libx265 -crf 4")]
    [InlineData("yuv420p", "bt709", "tv", "-c:v libaom-av1 -crf 4 -cpu-used 8")]
    [InlineData("yuv444p10le", "bt709", "tv", "-c:v prores_ks")]
    public void Matrix_range_and_depth_follow_the_tags(string format, string matrix, string range, string encoding)
    {
        using Photograph frame = FirstFrame(Encode(format, Film.Ordinary, matrix, range, encoding));
        Near(Sample.Colour(10, 10), frame.LightAt(new(10, 10), frame.Nominal), 0.015f);
        Near(Sample.Colour(80, 50), frame.LightAt(new(80, 50), frame.Nominal), 0.015f);
    }

    [Theory]
    [InlineData(Film.Hlg)]
    [InlineData(Film.Pq)]
    public void Hdr_keeps_the_proportions_of_light(string transfer)
    {
        string file = Encode("yuv420p10le", transfer, "bt2020nc", "tv", "-c:v libx265 -crf 4");
        using Photograph frame = FirstFrame(file);
        Vector3 bright = frame.LightAt(new(10, 10), frame.Nominal);
        float scale = Sample.Colour(10, 10).Y / bright.Y;
        Near(Sample.Colour(10, 10), bright * scale, 0.04f);
        Near(Sample.Colour(80, 50), frame.LightAt(new(80, 50), frame.Nominal) * scale, 0.04f);
    }

    [Fact]
    public void A_turned_film_comes_out_as_ffmpeg_shows_it_and_a_cover_picture_is_not_the_film()
    {
        string plain = Encode("yuv420p", Film.Ordinary, "bt709", "tv", "-c:v libx264 -crf 4");
        Image.FromColours(640, 480, (_, _) => default).Save(At("cover.jpg"));
        Outside([
            "ffmpeg",
            "-v",
            "error",
            "-i",
            At("cover.jpg"),
            "-i",
            plain,
            .. "-map 0 -map 1 -c copy -disposition:0 attached_pic".Split(' '),
            At("turned.mp4"),
        ]);
        // No option for a quarter turn is in every release, so the track's matrix is changed.
        byte[] file = File.ReadAllBytes(At("turned.mp4"));
        int matrix = file.AsSpan().IndexOf("tkhd"u8) + 44;
        new byte[] { 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 255, 255, 0, 0, 0, 0, 0, 0 }.CopyTo(file, matrix);
        File.WriteAllBytes(At("turned.mp4"), file);
        Outside("ffmpeg", "-v", "error", "-i", At("turned.mp4"), "-map", "0:V", "-frames:v", "1", At("shown.png"));
        Image shown = ImageFile.LoadPainted(At("shown.png"));
        using Photograph frame = FirstFrame(At("turned.mp4"));
        Assert.Equal((64, 96, 64, 96), (shown.Width, shown.Height, frame.Width, frame.Height));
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

    private string Encode(string format, string transfer, string matrix, string range, string encoding)
    {
        Film.SaveCoded(Sample, transfer, At("source/0.png"));
        string file = At(encoding.Contains("prores") ? "film.mov" : "film.mp4");
        return Film.Of(
            At("source"),
            file,
            Film.Planes(format, transfer, matrix, range),
            $"{encoding} {Film.Tags(transfer, matrix, range)}"
        );
    }
}
