using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using CaptureRig.Files;

namespace CaptureRig.Imaging.Video;

/// <summary>The installed ffmpeg. Its options and codecs differ from release to release and build to build, so it is asked.</summary>
internal static partial class Ffmpeg
{
    public const string Program = "ffmpeg";
    public const string ProbeProgram = "ffprobe";

    private static readonly Version Oldest = new(4, 4);
    private static readonly ConcurrentDictionary<string, string> Answers = [];

    public static string HowToInstall =>
        new Package("ffmpeg", "ffmpeg", "Run \"winget install Gyan.FFmpeg\".").HowToInstall;

    public static bool IsInstalled => ExternalProgram.IsInstalled(Program) && ExternalProgram.IsInstalled(ProbeProgram);

    /// <summary>How every run begins.</summary>
    public static string[] Command => [Program, "-v", "error", "-nostdin"];

    /// <summary>Output options by which no frame is dropped or doubled. No one spelling suits every release.</summary>
    public static string[] EveryFrame => [HasOption("fps_mode") ? "-fps_mode" : "-vsync", "passthrough"];

    /// <summary>Input options by which frames have the size that ffprobe gives. From 7.1 it would crop them.</summary>
    public static string[] Uncropped => HasOption("apply_cropping") ? ["-apply_cropping", "codec"] : [];

    /// <summary>Makes ffmpeg open this one file, whatever its name, and nothing that it may refer to.</summary>
    public static string[] Input(string path) =>
        ["-protocol_whitelist", "file", "-i", $"file:{Path.GetFullPath(path)}"];

    public static bool CanEncode(string codec) => Lists("-encoders", codec);

    public static bool CanDecode(string codec) => Lists("-decoders", codec);

    /// <summary>Refuses one that is missing, does not run, or is too old.</summary>
    /// <param name="video">The file that needs it.</param>
    public static void Require(string video)
    {
        if (new[] { Program, ProbeProgram }.FirstOrDefault(name => !ExternalProgram.IsInstalled(name)) is { } missing)
            throw new CaptureRigException($"{video} is a video, and needs the program {missing}. {HowToInstall}");
        // A build from between releases has no number, and is taken to be new.
        if (Release().Match(Ask("-h long")) is { Success: true } found && Version.Parse(found.Groups[1].Value) < Oldest)
            throw new CaptureRigException(
                $"{video} is a video, and the ffmpeg on the path is version {found.Groups[1].Value}, which is too old. "
                    + $"Install {Oldest} or a later one."
            );
    }

    /// <summary>The programs' own words say more than a guess at the cause would.</summary>
    public static CaptureRigException Failure(string program, string video, ProgramResult result) =>
        new(
            $"{program} could not read {video}, and said: \"{result.LastWords}\". "
                + "If it plays elsewhere, install another build of ffmpeg. If not, it is cut off or damaged: copy it again."
        );

    private static bool HasOption(string name) => Regex.IsMatch(Ask("-h long"), $@"(?m)^-{name}\b");

    private static bool Lists(string question, string codec) =>
        Regex.IsMatch(Ask(question), $@"(?m)^ \S+ {Regex.Escape(codec)} ");

    private static string Ask(string question) => Answers.GetOrAdd(question, _ =>
        {
            ProgramResult result = ExternalProgram.Run(
                [Program, .. question.Split(' ')],
                TimeSpan.FromMinutes(1),
                HowToInstall
            );
            return result.ExitCode == 0
                ? result.Output
                : throw new CaptureRigException(
                    $"The ffmpeg on the path does not run, and said: \"{result.LastWords}\". Install it again. {HowToInstall}"
                );
        });

    [GeneratedRegex(@"ffmpeg version n?([0-9]{1,2}\.[0-9]{1,2})")]
    private static partial Regex Release();
}
