using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;
using CaptureRig.Imaging.Video;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Clips;

/// <summary>A clip's painted trimaps, and the scenes that they may be carried through.</summary>
/// <param name="files">By their frames.</param>
/// <param name="starts">The first frame of each scene.</param>
/// <param name="count">The clip's frames.</param>
internal sealed class Keyframes(SortedDictionary<int, string> files, List<int> starts, int count)
{
    /// <summary>Pixels across the small copies in which cuts are looked for.</summary>
    private const int GlanceWidth = 160;

    /// <summary>In sRGB's codes: the median difference that flow cannot explain within one scene.</summary>
    private const float CutMismatch = 0.045f;

    public static Keyframes Find(
        string folder,
        Reel reel,
        Action<string> warn,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        int count = reel.Count;
        SortedDictionary<int, string> files = [];
        List<int> starts = [0];
        if (PictureFolder.Pictures(folder).Count == 0)
            throw new CaptureRigException(
                $"{folder} holds no keyframe. Paint a trimap for at least one frame, named as that frame is: {reel.NameOf(0)}.png."
            );
        foreach (string file in PictureFolder.List(folder, warn))
            Add(file, reel, files);
        foreach (var (frame, file) in files)
            Trimap.Load(file).Check(reel.Light(frame));
        for (int frame = 1; frame < count; frame++)
        {
            cancel.ThrowIfCancellationRequested();
            if (IsCutBefore(frame, reel))
                starts.Add(frame);
            progress?.Report(new("Looking for cuts", frame + 1, count));
        }
        foreach (int start in starts.Skip(1))
            warn($"{reel.Path} cuts to another scene at {reel.NameOf(start)}. Nothing is carried across the cut.");
        return new(files, starts, count);
    }

    public bool Has(int frame) => files.ContainsKey(frame);

    public Trimap Load(int frame) => Trimap.Load(files[frame]);

    public bool AreInOneScene(int frame, int other) => other >= 0 && other < count && SceneOf(frame) == SceneOf(other);

    /// <summary>The keyframe of the same scene that is nearest in one direction.</summary>
    public int? Nearest(int frame, int direction) =>
        files
            .Keys.Where(key => (key - frame) * direction >= 0 && AreInOneScene(frame, key))
            .Cast<int?>()
            .MinBy(key => (key - frame) * direction);

    private static bool IsCutBefore(int frame, Reel reel)
    {
        static Image Small(Image codes) =>
            codes.Resize(GlanceWidth, Math.Max(2, GlanceWidth * codes.Height / codes.Width));
        var (before, after) = (Small(reel.Codes(frame - 1)), Small(reel.Codes(frame)));
        Image followed = before.Along(Flow.Between(after.ToGrey(), before.ToGrey()));
        return Flow.Mismatch(after, followed, sigma: 1).Samples.Median() > CutMismatch;
    }

    private int SceneOf(int frame) => starts.FindLastIndex(start => start <= frame);

    /// <summary>By its name, or else by its number alone.</summary>
    private static void Add(string file, Reel reel, SortedDictionary<int, string> files)
    {
        List<string> names = [.. Enumerable.Range(0, reel.Count).Select(reel.NameOf)];
        int frame = names.FindIndex(name =>
            name.Equals(Path.GetFileNameWithoutExtension(file), StringComparison.OrdinalIgnoreCase)
        );
        if (frame < 0 && Clip.NumberOf(file) is { } number)
            frame = names.FindIndex(name => Clip.NumberOf($"{name}.png") == number);
        if (frame < 0 && reel.IsCutShort)
            return;
        if (frame < 0)
            throw new CaptureRigException(
                $"{file} matches no frame of {reel.Path}, whose frames run from {names[0]} to {names[^1]}. Name each keyframe as its frame is named."
            );
        if (!files.TryAdd(frame, file))
            throw new CaptureRigException($"{file} and {files[frame]} are both keyframes of {names[frame]}. Keep one.");
    }
}
