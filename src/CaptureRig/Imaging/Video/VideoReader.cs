using CaptureRig.Files;

namespace CaptureRig.Imaging.Video;

/// <summary>Has ffmpeg decode a film, and takes its planes as they are: its own conversion to RGB rounds to 8 bits.</summary>
internal static class VideoReader
{
    /// <summary>Each frame is the caller's to dispose. A film that breaks off throws after its last whole frame.</summary>
    /// <param name="video">The film.</param>
    /// <param name="every">Only every so many frames are handed over, starting with the first.</param>
    /// <param name="cancel">Stops it.</param>
    public static IEnumerable<VideoPicture> Frames(VideoInfo video, int every, CancellationToken cancel)
    {
        string[] thinning = every > 1 ? ["-vf", $"framestep={every}"] : [];
        // The newer -fps_mode is not in the ffmpeg of older systems.
        string[] output =
        [
            "-map",
            $"0:{video.Stream}",
            .. thinning,
            "-vsync",
            "passthrough",
            "-f",
            "rawvideo",
            "-pix_fmt",
            video.Planes.Name,
            "pipe:1",
        ];
        using var ffmpeg = new PipedProgram(
            [VideoInfo.Program, "-v", "error", "-nostdin", "-noautorotate", .. VideoInfo.Input(video.Path), .. output],
            VideoInfo.HowToInstall
        );
        int count = 0;
        for (; VideoPicture.Read(video, ffmpeg.Output) is { } picture; count++)
        {
            cancel.ThrowIfCancellationRequested();
            yield return picture;
        }
        ProgramResult result = ffmpeg.Finish();
        cancel.ThrowIfCancellationRequested();
        // ffmpeg ends with 0 after a cut-off file, and only complains.
        bool isShort = result.Output.Length > 0 && (long)count * every < video.Frames;
        if (count == 0)
            throw VideoInfo.Unreadable(video.Path);
        if (result.ExitCode != 0 || isShort)
            throw new BrokenVideoException(
                $"{video.Path} breaks off after about {count * every} of its {video.Frames} frames. Copy it again."
            );
    }
}

/// <summary>A film has ended early, and the frames before that were good.</summary>
internal sealed class BrokenVideoException(string message) : Exception(message);
