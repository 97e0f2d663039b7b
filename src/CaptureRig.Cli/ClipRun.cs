using System.CommandLine;
using CaptureRig.Files;
using CaptureRig.Imaging.Video;
using CaptureRig.Shots;
using static System.FormattableString;

namespace CaptureRig.Cli;

/// <summary>
/// Makes one result for each frame of a clip, as a folder of frames or a video. The same command, run again after a
/// fault or a kill, goes on from the first unfinished frame.
/// </summary>
internal sealed class ClipRun
{
    private readonly Terminal terminal;
    private readonly string output;
    private readonly string job;

    /// <param name="terminal">Where progress goes.</param>
    /// <param name="parsed">The whole command, which tells one job from another.</param>
    /// <param name="output">A folder, or a video.</param>
    /// <param name="inputs">All files and folders that the results follow from.</param>
    public ClipRun(Terminal terminal, ParseResult parsed, string output, IEnumerable<string?> inputs)
    {
        string[] paths = [.. inputs.OfType<string>().Select(Path.TrimEndingDirectorySeparator)];
        this.terminal = terminal;
        this.output = OutputGuard.Check(Path.TrimEndingDirectorySeparator(output), paths);
        if (IsVideo)
            RequireOwnVideo();
        else if (File.Exists(output) || Imaging.PictureFolder.IsNamedAsPicture(output))
            throw new CaptureRigException(
                $"{output} is one file, but a clip gives many frames. Name a folder, an .mp4, a .mov or a .webm."
            );
        var files = paths.SelectMany(path => Directory.Exists(path) ? InputFile.List(path) : [path]).Where(File.Exists);
        var states = files
            .Select(file => new FileInfo(file))
            .Select(file => Invariant($"{file.FullName} {file.Length} {file.LastWriteTimeUtc.Ticks}"));
        job = Shot.Checksum(string.Join('\n', parsed.Tokens.Select(token => token.Value).Concat(states)));
    }

    public bool IsVideo => VideoWriter.IsNamedAsVideo(output);

    /// <summary>For what the job works out on the way. It outlasts a kill, and goes once the job is done.</summary>
    public string WorkFolder => Path.Combine(Folder, $".work-{job[..16]}");

    private string Folder => IsVideo ? $"{output}.frames" : output;

    /// <param name="clip">The frames.</param>
    /// <param name="extension">What results in a folder end with.</param>
    /// <param name="write">Takes a frame, and the file for its result.</param>
    public void Run(Clip clip, string extension, Action<ClipFrame, string> write)
    {
        if (IsVideo)
            VideoWriter.RequireEncoders(output, hasSound: clip.Sound is not null);
        int finished = ClipNote.Read(Folder) is { } note && note.Job == job ? note.Done : 0;
        void Make(ClipFrame frame)
        {
            string file = Path.Combine(Folder, IsVideo ? VideoWriter.FrameName(frame.Index) : frame.Name + extension);
            if (frame.Index < finished && File.Exists(file))
                return;
            write(frame, OutputGuard.Check(file));
            new ClipNote(clip.Playback with { Times = null }, job, Math.Max(finished, frame.Index + 1)).Write(Folder);
        }

        var (times, start) = terminal.Track(progress => MakeAll(clip, Make, progress));
        int count = times.Count - 1;
        Soundtrack? sound = clip.Sound is { } own ? own with { Start = own.Start + start } : null;
        Finish(count, clip.Playback.At(times), sound);
        terminal.Say(
            $"Wrote {count} frames to {output}{(finished > 0 ? $", of which {finished} were done before" : "")}."
        );
    }

    /// <returns>When each frame appears, and then the clip's end; and where in its file the clip starts.</returns>
    private (List<double> Times, double Start) MakeAll(
        Clip clip,
        Action<ClipFrame> make,
        IProgress<Progression> progress
    )
    {
        List<double> times = [0];
        double start = 0;
        try
        {
            foreach (ClipFrame frame in clip.Frames(terminal.Cancel))
            {
                make(frame);
                start = frame.ClipStart;
                times.Add(frame.Shown.Until);
                progress.Report(new("Frames", frame.Index + 1, Math.Max(frame.Index + 1, clip.Length)));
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
        foreach (string work in Directory.GetDirectories(Folder, ".work-*"))
            Directory.Delete(work, recursive: true);
        if (IsVideo)
        {
            new VideoWriter(Folder, count, playback, sound).Write(output, terminal.Cancel);
            Directory.Delete(Folder, recursive: true);
            return;
        }
        new ClipNote(playback, job, count).Write(Folder);
        Soundtrack.Store(sound, Folder, playback.TimeOf(count), terminal.Cancel);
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
