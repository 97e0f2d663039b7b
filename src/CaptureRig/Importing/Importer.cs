using CaptureRig.Files;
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
    IReadOnlyList<Warning> Warnings
);

/// <summary>
/// Makes a shot from a card as it is, or from a video. The tags say what each photograph shows; names and order do not
/// matter.
/// </summary>
internal sealed class Importer(string source, IProgress<Progression>? progress, CancellationToken cancel)
{
    /// <summary>Photographs decoded at once, which bounds the memory on a machine of many cores.</summary>
    private const int MostAtOnce = 8;

    private readonly List<(int Frame, string File)> used = [];
    private readonly List<string> skipped = [];
    private readonly List<Warning> warnings = [];

    public static ImportReport Import(
        string source,
        Rig rig,
        string folder,
        string? sequenceName,
        bool resume = false,
        IProgress<Progression>? progress = null,
        string? retake = null,
        CancellationToken cancel = default
    )
    {
        Shot? existing = retake is not null || (resume && Shot.Exists(folder)) ? Shot.Open(folder) : null;
        List<int> replaced = retake is null ? [] : FrameList.Parse(retake, existing!.Sequence.Count);
        if (existing is null)
            ShotWriter.RequireFree(folder);
        Sequence? wanted = existing?.Sequence ?? (sequenceName is null ? null : Sequence.For(rig, sequenceName));
        return new Importer(source, progress, cancel).Run(rig, wanted, folder, resume: existing is not null, replaced);
    }

    private ImportReport Run(Rig rig, Sequence? wanted, string folder, bool resume, List<int> replaced)
    {
        using var scratch = new ScratchFolder();
        var reader = new FrameReader(wanted?.Margin ?? new Margin(rig.Stage));
        List<string> pictures = Pictures(folder, reader, scratch.Path);
        ILookup<int, Exposure> tagged = ReadTags(Looked(pictures, reader, resume ? UsesRaw(Shot.Open(folder)) : null));
        Sequence sequence = SequenceFinder.Recognise(source, tagged, wanted, isExact: resume, rig);
        List<Exposure> exposures = OfOneKind(OfSequence(tagged, sequence));
        var brackets = new TakeSorter(source, sequence, Skip, Warn).Sort(exposures);
        WarnOfClipping(brackets.Values);
        if (replaced.Except(brackets.Keys).ToList() is [_, ..] lacking)
            throw new CaptureRigException(
                $"{source} has no new photograph of frames {FrameList.Format(lacking)}, so {folder} is unchanged. Photograph them, or name other frames."
            );
        using var writer = resume
            ? ShotWriter.Resume(folder, Warn)
            : ShotWriter.Create(folder, sequence, Shot.Imported);
        writer.SetAside(replaced);
        Copy(brackets, writer);
        return Report(writer.Shot, scratch.Path);
    }

    private void Warn(string text) => warnings.Add(new(WarningKind.Input, text));

    private void Skip(Exposure exposure, string why) => skipped.Add($"{exposure.Path}: {why}.");

    private List<string> Pictures(string shot, FrameReader reader, string scratch)
    {
        List<string> Extract(string video) => new VideoFrames(video, reader, Warn, progress, cancel).Extract(scratch);
        if (!Directory.Exists(source))
            return Extract(source);
        var card = Card.List(source, except: shot);
        string? video = card.Pictures.Count > 0 ? null : card.OnlyVideo();
        skipped.AddRange(
            card.Skipped.Where(line => video is null || !line.StartsWith($"{video}:", StringComparison.Ordinal))
        );
        return video is null ? card.Pictures : Extract(video);
    }

    /// <summary>Null if it has no photograph yet.</summary>
    private static bool? UsesRaw(Shot shot) =>
        shot.Photos.Where(photo => !photo.Spare).Select(shot.PathOf).FirstOrDefault(File.Exists) is { } file
            ? Exposure.IsRawFile(file)
            : null;

    /// <summary>A shot has one kind of file, so one RAW file that cannot be used puts all of it on its JPEGs.</summary>
    private Exposure[] Looked(List<string> pictures, FrameReader reader, bool? preferRaw)
    {
        Exposure[] all = [.. Exposure.Pair(pictures, preferRaw)];
        void Read(int index) => all[index] = all[index].Look(reader, thumbnail: true);
        Cores.Tracked("Reading tags", all.Length, progress, Read, MostAtOnce, cancel);
        if (
            preferRaw is not null
            || all.Select(each => each.WhyNotRaw(reader)).FirstOrDefault(why => why is not null) is not { } remark
        )
            return all;
        Warn(remark);
        return ExternalProgram.IsInstalled(Imaging.Formats.RawDeveloper.Program)
            ? Looked(pictures, reader, preferRaw: false)
            : all;
    }

