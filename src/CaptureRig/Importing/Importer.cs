using System.Collections.Concurrent;
using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Importing;

/// <summary>What became of each file on a card.</summary>
internal sealed record ImportReport(
    Shot Shot,
    IReadOnlyList<(int Frame, string File)> Used,
    IReadOnlyList<string> Skipped,
    IReadOnlyList<string> Warnings
);

/// <summary>
/// Makes a shot from a card as it is, or from a video. The tags say what each photograph shows; names and order do not
/// matter.
/// </summary>
internal static class Importer
{
    public static ImportReport Import(
        string source,
        Rig rig,
        string folder,
        string? sequenceName,
        bool resume = false,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        Shot? existing = resume && Shot.Exists(folder) ? Shot.Open(folder) : null;
        if (existing is null)
            ShotWriter.RequireFree(folder);
        Sequence? wanted = existing?.Sequence ?? (sequenceName is null ? null : Sequence.For(rig, sequenceName));
        var reader = new FrameReader(wanted?.Margin ?? new Margin(rig.Stage));
        List<string> skipped = [];
        List<string> warnings = [];
        using var scratch = new ScratchFolder();
        List<string> pictures = Pictures(source, folder, reader, scratch.Path, skipped, progress, cancel);

        Exposure[] all = [.. Exposure.Pair(pictures)];
        Cores.Tracked(
            "Reading tags",
            all.Length,
            progress,
            i => all[i] = all[i].Look(reader, thumbnail: true),
            atOnce: 8,
            cancel
        );
        skipped.AddRange(all.Select(e => e.Fault).OfType<string>());
        void Skip(Exposure exposure, string why) => skipped.Add($"{exposure.Path}: {why}.");
        var tagged = all.Where(e => e.Fault is null).ToLookup(e => e.Sight!.Reading.Tag!.Value.Sequence);
        if (tagged.Count == 0)
        {
            throw new CaptureRigException(
                all.All(e => e.Unreadable)
                    ? all[0].Fault!
                    : $"{source}: the markers and tag were not found in any of its {all.Length} pictures, such "
                        + $"as {all[0].Path}. {MarkerFinder.WayOut}"
            );
        }

        Sequence sequence = Recognise(source, tagged, wanted, rig);
        List<Exposure> exposures = [];
        foreach (Exposure exposure in tagged.SelectMany(group => group))
        {
            if (exposure.Sight!.Reading.Tag!.Value.Sequence == sequence.Number && exposure.Frame < sequence.Count)
                exposures.Add(exposure);
            else
                Skip(exposure, "it belongs to another sequence");
        }
        var chosen = new TakeSorter(source, sequence, Skip, warnings.Add).Sort(OneKind(source, exposures, Skip));
        if (chosen.Values.FirstOrDefault(bracket => bracket.All(e => e.IsSpoiltByClipping)) is [var clipped, ..])
            warnings.Add(
                $"{clipped.Path}: the monitor's white is clipped, so the matte will be wrong. "
                    + "Lower the exposure and shoot again."
            );

        using var writer = existing is null
            ? ShotWriter.Create(folder, sequence, "import")
            : ShotWriter.Resume(folder, warnings.Add);
        int[] frames = [.. writer.Shot.Missing.Where(chosen.ContainsKey)];
        chosen
            .Where(frame => !frames.Contains(frame.Key))
            .SelectMany(frame => frame.Value)
            .ToList()
            .ForEach(e => Skip(e, $"the shot has frame {e.Frame + 1} already"));
        Cores.Tracked(
            "Copying",
            frames.Length,
            progress,
            i => writer.Add(frames[i], chosen[frames[i]].SelectMany(e => e.Files), move: false),
            cancel: cancel
        );
        string Shown(string text) =>
            text.Replace(scratch.Path + Path.DirectorySeparatorChar, $"{source}, ", StringComparison.Ordinal);
        return new(
            writer.Shot,
            [.. frames.SelectMany(frame => chosen[frame].Select(e => (frame, Shown(e.Path))))],
            [.. skipped.Select(Shown)],
            [.. warnings.Select(Shown)]
        );
    }

