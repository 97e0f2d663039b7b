using CaptureRig.Files;
using static System.FormattableString;

namespace CaptureRig.Imaging.Video;

/// <summary>The sound that goes with a clip.</summary>
/// <param name="Path">The file that holds it.</param>
/// <param name="Codecs">One for each of its tracks.</param>
/// <param name="Start">Seconds into that file at which the clip's first frame shows.</param>
internal sealed record Soundtrack(string Path, IReadOnlyList<string> Codecs, double Start)
{
    /// <summary>What it is called in a folder of frames.</summary>
    private const string Name = ".sound.mov";

    public static Soundtrack? In(string folder) =>
        System.IO.Path.Combine(folder, Name) is var path && File.Exists(path) && Ffmpeg.IsInstalled
            ? new(path, VideoInfo.SoundsIn(path), Start: 0)
            : null;

    /// <summary>Puts a clip's sound beside its frames, in place of any that was there.</summary>
    public static void Store(Soundtrack? sound, string folder, double seconds, CancellationToken cancel)
    {
        string path = System.IO.Path.Combine(folder, Name);
        if (sound is null)
        {
            File.Delete(path);
            return;
        }
        AtomicFile.Produce(path, ".mov", replace: true, partial =>
        {
            string[] command =
            [
                .. Ffmpeg.Command,
                .. sound.Input(seconds),
                .. sound.Output(0, ".mov"),
                $"file:{partial}",
            ];
            ProgramResult result = ExternalProgram.Run(
                command,
                TimeSpan.FromHours(1),
                Ffmpeg.HowToInstall,
                cancel: cancel
            );
            if (result.ExitCode != 0)
                throw Ffmpeg.Failure(Ffmpeg.Program, $"the sound of {sound.Path}", result);
        });
    }

    /// <summary>ffmpeg's options that open so many seconds of it.</summary>
    public string[] Input(double seconds) =>
        [
            "-itsoffset",
            Invariant($"{-Start:0.######}"),
            "-t",
            Invariant($"{Start + seconds:0.######}"),
            .. Ffmpeg.Input(Path),
        ];

    /// <summary>ffmpeg's options that put it into a kind of file: unchanged, if that can hold it.</summary>
    public string[] Output(int input, string extension)
    {
        string[] maps =
        [
            .. Enumerable
                .Range(0, Codecs.Count)
                .Where(IsKnown)
                .SelectMany(track => new[] { "-map", $"{input}:a:{track}" }),
        ];
        bool fits = Codecs.Where((_, track) => IsKnown(track)).All(codec => Fits(codec, extension));
        // ffmpeg's own encoder of Opus, which a build without libopus falls back on, counts as experimental.
        return
        [
            .. maps,
            "-map_metadata",
            "-1",
            "-strict",
            "experimental",
            "-c:a",
            fits ? "copy" : EncoderFor(extension),
        ];
    }

    public static string EncoderFor(string extension) =>
        extension switch
        {
            ".mov" => "pcm_s24le",
            ".webm" => Ffmpeg.CanEncode("libopus") ? "libopus" : "opus",
            _ => "aac",
        };

    /// <summary>A phone's spatial sound is a second track, which ffmpeg cannot read.</summary>
    private bool IsKnown(int track) => Codecs[track] is not ("" or "none" or "apple_apac");

    private static bool Fits(string codec, string extension) =>
        (extension, codec) switch
        {
            (".webm", _) => codec is "opus" or "vorbis",
            (_, "aac" or "alac" or "ac3") => true,
            (".mov", "pcm_s16le" or "pcm_s16be" or "pcm_s24le" or "pcm_s24be") => true,
            _ => false,
        };
}
