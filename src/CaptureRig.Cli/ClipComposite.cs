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
        || layers.Append(background).Any(Clip.IsFilm)
        || !Moves(layers[0]) && layers.Append(background).Any(Moves) && !PictureFolder.IsNamedAsPicture(output);

    /// <param name="run">Where the frames go.</param>
    /// <param name="layers">The nearest first.</param>
    /// <param name="extension">What frames in a folder end with.</param>
    /// <param name="rate">Frames a second for the nearest clip, in place of its own.</param>
    public void Run(ClipRun run, string[] layers, string extension, string? rate)
    {
        Clip?[] clips = OpenClips(layers, rate);
        var stack = new ClipStack([.. clips.OfType<Clip>()], terminal.Warn);
        var shapes = PixelShapes.For(clips, look);
        Layer?[] stills = [.. layers.Select((path, n) => clips[n] is null ? open(path, n) : null)];
        Layer Moving(Clip clip, int n) =>
            stack.Showing(clip) is { IsFile: true } frame && shapes.Keeps(clip)
                ? open(frame.Source, n)
                : wrap(shapes.Working(stack.Showing(clip).Load(terminal.Warn), clip), n);
        Scenery? still = null;
        void Write(ClipFrame _, string file)
        {
            Layer[] all = [.. stills.Select((layer, n) => layer ?? Moving(clips[n]!, n))];
            Image? behind = clips[^1] is { } film ? stack.Showing(film).Load(terminal.Warn) : null;
            Scenery scenery = behind is null
                ? (still ??= Handover.SceneryOf(look.Over, all[0].Whole, terminal.Warn)).Copy()
                : new(shapes.Working(behind, clips[^1]!));
            Image result = shapes.Stored(Layer.Compose(all, look, scenery), behind);
            if (run.IsVideo)
                result.MadeFrom(null).Save(file, bits: 16);
            else
                scenery.Save(result, file, all);
        }

        Clip together = stack.Together();
        run.Run(together with { Playback = together.Playback with { PixelShape = shapes.Result } }, extension, Write);
    }

    private static bool Moves(string path) => Clip.IsClip(path) && !Shot.Exists(path);

    /// <summary>One for each layer and then the background's; null for what is still.</summary>
    private Clip?[] OpenClips(string[] layers, string? rate)
    {
        Clip?[] clips =
        [
            .. layers.Append(look.Over).Select(path => Moves(path) ? Clip.Open(path, terminal.Tell) : null),
        ];
        int nearest = Array.FindIndex(clips, clip => clip is not null);
        if (nearest < 0)
            throw new CaptureRigException(
                "Nothing moves, so there is no video to make. Give a clip as a layer or as the background, or name a picture with --out."
            );
        if (look.Canvas.Crop && clips[0] is not null)
            throw new CaptureRigException(
                $"{layers[0]} moves, so a crop to it would jump from frame to frame. Leave out --crop and --preset."
            );
        Clip own = clips[nearest]!;
        clips[nearest] = rate is null ? own : own.AtRate(rate);
        if (own.Sound is not null && clips[nearest]!.Sound is null)
            terminal.Warn($"--fps changes the speed of {own.Path}, so its sound is left out.");
        return clips;
    }
}
