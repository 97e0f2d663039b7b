using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Numerics;
using OpenCvSharp;
using static System.FormattableString;
using Ffmpeg = CaptureRig.Imaging.Video.Ffmpeg;

namespace CaptureRig.Patterns;

/// <summary>Writes a sequence's frames for a display that CaptureRig does not drive.</summary>
internal static class FrameExport
{
    private const int FramesPerSecond = 10;

    public static void Pictures(
        Sequence sequence,
        IReadOnlyList<int> frames,
        string folder,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        string Name(int index) => $"{sequence.FrameName(index)}.png";
        byte[] Png(int index)
        {
            using Mat picture = sequence.Render(index).ToMat();
            return picture.ImEncode(".png");
        }

        void Write(int index)
        {
            AtomicFile.Write(Path.Combine(folder, Name(index)), Png(index));
            if (sequence.Patterns[index] is not Aside aside)
                return;
            using Mat picture = aside.Render().ToMat();
            AtomicFile.Write(Path.Combine(folder, aside.Screen.Name, Name(index)), picture.ImEncode(".png"));
        }

        // A shot's photographs have these very names, so only a file that is the frame itself may be replaced.
        var own = Enumerable.Range(0, sequence.Count).ToDictionary(Name);
        if (
            Directory.Exists(folder)
            && InputFile
                .List(folder)
                .FirstOrDefault(path =>
                    !own.TryGetValue(Path.GetFileName(path), out int index)
                        ? ImageHeader.Sniff(path) != ImageFormat.Unknown || Path.GetFileName(path) == "shot.json"
                        : !File.ReadAllBytes(path).AsSpan().SequenceEqual(Png(index))
                )
                is { } other
        )
        {
            throw new CaptureRigException(
                $"{folder} already holds {Path.GetFileName(other)}, which is not one of these frames and would "
                    + "be shown among them or replaced. Choose an empty folder."
            );
        }
        Cores.Tracked("Drawing frames", frames.Count, progress, i => Write(frames[i]), cancel: cancel);
    }

    /// <summary>
    /// H.264 through the <c>ffmpeg</c> program where that has its encoder; otherwise OpenCV's own MPEG-4, which fewer players
    /// take.
    /// </summary>
    public static void Video(
        Sequence sequence,
        IReadOnlyList<int> frames,
        string path,
        double seconds,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        if (!path.EndsWith(".mp4", StringComparison.OrdinalIgnoreCase))
            throw new CaptureRigException($"{path}: the video is an MP4 file. End the name with .mp4.");
        if (sequence.Recipe.Sides.Count > 0)
            throw new CaptureRigException(
                $"{path}: one video cannot drive side screens. Export pictures with `Output`, or use a rig file without \"sides\"."
            );
        if (File.Exists(path))
            throw new CaptureRigException(
                $"{path} exists, and may be footage. Choose another name, or remove it first."
            );
        if (sequence.Stage.Width % 2 != 0 || sequence.Stage.Height % 2 != 0)
            throw new CaptureRigException(
                "A video needs an even width and height, and the display is "
                    + $"{sequence.Stage.Width}x{sequence.Stage.Height}. Give the rig file the screen's own size."
            );
        int hold = Math.Max(1, (int)Math.Round(seconds * FramesPerSecond));
        // Players lay their controls over the first seconds, and some drop the last frame.
        List<int> shown = [frames[0], frames[0], .. frames, frames[^1]];
        AtomicFile.Produce(path, ".mp4", replace: false, partial =>
        {
            if (Ffmpeg.IsInstalled && Ffmpeg.CanEncode("libx264"))
            {
                ProgramResult result = EncodeH264(sequence, shown, hold, partial, progress, cancel);
                if (result.ExitCode != 0)
                    throw new CaptureRigException(
                        $"ffmpeg could not write {path}, and said: \"{result.LastWords}\". Export pictures with `Output` instead."
                    );
                return;
            }
            using var writer = new VideoWriter(
                partial,
                VideoCaptureAPIs.FFMPEG,
                FourCC.MP4V,
                FramesPerSecond,
                new(sequence.Stage.Width, sequence.Stage.Height)
            );
            if (!writer.IsOpened())
                throw new CaptureRigException(
                    $"Cannot write {path}: there is no video encoder. Install ffmpeg, or export pictures with `Output`."
                );
            Cores.Tracked(
                "Encoding",
                shown.Count,
                progress,
                i =>
                {
                    using Mat picture = sequence.Render(shown[i]).ToMat();
                    for (int n = 0; n < hold; n++)
                        writer.Write(picture);
                },
                atOnce: 1,
                cancel
            );
        });
    }

    private static ProgramResult EncodeH264(
        Sequence sequence,
        List<int> shown,
        int hold,
        string path,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        using var scratch = new ScratchFolder();
        Cores.Tracked(
            "Drawing frames",
            shown.Count,
            progress,
            i =>
            {
                using Mat picture = sequence.Render(shown[i]).ToMat();
                AtomicFile.Write(scratch[$"{i}.png"], picture.ImEncode(".png"));
            },
            cancel: cancel
        );
        string[] command =
        [
            "ffmpeg",
            "-v",
            "error",
            "-y",
            "-framerate",
            $"{FramesPerSecond}/{hold}",
            "-i",
            Path.Combine(scratch.Path.Replace("%", "%%", StringComparison.Ordinal), "%d.png"),
            "-vf",
            Invariant($"scale=out_color_matrix=bt709,format=yuv420p,fps={FramesPerSecond}"),
            "-colorspace",
            "bt709",
            "-color_primaries",
            "bt709",
            "-color_trc",
            "bt709",
            "-c:v",
            "libx264",
            "-preset",
            "veryfast",
            "-crf",
            "8",
            "-g",
            $"{hold}",
            "-movflags",
            "+faststart",
            $"file:{path}",
        ];
        return ExternalProgram.Run(command, TimeSpan.FromHours(1), Ffmpeg.HowToInstall, cancel: cancel);
    }
}
