using System.Globalization;
using System.Text.RegularExpressions;
using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Origins;

namespace CaptureRig.Imaging.Video;

/// <summary>
/// A video, an animated picture, or a folder of numbered frames. Frames are handed over one at a time, and none is kept.
/// </summary>
/// <param name="Path">Its file or folder.</param>
/// <param name="Length">Its frames. Of a video, what it says of itself, which may be a little off.</param>
/// <param name="Playback">Uneven times are not known here, but come with the frames.</param>
internal sealed partial record Clip(string Path, int Length, Playback Playback)
{
    /// <summary>Each is good until the next is asked for. A video that breaks off throws after its last whole frame.</summary>
    public required Func<CancellationToken, IEnumerable<ClipFrame>> Frames { get; init; }

    /// <summary>Null for a silent clip. Its start is counted from the frames' <see cref="ClipFrame.ClipStart"/>.</summary>
    public Soundtrack? Sound { get; init; }

    public static bool IsClip(string path) => Directory.Exists(path) || IsFilm(path);

    /// <summary>Whether it is one file with many frames.</summary>
    public static bool IsFilm(string path) => VideoInfo.IsVideo(path) || Animation.IsIn(path);

    /// <param name="path">A film or a folder.</param>
    /// <param name="tell">Told of each file that is no frame.</param>
    public static Clip Open(string path, Action<string> tell)
    {
        if (Directory.Exists(path))
            return OfFolder(path, tell);
        if (Animation.Open(path) is { } animation)
            return new(path, animation.Delays.Length, new(animation.Rate))
            {
                Frames = cancel => Drawn(animation, cancel),
            };
        VideoInfo video = VideoInfo.Probe(path);
        return new(path, video.Frames, new(video.Rate, video.PixelShape))
        {
            Frames = cancel => Decoded(video, cancel),
            Sound = video.Sounds.Count > 0 ? new(path, video.Sounds, Start: 0) : null,
        };
    }

    /// <summary>Frames that are yet to be drawn, named after a picture.</summary>
    public static Clip Blank(string picture, int length, Playback playback) =>
        new(picture, length, playback)
        {
            Frames = cancel =>
                Enumerable
                    .Range(0, length)
                    .Select(index =>
                    {
                        cancel.ThrowIfCancellationRequested();
                        return Timed(FrameOf(picture, index), playback);
                    }),
        };

    /// <summary>The same frames at another, even rate. Sound would no longer fit them.</summary>
    public Clip AtRate(string rate)
    {
        var playback = new Playback(rate, Playback.PixelShape);
        if (Playback.Rate is not null && Math.Abs(playback.FramesPerSecond / Playback.FramesPerSecond - 1) < 1e-4)
            return this;
        return new(Path, Length, playback)
        {
            Frames = cancel => Frames(cancel).Select(frame => Timed(frame, playback)),
        };
    }

    /// <summary>Its frames, decoded one at a time, and again each time that they are gone through.</summary>
    public IEnumerable<Image> Pictures(string activity, IProgress<Progression>? progress, CancellationToken cancel)
    {
        foreach (ClipFrame frame in Frames(cancel))
        {
            progress?.Report(new(activity, frame.Index + 1, Math.Max(frame.Index + 1, Length)));
            yield return frame.Load(warn: null);
        }
    }

    /// <summary>The last number in a file's name.</summary>
    public static long? NumberOf(string file) =>
        LastNumber().Match(System.IO.Path.GetFileNameWithoutExtension(file)) is { Success: true } found
            ? long.Parse(found.Value, CultureInfo.InvariantCulture)
            : null;

    private static Clip OfFolder(string path, Action<string> tell)
    {
        List<string> files = PictureFolder.List(path, tell);
        RequireNoGap(files);
        ClipNote? note = ClipNote.Read(path);
        if (note is { IsUnfinished: true })
            throw new CaptureRigException(
                $"{path} is an unfinished clip: the command that made it stopped after {note.Done} frames. Run that again, "
                    + $"which goes on from there. To use the frames as they are, delete {ClipNote.Name} among them."
            );
        Playback playback = note?.Playback ?? new(Rate: null);
        return new(path, files.Count, playback)
        {
            Frames = cancel => Files(files, cancel).Select(frame => Timed(frame, playback)),
            Sound = Soundtrack.In(path),
        };
    }

