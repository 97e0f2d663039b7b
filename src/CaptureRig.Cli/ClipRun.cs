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
                $"{output} is one file, but a clip gives many frames. Name a folder, an .mp4 or a .mov."
            );
        var files = paths.SelectMany(path => Directory.Exists(path) ? InputFile.List(path) : [path]).Where(File.Exists);
        var states = files
            .Select(file => new FileInfo(file))
            .Select(file => Invariant($"{file.FullName} {file.Length} {file.LastWriteTimeUtc.Ticks}"));
        job = Shot.Checksum(string.Join('\n', parsed.Tokens.Select(token => token.Value).Concat(states)));
    }

    public bool IsVideo => VideoWriter.IsNamedAsVideo(output);

    /// <summary>Frames a second, where the clip has no rate or another is wanted.</summary>
    public string? Rate { get; set; }

    /// <summary>For what the job works out on the way. It outlasts a kill, and goes once the job is done.</summary>
    public string WorkFolder => Path.Combine(Folder, $".work-{job[..16]}");

    private string Folder => IsVideo ? $"{output}.frames" : output;

    /// <param name="clip">The frames.</param>
    /// <param name="extension">What results in a folder end with.</param>
    /// <param name="write">Takes a frame, and the file for its result.</param>
    public void Run(Clip clip, string extension, Action<ClipFrame, string> write)
    {
        int finished = ClipNote.Read(Folder) is { } note && note.Job == job ? note.Done : 0;
        string? rate = Rate ?? clip.Rate;
        int count = terminal.Track(progress =>
        {
            int done = 0;
            try
            {
                foreach (ClipFrame frame in clip.Frames(terminal.Cancel))
                {
                    string file = Path.Combine(Folder, IsVideo ? VideoWriter.FrameName(done) : frame.Name + extension);
                    if (done >= finished || !File.Exists(file))
                        write(frame, OutputGuard.Check(file));
                    new ClipNote(rate, job, Math.Max(finished, ++done)).Write(Folder);
                    progress.Report(new("Frames", done, Math.Max(done, clip.Length)));
                }
                return done;
            }
            catch (Exception error) when (error is BrokenVideoException || error is CaptureRigException && done > 0)
            {
                throw new CaptureRigException(
                    $"{error.Message} The {done} finished frames are kept in {Folder}.",
                    error
                );
            }
        });
        Finish(count, rate ?? Clip.UsualRate);
        terminal.Say(
            $"Wrote {count} frames to {output}{(finished > 0 ? $", of which {finished} were done before" : "")}."
        );
    }

    private void Finish(int count, string rate)
    {
        foreach (string work in Directory.GetDirectories(Folder, ".work-*"))
            Directory.Delete(work, recursive: true);
        if (!IsVideo)
            return;
        VideoWriter.Write(Folder, count, rate, output, terminal.Cancel);
        Directory.Delete(Folder, recursive: true);
    }

    /// <summary>The folder of a video's frames is deleted in the end, so it must not be the user's.</summary>
    private void RequireOwnVideo()
    {
        VideoWriter.RequireProgram(output);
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
