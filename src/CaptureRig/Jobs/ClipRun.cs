using CaptureRig.Files;
using CaptureRig.Imaging.Origins;
using CaptureRig.Imaging.Video;
using CaptureRig.Shots;
using static System.FormattableString;

namespace CaptureRig.Jobs;

/// <summary>
/// Makes one result for each frame of a clip, as a folder of frames or a video. The same job, run again after a
/// fault or a kill, goes on from the first unfinished frame.
/// </summary>
/// <param name="journal">Where progress goes.</param>
/// <param name="output">A folder, or a video.</param>
/// <param name="job">A checksum of all that the results follow from.</param>
internal sealed class ClipRun(Journal journal, string output, string job)
{
    public bool IsVideo => VideoWriter.IsNamedAsVideo(output);

    /// <summary>For what the job works out on the way. It outlasts a kill, and goes once the job is done.</summary>
    public string WorkFolder => Path.Combine(Folder, $".work-{job[..16]}");

    private string Folder => IsVideo ? $"{output}.frames" : output;

    /// <summary>Checks where the results are to go, before any work.</summary>
    /// <param name="journal">Its request tells one job from another.</param>
    /// <param name="output">A folder, or a video.</param>
    /// <param name="inputs">All files and folders that the results follow from.</param>
    /// <param name="lists">What the request's lists hold besides.</param>
    public static ClipRun Open(
        Journal journal,
        string output,
        IEnumerable<string?> inputs,
        params IEnumerable<object> lists
    )
    {
        string[] paths = [.. inputs.OfType<string>().Select(Path.TrimEndingDirectorySeparator)];
        var files = paths.SelectMany(path => Directory.Exists(path) ? InputFile.List(path) : [path]).Where(File.Exists);
        var states = files
            .Select(file => new FileInfo(file))
            .Select(file => Invariant($"{file.FullName} {file.Length} {file.LastWriteTimeUtc.Ticks}"));
        string job = Shot.Checksum(
            string.Join<object>('\n', [journal.Request with { Warn = null }, .. lists, .. states])
        );
        var run = new ClipRun(journal, OutputGuard.Check(Path.TrimEndingDirectorySeparator(output), paths), job);
        if (run.IsVideo)
            run.RequireOwnVideo();
        else
            run.RequireFolder();
        return run;
    }

    /// <param name="clip">The frames.</param>
    /// <param name="extension">What results in a folder end with.</param>
    /// <param name="write">Takes a frame, and the file for its result.</param>
    public FilesResult Run(Clip clip, string extension, Action<ClipFrame, string> write)
    {
        if (IsVideo)
            VideoWriter.RequireEncoders(output, hasSound: clip.Sound is not null);
        ClipNote? earlier = ClipNote.Read(Folder) is { } note && note.Job == job ? note : null;
        int finished = earlier?.Done ?? 0;
        int made = 0;
        void Make(ClipFrame frame)
        {
            string file = Path.Combine(Folder, IsVideo ? VideoWriter.FrameName(frame.Index) : frame.Name + extension);
            if (frame.Index < finished && File.Exists(file))
                return;
            // An earlier clip in the folder is no longer whole once one of its frames is replaced.
            if (made == 0 && File.Exists(OutputGuard.Check(file)))
                NoteUnfinished(finished);
            write(frame, OutputGuard.Check(file));
            made++;
            NoteUnfinished(Math.Max(finished, frame.Index + 1));
        }

        void NoteUnfinished(int done) =>
            new ClipNote(clip.Playback with { Times = null }, job, done) { IsUnfinished = true }.Write(Folder);

        var (times, start) = MakeAll(clip, Make);
        int count = times.Count - 1;
        Soundtrack? sound = clip.Sound is { } own ? own with { Start = own.Start + start } : null;
        Playback playback = clip.Playback.At(times);
        bool wasComplete =
            made == 0
            && !IsVideo
            && !earlier!.IsUnfinished
            && earlier.Playback.Times?.Count == playback.Times?.Count
            && sound is null == Soundtrack.In(Folder) is null;
        foreach (string work in Directory.GetDirectories(Folder, ".work-*"))
            Directory.Delete(work, recursive: true);
        if (!wasComplete)
            Finish(count, playback, sound);
        return journal.Close(
            new FilesResult(count),
            $"Wrote {count} frames to {output}{(finished > 0 ? $", of which {finished} were done before" : "")}."
        );
    }

    /// <returns>When each frame appears, and then the clip's end; and where in its file the clip starts.</returns>
    private (List<double> Times, double Start) MakeAll(Clip clip, Action<ClipFrame> make)
    {
        List<double> times = [0];
        double start = 0;
        try
        {
            foreach (ClipFrame frame in clip.Frames(journal.Cancel))
            {
                make(frame);
                start = frame.ClipStart;
                times.Add(frame.Shown.Until);
                journal.Progress?.Report(new("Frames", frame.Index + 1, Math.Max(frame.Index + 1, clip.Length)));
            }
            return (times, start);
        }
        catch (Exception error) when (error is BrokenVideoException || error is CaptureRigException && times.Count > 1)
        {
            throw new CaptureRigException(
                $"{error.Message} The {times.Count - 1} finished frames are kept in {Folder}.",
                error
            );
        }
    }

    private void Finish(int count, Playback playback, Soundtrack? sound)
    {
        if (IsVideo)
        {
            new VideoWriter(Folder, count, playback, sound).Write(output, journal.Cancel);
            Directory.Delete(Folder, recursive: true);
            return;
        }
        new ClipNote(playback, job, count).Write(Folder);
        Soundtrack.Store(sound, Folder, playback.TimeOf(count), journal.Cancel);
    }

    private void RequireFolder()
    {
        if (File.Exists(output) || PictureFolder.IsNamedAsPicture(output))
            throw new CaptureRigException(
                $"{output} is one file, but a clip gives many frames. Name a folder, an .mp4, a .mov or a .webm."
            );
    }

    /// <summary>The folder of a video's frames is deleted in the end, so it must not be the user's.</summary>
    private void RequireOwnVideo()
    {
        VideoWriter.RequireEncoders(output, hasSound: false);
        if (File.Exists(output))
            throw new CaptureRigException(
                $"{output} is there already, and may be a camera's film, so it will not be replaced. Choose another name, or delete it."
            );
        if (Directory.Exists(Folder) && InputFile.List(Folder).Count > 0 && ClipNote.Read(Folder) is null)
            throw new CaptureRigException(
                $"{Folder} is needed for the frames of {output}, and holds other files. Choose another name."
            );
    }
}