    private static ClipFrame Timed(ClipFrame frame, Playback playback) =>
        frame with
        {
            Shown = (playback.TimeOf(frame.Index), playback.TimeOf(frame.Index + 1)),
        };

    private static void RequireNoGap(List<string> files)
    {
        if (files.Count > 1 && files.Find(file => NumberOf(file) is null) is { } unnumbered)
            throw new CaptureRigException(
                $"{unnumbered} has no frame number in its name. Number the frames, and keep other pictures in another folder."
            );
        foreach (
            var (before, after) in files
                .Zip(files.Skip(1))
                .Where(pair => NumberOf(pair.Second) != NumberOf(pair.First) + 1)
        )
        {
            throw new CaptureRigException(
                NumberOf(after) > NumberOf(before)
                    ? $"Frame {NumberOf(before) + 1} is missing between {before} and {after}. Put it back, or number the frames without a gap."
                    : $"{after} does not follow {before} in number. Keep each clip in a folder of its own."
            );
        }
    }

    [GeneratedRegex("[0-9]{1,18}(?=[^0-9]*$)")]
    private static partial Regex LastNumber();

    private static (long Long, long Short) SizeOf(string file)
    {
        byte[] bytes = InputFile.ReadBytes(file);
        ImageHeader header = ImageHeader.Read(bytes, file).Check(file);
        return (Math.Max(header.Width, header.Height), Math.Min(header.Width, header.Height));
    }

    private static IEnumerable<ClipFrame> Files(List<string> files, CancellationToken cancel)
    {
        var first = SizeOf(files[0]);
        foreach (var (index, file) in files.Index())
        {
            cancel.ThrowIfCancellationRequested();
            if (SizeOf(file) is var size && size != first)
                throw new CaptureRigException(
                    $"{file} is {size.Long}x{size.Short}, but the frames before it are {first.Long}x{first.Short}. Export every frame at one size."
                );
            yield return new(index, System.IO.Path.GetFileNameWithoutExtension(file), file);
        }
    }

    private static ClipFrame FrameOf(string film, int index) =>
        new(index, $"{System.IO.Path.GetFileNameWithoutExtension(film)}.{index + 1:D4}", $"{film}, frame {index + 1}");

    private static IEnumerable<ClipFrame> Drawn(Animation animation, CancellationToken cancel)
    {
        long shown = 0;
        foreach (var (index, bytes) in animation.Frames().Index())
        {
            cancel.ThrowIfCancellationRequested();
            double from = shown / 1000.0;
            shown += animation.Delays[index];
            yield return FrameOf(animation.Path, index) with
            {
                Encoded = bytes,
                Shown = (from, shown / 1000.0),
            };
        }
    }

    /// <summary>One frame is read ahead, since only the next tells how long a frame shows.</summary>
    private static IEnumerable<ClipFrame> Decoded(VideoInfo film, CancellationToken cancel)
    {
        using var decoded = VideoReader.Frames(film, every: 1, cancel).GetEnumerator();
        BrokenVideoException? broken = null;
        bool HasNext()
        {
            try
            {
                return decoded.MoveNext();
            }
            catch (BrokenVideoException error)
            {
                broken = error;
                return false;
            }
        }

        bool hasMore = HasNext();
        double start = decoded.Current.Seconds;
        double from = 0;
        for (int index = 0; hasMore; index++)
        {
            using VideoPicture picture = decoded.Current.Picture;
            hasMore = HasNext();
            double next = hasMore ? decoded.Current.Seconds - start : 0;
            double until = next > from ? next : from + 1 / film.FramesPerSecond;
            yield return FrameOf(film.Path, index) with
            {
                Planes = picture,
                Shown = (from, until),
                ClipStart = start,
            };
            from = until;
        }
        if (broken is not null)
            throw broken;
    }
}