    /// <summary>The photographs whose tags can be read, by their sequence's number.</summary>
    private ILookup<int, Exposure> ReadTags(Exposure[] all)
    {
        skipped.AddRange(all.Select(exposure => exposure.Fault).OfType<string>());
        var tagged = all.Where(exposure => exposure.Fault is null).ToLookup(SequenceNumberOf);
        if (tagged.Count > 0)
            return tagged;
        if (all.All(exposure => exposure.Unreadable))
            throw new CaptureRigException(all[0].Fault!);
        if (Array.Find(all, exposure => exposure.Sight is { Reading.Tag: null }) is { } untagged)
            throw new CaptureRigException(
                $"{source}: the markers were found, but no tag can be read, as in {untagged.Path}. The tags are the two small "
                    + "chequered blocks in the margin. Get at least one whole into the picture, in focus and uncovered, and do not crop the photographs."
            );
        throw new CaptureRigException(
            $"{source}: the markers and tag were not found in any of its {all.Length} pictures, such "
                + $"as {all[0].Path}. {MarkerFinder.WayOut}"
        );
    }

    private static int SequenceNumberOf(Exposure exposure) => exposure.Sight!.Reading.Tag!.Value.Sequence;

    private List<Exposure> OfSequence(ILookup<int, Exposure> tagged, Sequence sequence)
    {
        List<Exposure> exposures = [];
        foreach (Exposure exposure in tagged.SelectMany(group => group))
        {
            if (SequenceNumberOf(exposure) == sequence.Number && exposure.Frame < sequence.Count)
                exposures.Add(exposure);
            else
                Skip(exposure, "it belongs to another sequence");
        }
        return exposures;
    }

    /// <summary>One size and one kind of file, since a shot has one lens model and one response.</summary>
    private List<Exposure> OfOneKind(List<Exposure> exposures)
    {
        var kinds = exposures.GroupBy(exposure => (exposure.Size, exposure.IsRaw));
        List<Exposure> usual = [.. kinds.MaxBy(kind => (SequenceFinder.FramesIn(kind), kind.Key.Size.Long))!];
        static string Kind(Exposure of) => $"{of.Size.Long}x{of.Size.Short}{(of.IsRaw ? " RAW" : "")}";
        foreach (Exposure odd in exposures.Except(usual))
        {
            if (usual.All(exposure => exposure.Frame != odd.Frame))
            {
                throw new CaptureRigException(
                    $"{source} has photographs of mixed sizes or kinds: "
                        + $"{odd.Path} is {Kind(odd)}, and most are {Kind(usual[0])}. "
                        + "Use the camera's original files, all shot at one setting."
                );
            }
            Skip(odd, $"it is {Kind(odd)}, and the rest are {Kind(usual[0])}");
        }
        return usual;
    }

    private void WarnOfClipping(IEnumerable<List<Exposure>> brackets)
    {
        if (brackets.FirstOrDefault(bracket => bracket.All(step => step.IsSpoiltByClipping)) is not [var clipped, ..])
            return;
        warnings.Add(
            new(
                WarningKind.Exposure,
                $"{clipped.Path}: the monitor's white is clipped, so the matte will be wrong. "
                    + "Lower the exposure and shoot again."
            )
        );
    }

    private void Copy(IReadOnlyDictionary<int, List<Exposure>> brackets, ShotWriter writer)
    {
        int[] frames = [.. writer.Shot.Missing.Where(brackets.ContainsKey)];
        foreach (Exposure spare in brackets.Keys.Except(frames).SelectMany(frame => brackets[frame]))
            Skip(spare, $"the shot has frame {spare.Frame + 1} already");
        void CopyFrame(int n) => writer.Add(frames[n], brackets[frames[n]].SelectMany(step => step.Files), move: false);
        Cores.Tracked("Copying", frames.Length, progress, CopyFrame, cancel: cancel);
        used.AddRange(frames.SelectMany(frame => brackets[frame].Select(step => (frame, step.Path))));
    }

    /// <summary>
    /// A video's frames are named after the video, since their own files are gone by the time this is read.
    /// </summary>
    private ImportReport Report(Shot shot, string scratch)
    {
        string Shown(string text) =>
            text.Replace(scratch + Path.DirectorySeparatorChar, $"{source}, ", StringComparison.Ordinal);
        return new(
            shot,
            [.. used.Select(photo => (photo.Frame, Shown(photo.File)))],
            [.. skipped.Select(Shown)],
            [.. warnings.Select(warning => warning with { Text = Shown(warning.Text) })]
        );
    }
}
