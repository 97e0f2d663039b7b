using CaptureRig.Delivery;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;
using CaptureRig.Shots;
using CaptureRig.Web;

namespace CaptureRig.Cli;

/// <summary>Composites layers and a background of which any may move. Clips run side by side from their first frames.</summary>
/// <param name="terminal">Where progress goes.</param>
/// <param name="look">The background, and how the picture is cut.</param>
/// <param name="open">Makes a layer of a file, given its number.</param>
/// <param name="wrap">The same for a video's frame.</param>
internal sealed class ClipComposite(
    Terminal terminal,
    Look look,
    Func<string, int, Layer> open,
    Func<Image, int, Layer> wrap
)
{
    /// <summary>Folders alone into a folder are a batch, whose pictures are paired by name.</summary>
    public static bool IsCalledFor(string[] layers, string background, string output) =>
        VideoWriter.IsNamedAsVideo(output)
        || layers.Append(background).Any(VideoInfo.IsVideo)
        || !Moves(layers[0]) && layers.Append(background).Any(Moves) && !PictureFolder.IsNamedAsPicture(output);

    public void Run(ClipRun run, string[] layers, string extension)
    {
        Clip?[] clips =
        [
            .. layers.Append(look.Over).Select(path => Moves(path) ? Clip.Open(path, terminal.Tell) : null),
        ];
        Clip leader = clips.OfType<Clip>().OrderBy(clip => (clip.Length, clip.Rate is null)).FirstOrDefault()
            ?? throw new CaptureRigException(
                "Nothing moves, so there is no video to make. Give a clip as a layer or as the background, or name a picture with --out."
            );
        if (look.Canvas.Crop && clips[0] is not null)
            throw new CaptureRigException(
                $"{layers[0]} moves, so a crop to it would jump from frame to frame. Leave out --crop and --preset."
            );
        WarnOfMismatches([.. clips.OfType<Clip>()], leader);
        run.Rate ??= leader.Rate ?? clips.Select(clip => clip?.Rate).OfType<string>().FirstOrDefault();
        Layer?[] stills = [.. layers.Select((path, n) => clips[n] is null ? open(path, n) : null)];
        Cursor?[] cursors =
        [
            .. clips.Select(clip => clip is null || clip == leader ? null : new Cursor(clip, terminal.Cancel)),
        ];
        Scenery? still = null;
        void Write(ClipFrame leading, string file)
        {
            ClipFrame FrameOf(int n) => cursors[n]?.At(leading.Index) ?? leading;
            Layer Moving(ClipFrame frame, int n) =>
                frame.Planes is null ? open(frame.Source, n) : wrap(frame.Load(terminal.Warn), n);
            Layer[] stack = [.. stills.Select((layer, n) => layer ?? Moving(FrameOf(n), n))];
            Scenery scenery = clips[^1] is null
                ? (still ??= Handover.SceneryOf(look.Over, stack[0].Whole, terminal.Warn)).Copy()
                : new(FrameOf(layers.Length).Load(terminal.Warn));
            Image result = Layer.Compose(stack, look, scenery);
            if (run.IsVideo)
                result.MadeFrom(null).Save(file, bits: 16);
            else
                scenery.Save(result, file);
        }

        try
        {
            run.Run(leader, extension, Write);
        }
        finally
        {
            Array.ForEach(cursors, cursor => cursor?.Dispose());
        }
    }

    private static bool Moves(string path) => Clip.IsClip(path) && !Shot.Exists(path);

    private void WarnOfMismatches(Clip[] clips, Clip leader)
    {
        foreach (Clip clip in clips.Where(clip => clip.Length > leader.Length))
            terminal.Warn(
                $"{clip.Path} has {clip.Length} frames, and the result ends with the {leader.Length} of {leader.Path}."
            );
        if (clips.Select(clip => clip.Rate).OfType<string>().Distinct().ToList() is [_, _, ..] rates)
            terminal.Warn(
                $"The clips have the frame rates {string.Join(" and ", rates)}, and are paired frame by frame."
            );
    }

    /// <summary>Follows the leading clip, past the frames that were done before.</summary>
    private sealed class Cursor(Clip clip, CancellationToken cancel) : IDisposable
    {
        private readonly IEnumerator<ClipFrame> frames = clip.Frames(cancel).GetEnumerator();

        public ClipFrame At(int index)
        {
            while (frames.MoveNext())
            {
                if (frames.Current.Index == index)
                    return frames.Current;
            }
            throw new CaptureRigException(
                $"{clip.Path} ends before frame {index + 1}. Copy it again, or shorten the other clips."
            );
        }

        public void Dispose() => frames.Dispose();
    }
}
