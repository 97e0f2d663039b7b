using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;

namespace CaptureRig.Keying.Clips;

/// <summary>
/// A clip's frames in any order, and what has been worked out from them. All is on disk but the few pictures last asked
/// for, so that memory does not grow with the clip, and a job that was killed finds its work again.
/// </summary>
/// <param name="path">The clip's.</param>
/// <param name="frames">Each is a file.</param>
/// <param name="folder">For what is worked out.</param>
/// <param name="warn">Told of a frame whose colours are only assumed.</param>
internal sealed class Reel(string path, IReadOnlyList<ClipFrame> frames, string folder, Action<string> warn)
{
    /// <summary>Bytes of pictures that are kept in memory, and the least and most of them.</summary>
    private const long Memory = 400_000_000;
    private const int FewestKept = 6,
        MostKept = 24;

    private readonly List<(string Key, Image Picture)> recent = [];

    public string Path => path;

    public int Count => frames.Count;

    public bool IsCutShort { get; private init; }

    /// <summary>A video is unpacked first. If a fault cuts the clip short, the reel has the frames before it.</summary>
    public static Reel Unwind(
        Clip clip,
        string folder,
        Action<string> warn,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        List<ClipFrame> frames = [];
        try
        {
            foreach (ClipFrame frame in clip.Frames(cancel))
            {
                frames.Add(frame.IsFile ? frame : Unpacked(frame, folder, warn));
                progress?.Report(new("Reading the clip", frames.Count, Math.Max(frames.Count, clip.Length)));
            }
            return new(clip.Path, frames, folder, warn);
        }
        catch (Exception error) when (error is BrokenVideoException or CaptureRigException && frames.Count > 0)
        {
            // Whoever goes through the clip for its results meets the same fault, after the same frames.
            return new(clip.Path, frames, folder, warn) { IsCutShort = true };
        }
    }

    public string NameOf(int index) => frames[index].Name;

    public Image Light(int index) => Remembered($"light-{index}", () => ImageFile.Load(frames[index].Source, warn));

    /// <summary>In sRGB's codes, where noise is about even.</summary>
    public Image Codes(int index) => Remembered($"codes-{index}", () => ImageFile.Load(frames[index].Source).Encoded());

    public Image Remembered(string key, Func<Image> make)
    {
        int known = recent.FindIndex(entry => entry.Key == key);
        Image picture = known < 0 ? make() : recent[known].Picture;
        recent.RemoveAll(entry => entry.Key == key);
        recent.Insert(0, (key, picture));
        int most = (int)Math.Clamp(Memory / (picture.Area * 3L * sizeof(float)), FewestKept, MostKept);
        recent.RemoveRange(Math.Min(most, recent.Count), Math.Max(0, recent.Count - most));
        return picture;
    }

    /// <summary>Values from 0 to 1, made only once. They are read back even then, so that a resumed job gives the same.</summary>
    public Image Stored(string key, Func<Image> make)
    {
        if (!Has(key))
            Store(key, make());
        return Read(key);
    }

    /// <summary>What has been stored.</summary>
    public Image Read(string key) => Remembered(key, () => ImageFile.LoadPainted(FileOf(key)));

    public bool Has(string key) => File.Exists(FileOf(key));

    public void Store(string key, Image values) => ImageFile.SaveCodes(values, FileOf(key), bits: 16);

    private string FileOf(string key) => System.IO.Path.Combine(folder, $"{key}.png");

    private static ClipFrame Unpacked(ClipFrame frame, string folder, Action<string> warn)
    {
        string file = System.IO.Path.Combine(folder, $"frame-{frame.Index}.png");
        if (!File.Exists(file))
            frame.Load(warn).Save(file, bits: 16);
        return new(frame.Index, frame.Name, file);
    }
}
