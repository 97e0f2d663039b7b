using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;
using CaptureRig.Imaging.Video;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using OpenCvSharp;

namespace CaptureRig.Importing;

/// <summary>
/// Turns a video of the sequence into one photograph for each time that a pattern was held: the mean of its clean
/// frames.
/// </summary>
internal sealed class VideoFrames(
    string path,
    FrameReader reader,
    Action<string> warn,
    IProgress<Progression>? progress,
    CancellationToken cancel
)
{
    /// <summary>
    /// Pixels for each second of film that are looked at: of 4K, five frames. A codec makes neighbouring frames
    /// so alike that more would add time and nothing else.
    /// </summary>
    private const double PixelsPerSecond = 42e6;

    /// <summary>ffmpeg would otherwise stand still while a hold is averaged and written.</summary>
    private const int FramesAhead = 3;

    /// <summary>A hold needs a frame between its two ends.</summary>
    private const int FewestFrames = 3;

    /// <summary>Pixels along the longer side at which markers and tags are read.</summary>
    private const int GlanceSide = 1280;

    /// <summary>Where HDR's white is put, as a share of the top of the scale.</summary>
    private const float WhiteLight = 0.75f;

    /// <summary>Through OpenCV's own decoder, which passes over the colour tags.</summary>
    public static VideoCapture Open(string path)
    {
        VideoInfo.RequireVideo(path);
        var video = new VideoCapture(Path.GetFullPath(path), VideoCaptureAPIs.FFMPEG);
        if (video.IsOpened())
            return video;
        video.Dispose();
        throw new CaptureRigException(
            $"OpenCV could not open the video {path}, and does not say why. If it plays elsewhere, ffmpeg may read it. {Ffmpeg.HowToInstall}"
        );
    }

    /// <summary>Writes the photographs into a folder, and lists them.</summary>
    public List<string> Extract(string folder)
    {
        List<(string File, int Frames)> written = Ffmpeg.IsInstalled
            ? ByTags(VideoInfo.Probe(path), folder)
            : WithoutTags(folder);
        return written.Count > 0
            ? written.ConvertAll(photograph => photograph.File)
            : throw new CaptureRigException(
                $"{path}: the markers and tag were not found in any of its frames. {MarkerFinder.WayOut}"
            );
    }

    private List<(string File, int Frames)> ByTags(VideoInfo video, string folder)
    {
        int every = Math.Max(
            1,
            (int)Math.Round(video.Width * (double)video.Height * video.FramesPerSecond / PixelsPerSecond)
        );
        int shrink = Math.Max(1, Math.Max(video.Width, video.Height) / GlanceSide);
        float peak = video.Space.IsHdr ? WhiteOf(Frames(video, every, shrink), video.Space) / WhiteLight : 1;
        Mat Develop(Hold hold)
        {
            Mat codes = VideoPicture.Codes([.. hold.CleanFrames().Select(frame => frame.Planes!)]);
            if (video.Space != ColourSpace.Standard)
                StandardRange.Recode(codes, video.Space, peak);
            return codes;
        }

        var written = Write(Frames(video, every, shrink), Develop, folder);
        // Patterns that were held briefly need every frame, and a small monitor every pixel.
        bool wasHasty = written.Count == 0 || written.Count(hold => hold.Frames < FewestFrames) > written.Count / 4;
        return wasHasty && every * shrink > 1
            ? Write(Frames(video, 1, written.Count == 0 ? 1 : shrink), Develop, folder)
            : written;
    }

    private List<(string File, int Frames)> WithoutTags(string folder)
    {
        warn(
            $"{path} was read without its colour tags, which spoils HDR, since ffmpeg is not installed. {Ffmpeg.HowToInstall}"
        );
        return Write(UntaggedFrames(), hold => FrameAverage.Of(hold.CleanFrames()), folder);
    }

    private IEnumerable<Sample> Frames(VideoInfo video, int every, int shrink)
    {
        using IEnumerator<VideoPicture> pictures = VideoReader
            .Frames(video, every, cancel)
            .Select(frame => frame.Picture)
            .Prefetched(FramesAhead)
            .GetEnumerator();
        for (int index = 0; HasNext(pictures); index += every)
        {
            progress?.Report(new("Reading the video", index + 1, Math.Max(index + 1, video.Frames)));
            yield return new(index, new(pictures.Current.Glance(shrink), path), pictures.Current);
        }
    }

    /// <summary>What came before a break is good, and the shot then says which frames it lacks.</summary>
    private bool HasNext(IEnumerator<VideoPicture> pictures)
    {
        try
        {
            return pictures.MoveNext();
        }
        catch (BrokenVideoException broken)
        {
            warn(broken.Message);
            return false;
        }
    }

    private IEnumerable<Sample> UntaggedFrames()
    {
        using VideoCapture video = Open(path);
        Limits.CheckSize(path, video.FrameWidth, video.FrameHeight);
        for (int index = 0; ; index++)
        {
            cancel.ThrowIfCancellationRequested();
            var codes = new Mat();
            if (!video.Read(codes) || codes.Empty())
                yield break;
            progress?.Report(new("Reading the video", index + 1, Math.Max(index + 1, video.FrameCount)));
            yield return new(index, new(codes, path), Planes: null);
        }
    }

    private List<(string File, int Frames)> Write(IEnumerable<Sample> frames, Func<Hold, Mat> develop, string folder)
    {
        List<(string, int)> written = [];
        foreach (Hold hold in Holds(frames).Take(Card.MostFiles))
        {
            using (hold)
            {
                using Mat codes = develop(hold);
                var (bytes, extension) = FrameAverage.Encode(codes);
                string file = Path.Combine(folder, $"from video frame {hold.Start + 1}{extension}");
                File.WriteAllBytes(file, bytes);
                written.Add((file, hold.Length));
            }
        }
        return written;
    }

    private IEnumerable<Hold> Holds(IEnumerable<Sample> frames)
    {
        Hold? hold = null;
        foreach (var (index, photo, planes) in frames)
        {
            if (reader.Read(photo) is not { Reading: { Tag: { } tag, IsMixed: false } } sight)
            {
                photo.Dispose();
                planes?.Dispose();
                continue;
            }
            if (hold is not null && hold.Tag != tag)
            {
                yield return hold;
                hold = null;
            }
            hold ??= new(tag, index);
            hold.Add(VideoFrame.Of(photo, sight, reader) with { Planes = planes });
        }
        if (hold is not null)
            yield return hold;
    }

    /// <summary>The light of the monitor's white, from the margin of the first frame that is not dimmed.</summary>
    private float WhiteOf(IEnumerable<Sample> frames, ColourSpace space)
    {
        foreach (Hold hold in Holds(frames))
        {
            using (hold)
            {
                float code = Srgb.Encode(hold.CleanFrames()[0].Sight.White.Mean());
                if (hold.Tag.Index != Sequence.DarkIndex)
                    return space.Finisher()(new(space.Curve(code))).Mean();
            }
        }
        return StandardRange.UsualPeak;
    }

    /// <summary>A frame to read the margin from, and all of it where that is only a glance.</summary>
    private sealed record Sample(int Index, Photograph Photo, VideoPicture? Planes);
}
