using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;
using CaptureRig.Files;

namespace CaptureRig.Imaging.Video;

/// <summary>Has ffmpeg decode a film, and takes its planes as they are: its own conversion to RGB rounds to 8 bits.</summary>
internal static partial class VideoReader
{
    /// <summary>Prints each frame's time in microseconds among the errors, before the frame is handed over.</summary>
    private const string PrintTimes =
        @"settb=AVTB,metadata=mode=add:key=timed:value=1,metadata=mode=print:key=timed:direct=1:file='pipe\:2'";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    /// <summary>Each frame is the caller's to dispose. A film that breaks off throws after its last whole frame.</summary>
    /// <param name="video">The film.</param>
    /// <param name="every">Only every so many frames are handed over, starting with the first.</param>
    /// <param name="cancel">Stops it.</param>
    public static IEnumerable<(VideoPicture Picture, double Seconds)> Frames(
        VideoInfo video,
        int every,
        CancellationToken cancel
    )
    {
        var times = new BlockingCollection<double?>();
        bool TakeTime(string line)
        {
            if (Time().Match(line) is not { Success: true } found)
                return line == "timed=1";
            bool isKnown = long.TryParse(found.Groups[1].Value, CultureInfo.InvariantCulture, out long micro);
            times.Add(isKnown ? micro / 1e6 : null, CancellationToken.None);
            return true;
        }

        using var ffmpeg = new PipedProgram(Command(video, every), Ffmpeg.HowToInstall, takes: TakeTime);
        ffmpeg.WidenOutput();
        int count = 0;
        for (; VideoPicture.Read(video, ffmpeg.Output) is { } picture; count++)
        {
            if (!times.TryTake(out double? seconds, (int)Patience.TotalMilliseconds, cancel))
                throw new CaptureRigException(
                    $"ffmpeg gave no times for the frames of {video.Path}. Install another build of it."
                );
            yield return (picture, seconds ?? count * every / video.FramesPerSecond);
        }
        ProgramResult result = ffmpeg.Finish();
        cancel.ThrowIfCancellationRequested();
        if (count == 0)
            throw Ffmpeg.Failure(Ffmpeg.Program, video.Path, result);
        // ffmpeg ends with 0 after a cut-off file, and only complains.
        bool isShort = result.Output.Length > 0 && (long)count * every < video.Frames;
        if (result.ExitCode != 0 || isShort)
            throw new BrokenVideoException(
                $"{video.Path} breaks off after about {count * every} of its {video.Frames} frames, "
                    + $"where ffmpeg said: \"{result.LastWords}\". If it plays to its end on the camera, copy it again."
            );
    }

    private static string[] Command(VideoInfo video, int every)
    {
        string?[] filters =
        [
            video.IsInterlaced is false
                ? null
                : $"bwdif=mode=send_frame:deint={(video.IsInterlaced is true ? "all" : "interlaced")}",
            every > 1 ? $"framestep={every}" : null,
            video.Crop is var (left, top) ? $"crop={video.Width}:{video.Height}:{left}:{top}:exact=1" : null,
            PrintTimes,
        ];
        string[] decoding = video.Decoder is null ? [] : ["-c:v", video.Decoder];
        string[] input = ["-noautorotate", .. Ffmpeg.Uncropped, .. decoding, .. Ffmpeg.Input(video.Path)];
        string[] chosen = ["-map", $"0:{video.Stream}", "-vf", string.Join(',', filters.OfType<string>())];
        // In the coarse time base of a frame rate, uneven frames would collide.
        string[] timing = [.. Ffmpeg.EveryFrame, "-enc_time_base", "1/1000000"];
        return
        [
            .. Ffmpeg.Command,
            .. input,
            .. chosen,
            .. timing,
            "-f",
            "rawvideo",
            "-pix_fmt",
            video.Planes.Name,
            "pipe:1",
        ];
    }

    [GeneratedRegex(@"frame:[0-9]+ +pts:(\S+)")]
    private static partial Regex Time();
}

/// <summary>A film has ended early, and the frames before that were good.</summary>
internal sealed class BrokenVideoException(string message) : Exception(message);
