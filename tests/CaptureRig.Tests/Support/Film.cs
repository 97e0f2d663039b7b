using CaptureRig.Files;

namespace CaptureRig.Tests.Support;

internal static class Film
{
    /// <summary>Has ffmpeg make a video that holds each photograph of a folder for six frames.</summary>
    public static string Of(string photographs, string file, string filters, string encoding)
    {
        using var frames = new ScratchFolder();
        foreach (var (i, photo) in Directory.GetFiles(photographs).Order().Index())
            File.Copy(photo, frames[$"{i}.jpg"]);
        string held = $"crop=trunc(iw/2)*2:trunc(ih/2)*2:0:0,fps=30,{filters}";
        Outside([
            "ffmpeg",
            "-v",
            "error",
            "-framerate",
            "5",
            "-i",
            frames["%d.jpg"],
            "-vf",
            held,
            .. encoding.Split(' '),
            file,
        ]);
        return file;
    }
}
