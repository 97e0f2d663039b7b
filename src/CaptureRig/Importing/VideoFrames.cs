using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Registration;
using OpenCvSharp;

namespace CaptureRig.Importing;

/// <summary>
/// Turns a video of the sequence into one photograph for each time that a pattern was held: the mean of its clean
/// frames.
/// </summary>
internal static class VideoFrames
{
    /// <summary>Frames kept of one pattern. A longer hold is thinned evenly.</summary>
    private const int MostKept = 24;

    /// <summary>
    /// Judged by content: FFmpeg would also open playlists, which can name other files and addresses.
    /// </summary>
    public static bool IsVideo(string path)
    {
        if (new FileInfo(path) is { Exists: true, Length: < 200 })
            return false;
        using var file = InputFile.Open(path, long.MaxValue);
        Span<byte> start = stackalloc byte[200];
        file.ReadExactly(start);
        return start[4..].StartsWith("ftyp"u8)
            || start[4..].StartsWith("moov"u8)
            || start[4..].StartsWith("wide"u8)
            || start[8..].StartsWith("AVI "u8)
            || start is [0x1A, 0x45, 0xDF, 0xA3, ..]
            || (start[0] == 0x47 && start[188] == 0x47)
            || (start[4] == 0x47 && start[196] == 0x47);
    }

    public static VideoCapture Open(string path)
    {
        VideoCapture? video = IsVideo(path) ? new(Path.GetFullPath(path), VideoCaptureAPIs.FFMPEG) : null;
        if (video?.IsOpened() == true)
            return video;
        video?.Dispose();
        throw new CaptureRigException(
            $"{path} is not a video that can be read, or is cut off. "
                + "Use a whole MP4, MOV, AVI or MKV file, or a folder of photographs."
        );
    }

    public static List<string> Extract(
        string path,
        FrameReader reader,
        string folder,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        using VideoCapture video = Open(path);
        Limits.CheckSize(path, video.FrameWidth, video.FrameHeight);
        List<string> written = [];
        List<VideoFrame> run = [];
        int seen = 0;
        int every = 1;
        int start = 0;
        void Flush()
        {
            if (run.Count > 0 && written.Count < 5 * Limits.Frames)
            {
                written.Add(Path.Combine(folder, $"from video frame {start + 1}.png"));
                AtomicFile.Write(written[^1], FrameAverage.Encode(Clean(run)));
            }
            run.ForEach(frame => frame.Dispose());
            run.Clear();
            seen = 0;
            every = 1;
        }

        for (int index = 0; ; index++)
        {
            cancel.ThrowIfCancellationRequested();
            var codes = new Mat();
            if (!video.Read(codes) || codes.Empty())
                break;
            progress?.Report(new("Reading the video", index + 1, Math.Max(index + 1, video.FrameCount)));
            var photo = new Photograph(codes, path);
            if (reader.Read(photo) is not { Reading: { Tag: { } tag, IsMixed: false } } sight)
            {
                photo.Dispose();
                continue;
            }
            if (run.Count > 0 && run[0].Sight.Reading.Tag != tag)
                Flush();
            start = run.Count == 0 ? index : start;
            if (seen++ % every == 0)
                run.Add(VideoFrame.Of(photo, sight, reader));
            else
                photo.Dispose();
            if (run.Count < MostKept)
                continue;
            every *= 2;
            for (int i = MostKept - 1; i > 0; i -= 2)
            {
                run[i].Dispose();
                run.RemoveAt(i);
            }
        }
        Flush();
        return written.Count > 0
            ? written
            : throw new CaptureRigException(
                $"{path}: the markers and tag were not found in any of its frames. {MarkerFinder.WayOut}"
            );
    }

    /// <summary>
    /// Leaves out the ends of a hold, where the panel or the codec still carries some of the neighbouring pattern.
    /// </summary>
    private static List<VideoFrame> Clean(List<VideoFrame> run)
    {
        List<VideoFrame> inner = run.Count >= 3 ? run[1..^1] : run;
        float purest = inner.Min(f => f.Sight.Reading.Blend);
        inner = [.. inner.Where(f => f.Sight.Reading.Blend <= purest + 0.02f)];
        VideoFrame typical = inner.MinBy(a =>
            inner.Sum(b => a.Change(b) + Math.Abs(a.Sight.White.Mean() / b.Sight.White.Mean() - 1))
        )!;
        float noise = inner.Where(f => f != typical).Select(typical.Change).Quantile(0.25);
        return
        [
            .. inner.Where(f =>
                f == typical
                || (
                    f.InLineWith(typical)
                    && typical.Change(f) <= Math.Min(2 * noise + 0.001f, 0.02f)
                    && Math.Abs(f.Sight.White.Mean() / typical.Sight.White.Mean() - 1) < 0.1f
                )
            ),
        ];
    }
}
