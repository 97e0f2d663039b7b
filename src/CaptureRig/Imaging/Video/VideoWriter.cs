using CaptureRig.Files;

namespace CaptureRig.Imaging.Video;

/// <summary>Has ffmpeg pack numbered frames: as H.264 in an MP4, or as ProRes 4444 with straight alpha in a MOV.</summary>
internal static class VideoWriter
{
    /// <summary>Said outright, since players guess otherwise. The codes are sRGB's, which they show as they are.</summary>
    private const string Tags = "-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv";
    private const string Matrix =
        "scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_inp+bicubic,"
        + "setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709";

    /// <summary>H.264 as players take it has even sides.</summary>
    private const string H264 =
        $"-vf crop=trunc(iw/2)*2:trunc(ih/2)*2:0:0,{Matrix},format=yuv420p -c:v libx264 -crf 16 -movflags +faststart";
    private const string ProRes = $"-vf {Matrix},format=yuva444p10le -c:v prores_ks -profile:v 4444";

    public static bool IsNamedAsVideo(string path) => Path.GetExtension(path).ToLowerInvariant() is ".mp4" or ".mov";

    public static string FrameName(int index) => $"{index + 1:D6}.png";

    public static void RequireProgram(string path)
    {
        if (!ExternalProgram.IsInstalled(VideoInfo.Program))
            throw new CaptureRigException(
                $"{path} is a video, and needs ffmpeg. {VideoInfo.HowToInstall} Or name a folder, for frames."
            );
    }

    public static void Write(string folder, int frames, string rate, string path, CancellationToken cancel)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        string[] encoding = $"-frames:v {frames} {(extension == ".mov" ? ProRes : H264)} {Tags}".Split(' ');
        AtomicFile.Produce(path, extension, replace: true, partial =>
        {
            // Run in the frames' folder, since a per cent sign in its name would be taken for a pattern.
            string[] command =
            [
                VideoInfo.Program,
                "-v",
                "error",
                "-nostdin",
                "-framerate",
                rate,
                "-i",
                "%06d.png",
                .. encoding,
                $"file:{partial}",
            ];
            using var ffmpeg = new PipedProgram(command, VideoInfo.HowToInstall, start =>
                start.WorkingDirectory = folder
            );
            ProgramResult result;
            while ((result = ffmpeg.Finish(TimeSpan.FromSeconds(0.2))).ExitCode is null)
                cancel.ThrowIfCancellationRequested();
            if (result.ExitCode != 0)
                throw new CaptureRigException(
                    $"{path}: ffmpeg could not write it ({result.LastWords}). Its frames are kept in {folder}."
                );
        });
    }
}