    private static List<string> Pictures(
        string source,
        string shot,
        FrameReader reader,
        string scratch,
        List<string> skipped,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        if (!Directory.Exists(source))
            return VideoFrames.Extract(source, reader, scratch, progress, cancel);
        string inShot = Path.TrimEndingDirectorySeparator(Path.GetFullPath(shot)) + Path.DirectorySeparatorChar;
        List<string> files =
        [
            .. InputFile
                .List(source, recursive: true)
                .Where(path => !Path.GetFullPath(path).StartsWith(inShot, StringComparison.Ordinal)),
        ];
        if (files.Count > 5 * Limits.Frames)
            throw new CaptureRigException(
                $"{source} holds {files.Count} files, past the limit of {5 * Limits.Frames}. "
                    + "Import the folder that holds just this shoot."
            );
        var others = new ConcurrentDictionary<string, string>();
        foreach (string path in files)
        {
            try
            {
                if (!ImageHeader.IsPicture(path))
                    others[path] = $"{path}: not a picture.";
            }
            catch (CaptureRigException error)
            {
                others[path] = error.Message;
            }
        }
        skipped.AddRange(files.Where(others.ContainsKey).Select(path => others[path]));
        return others.Count < files.Count ? [.. files.Where(path => !others.ContainsKey(path))]
            : files.Where(VideoFrames.IsVideo).ToList() is [var video]
                ? VideoFrames.Extract(video, reader, scratch, progress, cancel)
            : throw new CaptureRigException(
                $"{source} holds no photographs. Name the folder with the JPEG, PNG, TIFF, EXR or RAW files, "
                    + "or one video file."
            );
    }

    private static Sequence Recognise(string source, ILookup<int, Exposure> tagged, Sequence? wanted, Rig rig)
    {
        if (wanted is not null && tagged.Contains(wanted.Number))
            return wanted;
        int Frames(Sequence s) => tagged[s.Number].DistinctBy(e => e.Frame).Count();
        List<Sequence> found =
        [
            .. Recipe
                .Names(rig.Folder)
                .Select(name => Sequence.For(rig, name))
                .Where(s => tagged.Contains(s.Number))
                .DistinctBy(s => s.Number)
                .OrderByDescending(s => Frames(s) / (double)s.Count),
        ];
        string names = string.Join(" and ", found.Select(s => $"\"{s.Name}\""));
        if (found.Count == 0)
        {
            throw new CaptureRigException(
                $"{source}: its frames belong to no sequence known for {rig.File} ({rig.Stage}). "
                    + "Use the rig file that the frames were made with, and name a recipe of your own with --sequence."
            );
        }
        if (wanted is not null)
            throw new CaptureRigException(
                $"{source} holds photographs of {names}, not of \"{wanted.Name}\". "
                    + "Photograph that sequence, or name the right one."
            );
        // A card often holds the day's calibration too, and a few frames of a false start.
        List<Sequence> shoots = [.. found.Where(s => !s.IsForEmptyStage && 2 * Frames(s) > s.Count)];
        return shoots.Count > 1
            ? throw new CaptureRigException($"{source} holds several sequences: {names}. Choose one with --sequence.")
            : shoots.FirstOrDefault(found[0]);
    }

    /// <summary>One size and one kind of file, since a shot has one lens model and one response.</summary>
    private static List<Exposure> OneKind(string source, List<Exposure> exposures, Action<Exposure, string> skip)
    {
        List<Exposure> usual =
        [
            .. exposures
                .GroupBy(e => (e.Size, e.IsRaw))
                .MaxBy(kind => (kind.DistinctBy(e => e.Frame).Count(), kind.Key.Size.Long))!,
        ];
        static string Kind(Exposure e) => $"{e.Size.Long}x{e.Size.Short}{(e.IsRaw ? " RAW" : "")}";
        foreach (Exposure odd in exposures.Except(usual))
        {
            if (usual.All(e => e.Frame != odd.Frame))
                throw new CaptureRigException(
                    $"{source} has photographs of mixed sizes or kinds: "
                        + $"{odd.Path} is {Kind(odd)}, and most are {Kind(usual[0])}. "
                        + "Use the camera's original files, all shot at one setting."
                );
            skip(odd, $"it is {Kind(odd)}, and the rest are {Kind(usual[0])}");
        }
        return usual;
    }
}
