using System.Globalization;
using System.Text.RegularExpressions;
using CaptureRig.Files;
using CaptureRig.Imaging.Formats;

namespace CaptureRig.Imaging.Video;

/// <summary>A video, or a folder of numbered frames. Frames are handed over one at a time, and none is kept.</summary>
internal sealed partial class Clip
{
    public const string UsualRate = "24";

    private readonly VideoInfo? video;
    private readonly List<string> files;

    private Clip(string path, VideoInfo? video, List<string> files)
    {
        Path = path;
        this.video = video;
        this.files = files;
    }

    public string Path { get; }

    /// <summary>Of a video, what it says of itself, which may be a little off.</summary>
    public int Length => video?.Frames ?? files.Count;

    /// <summary>Frames a second, as ffmpeg takes it; null if nothing tells.</summary>
    public string? Rate => video?.Rate ?? ClipNote.Read(Path)?.Rate;

    public static bool IsClip(string path) => Directory.Exists(path) || VideoInfo.IsVideo(path);

    /// <param name="path">A video or a folder.</param>
    /// <param name="tell">Told of each file that is no frame.</param>
    public static Clip Open(string path, Action<string> tell)
    {
        if (!Directory.Exists(path))
            return new(path, VideoInfo.Probe(path), []);
        List<string> files = PictureFolder.List(path, tell);
        RequireNoGap(files);
        return new(path, null, files);
    }

    /// <summary>The last number in a file's name.</summary>
    public static long? NumberOf(string file) =>
        LastNumber().Match(System.IO.Path.GetFileNameWithoutExtension(file)) is { Success: true } found
            ? long.Parse(found.Value, CultureInfo.InvariantCulture)
            : null;

    /// <summary>Each is good until the next is asked for. A video that breaks off throws after its last whole frame.</summary>
    public IEnumerable<ClipFrame> Frames(CancellationToken cancel) =>
        video is null ? Files(cancel) : Decoded(video, cancel);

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

    private IEnumerable<ClipFrame> Files(CancellationToken cancel)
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

    private IEnumerable<ClipFrame> Decoded(VideoInfo film, CancellationToken cancel)
    {
        string stem = System.IO.Path.GetFileNameWithoutExtension(Path);
        foreach (var (index, picture) in VideoReader.Frames(film, every: 1, cancel).Index())
        {
            using (picture)
                yield return new(index, $"{stem}.{index + 1:D4}", $"{Path}, frame {index + 1}") { Planes = picture };
        }
    }
}
