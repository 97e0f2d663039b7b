using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Registration;
using OpenCvSharp;

namespace CaptureRig.Importing;

/// <summary>
/// Turns a video of the sequence into one photograph for each time that a pattern was held: the mean of its clean
/// frames.
/// </summary>
internal static class VideoFrames
{
    /// <summary>Enough to reach the second packet of a transport stream.</summary>
    private const int HeaderBytes = 200;

    /// <summary>
    /// Judged by content: FFmpeg would also open playlists, which can name other files and addresses.
    /// </summary>
    public static bool IsVideo(string path)
    {
        if (new FileInfo(path) is { Exists: true, Length: < HeaderBytes })
            return false;
        using var file = InputFile.Open(path, long.MaxValue);
        Span<byte> start = stackalloc byte[HeaderBytes];
        file.ReadExactly(start);
        const byte Sync = 0x47;
        Span<byte> box = start[4..];
        bool isMp4 = box.StartsWith("ftyp"u8) || box.StartsWith("moov"u8) || box.StartsWith("wide"u8);
        bool isAvi = start[8..].StartsWith("AVI "u8);
        bool isMatroska = start is [0x1A, 0x45, 0xDF, 0xA3, ..];
        bool isTransportStream = start[0] == Sync && start[188] == Sync;
        bool isAvchd = start[4] == Sync && start[196] == Sync;
        return isMp4 || isAvi || isMatroska || isTransportStream || isAvchd;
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

    /// <summary>Writes the photographs into a folder, and lists them.</summary>
    public static List<string> Extract(
        string path,
        FrameReader reader,
        string folder,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        List<string> written = [];
        foreach (Hold hold in Holds(Frames(path, progress, cancel), reader).Take(Card.MostFiles))
        {
            string file = Path.Combine(folder, $"from video frame {hold.Start + 1}.png");
            using (hold)
                AtomicFile.Write(file, FrameAverage.Encode(hold.CleanFrames()));
            written.Add(file);
        }
        return written.Count > 0
            ? written
            : throw new CaptureRigException(
                $"{path}: the markers and tag were not found in any of its frames. {MarkerFinder.WayOut}"
            );
    }

    private static IEnumerable<Photograph> Frames(
        string path,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        using VideoCapture video = Open(path);
        Limits.CheckSize(path, video.FrameWidth, video.FrameHeight);
        for (int done = 1; ; done++)
        {
            cancel.ThrowIfCancellationRequested();
            var codes = new Mat();
            if (!video.Read(codes) || codes.Empty())
                yield break;
            progress?.Report(new("Reading the video", done, Math.Max(done, video.FrameCount)));
            yield return new(codes, path);
        }
    }

    private static IEnumerable<Hold> Holds(IEnumerable<Photograph> frames, FrameReader reader)
    {
        Hold? hold = null;
        foreach (var (index, photo) in frames.Index())
        {
            if (reader.Read(photo) is not { Reading: { Tag: { } tag, IsMixed: false } } sight)
            {
                photo.Dispose();
                continue;
            }
            if (hold is not null && hold.Tag != tag)
            {
                yield return hold;
                hold = null;
            }
            hold ??= new(tag, index);
            hold.Add(photo, sight, reader);
        }
        if (hold is not null)
            yield return hold;
    }
}
