using CaptureRig.Files;
using static System.FormattableString;

namespace CaptureRig.Imaging.Video;

/// <summary>Has ffmpeg pack numbered frames: as H.264 in an MP4, or with straight alpha as ProRes 4444 in a MOV or VP9 in a WebM.</summary>
/// <param name="Folder">Where the frames are.</param>
/// <param name="Frames">How many.</param>
/// <param name="Playback">How they are to be shown.</param>
/// <param name="Sound">Null for none.</param>
internal sealed record VideoWriter(string Folder, int Frames, Playback Playback, Soundtrack? Sound)
{
    /// <summary>Said outright, since players guess otherwise. The codes are sRGB's, which they show as they are.</summary>
    private const string Tags = "-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv";
    private const string Matrix =
        "scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_inp+bicubic,"
        + "setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709";

    /// <summary>Of a second: the unit of uneven times.</summary>
    private const int Ticks = 90_000;

    private static readonly Dictionary<string, Kind> Kinds = new()
    {
        // H.264 as players take it has even sides.
        [".mp4"] = new(
            "libx264",
            $"crop=trunc(iw/2)*2:trunc(ih/2)*2:0:0,{Matrix},format=yuv420p",
            "-crf 16 -movflags +faststart"
        ),
        [".mov"] = new("prores_ks", $"{Matrix},format=yuva444p10le", "-profile:v 4444"),
        [".webm"] = new("libvpx-vp9", $"{Matrix},format=yuva420p", "-crf 18 -b:v 0 -cpu-used 4"),
    };

    public static bool IsNamedAsVideo(string path) => Kinds.ContainsKey(ExtensionOf(path));

    public static string FrameName(int index) => $"{index + 1:D6}.png";

    /// <summary>To be asked before any frame is made.</summary>
    public static void RequireEncoders(string path, bool hasSound)
    {
        Ffmpeg.Require(path);
        string extension = ExtensionOf(path);
        string[] needed = hasSound
            ? [Kinds[extension].Encoder, Soundtrack.EncoderFor(extension)]
            : [Kinds[extension].Encoder];
        if (needed.FirstOrDefault(encoder => !Ffmpeg.CanEncode(encoder)) is { } missing)
            throw new CaptureRigException(
                $"{path} needs the encoder {missing}, which this ffmpeg lacks. "
                    + "Install a full build of ffmpeg, or name another kind of video, or a folder for frames."
            );
    }

    public void Write(string path, CancellationToken cancel) =>
        AtomicFile.Produce(path, ExtensionOf(path), replace: true, partial =>
        {
            // Run in the frames' folder, since a per cent sign in its name would be taken for a pattern.
            using var ffmpeg = new PipedProgram(Command(partial), Ffmpeg.HowToInstall, start =>
                start.WorkingDirectory = Folder
            );
            if (Playback.Times is not null)
                Feed(ffmpeg.Input, cancel);
            ProgramResult result;
            while ((result = ffmpeg.Finish(TimeSpan.FromSeconds(0.2))).ExitCode is null)
                cancel.ThrowIfCancellationRequested();
            if (result.ExitCode != 0)
                throw new CaptureRigException(
                    $"ffmpeg could not write {path}, and said: \"{result.LastWords}\". Its frames are kept in {Folder}."
                );
        });

    private static string ExtensionOf(string path) => Path.GetExtension(path).ToLowerInvariant();

    private string[] Command(string file)
    {
        Kind kind = Kinds[ExtensionOf(file)];
        bool isEven = Playback.Times is null;
        string[] frames = isEven
            ? ["-framerate", Playback.Rate ?? Playback.UsualRate, "-i", "%06d.png"]
            : ["-f", "ivf", "-i", "pipe:0"];
        string filters = Invariant(
            $"trim=end_frame={Frames},{kind.Filters},setsar=r={Playback.PixelShape:R}:max=10000"
        );
        string[] picture =
        [
            "-map",
            "0:v",
            "-vf",
            filters,
            "-c:v",
            kind.Encoder,
            .. $"{kind.Options} {Tags}".Split(' '),
        ];
        string[] timing = isEven ? [] : [.. Ffmpeg.EveryFrame, "-enc_time_base:v", $"1/{Ticks}"];
        string[] inputs = [.. frames, .. Sound?.Input(Playback.TimeOf(Frames)) ?? []];
        return
        [
            .. Ffmpeg.Command,
            .. inputs,
            .. picture,
            .. timing,
            .. Sound?.Output(1, ExtensionOf(file)) ?? [],
            $"file:{file}",
        ];
    }

    /// <summary>As IVF, the simplest container that gives each frame a time of its own.</summary>
    private void Feed(Stream input, CancellationToken cancel)
    {
        const short HeaderBytes = 32;
        try
        {
            using var ivf = new BinaryWriter(input);
            ivf.Write("DKIF\0\0"u8);
            ivf.Write(HeaderBytes);
            ivf.Write("MPNG"u8);
            // The frames tell their own size.
            Array.ForEach([0, Ticks, 1, Frames, 0], ivf.Write);
            for (int frame = 0; frame < Frames; frame++)
            {
                cancel.ThrowIfCancellationRequested();
                byte[] png = InputFile.ReadBytes(Path.Combine(Folder, FrameName(frame)));
                ivf.Write(png.Length);
                ivf.Write((long)Math.Round(Playback.TimeOf(frame) * Ticks));
                ivf.Write(png);
            }
        }
        catch (IOException)
        {
            // It has ended already, and its own words say why.
        }
    }

    private sealed record Kind(string Encoder, string Filters, string Options);
}
