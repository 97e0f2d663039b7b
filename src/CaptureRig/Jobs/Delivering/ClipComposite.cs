using CaptureRig.Delivery;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;
using CaptureRig.Imaging.Video;
using CaptureRig.Shots;

namespace CaptureRig.Jobs;

/// <summary>Composites layers and a background of which any may move. Clips run side by side from their first frames.</summary>
internal sealed class ClipComposite(CompositeRequest request, LayerOpener opener, Journal journal)
{
    private readonly Look look = request.Look;
    private readonly IReadOnlyList<string> layers = request.Layers;
    private bool hasFlattened;

    /// <summary>Folders alone into a folder are a batch, whose pictures are paired by name.</summary>
    public static bool IsCalledFor(CompositeRequest request)
    {
        string[] all = [.. request.Layers, request.Look.Over];
        return VideoWriter.IsNamedAsVideo(request.Output)
            || all.Any(Clip.IsFilm)
            || !Moves(all[0]) && all.Any(Moves) && !PictureFolder.IsNamedAsPicture(request.Output);
    }

    public FilesResult Run()
    {
        if (request.Normals is not null)
            throw new CaptureRigException(
                $"{request.Normals} cannot light a clip. Light its frames first, from a folder into a folder, with `Over` none."
            );
        if (look.Each)
            throw new CaptureRigException(
                "`Each` makes still pictures. For a clip, choose one object with `ObjectNumber`."
            );
        look.Print.RequireFitting(request.Output, VideoWriter.IsNamedAsVideo(request.Output));
        look.Print.RequireFitting(Path.Combine(request.Output, $"*{request.Extension}"));
        var run = ClipRun.Open(
            journal,
            request.Output,
            [look.Over, .. layers, .. request.Sides.Values],
            [.. request.Placements, .. request.Sides]
        );
        Clip?[] clips = OpenClips(request.FramesPerSecond?.ToString(System.Globalization.CultureInfo.InvariantCulture));
        var stack = new ClipStack([.. clips.OfType<Clip>()], warning => journal.Warn(WarningKind.Result, warning));
        var shapes = PixelShapes.For(clips, look);
        Layer?[] stills = [.. layers.Select((path, n) => clips[n] is null ? opener.Load(path) : null)];
        Layer Moving(Clip clip) =>
            stack.Showing(clip) is { IsFile: true } frame && shapes.Keeps(clip)
                ? opener.Load(frame.Source)
                : Layer.Of(shapes.Working(stack.Showing(clip).Load(journal.WarnOfInput), clip), request.Operator);
        Scenery? still = null;
        void Write(ClipFrame _, string file)
        {
            Layer[] all = [.. stills.Select((layer, n) => opener.Placed(layer ?? Moving(clips[n]!), n))];
            Image? behind = clips[^1] is { } film ? stack.Showing(film).Load(journal.WarnOfInput) : null;
            Scenery scenery = behind is null
                ? (still ??= Scenery.For(look.Over, all[0].Whole, journal.WarnOfInput)).Copy()
                : new(shapes.Working(behind, clips[^1]!));
            Image result = shapes.Stored(Layer.Compose(all, look, scenery), behind);
            if (run.IsVideo)
                ForVideo(result).Save(file, bits: 16);
            else
                journal.Save(scenery.Label(result, all, look.Print), file, result.Origin!.Bits);
        }

        Clip together = stack.Together();
        return run.Run(
            together with
            {
                Playback = together.Playback with { PixelShape = shapes.Result },
            },
            request.Extension,
            Write
        );
    }

    private Image ForVideo(Image frame)
    {
        bool holdsAlpha = Path.GetExtension(request.Output).ToUpperInvariant() is ".MOV" or ".WEBM";
        if (holdsAlpha || !frame.HasTransparency())
            return frame.MadeFrom(null);
        if (!hasFlattened)
            journal.Warn(
                WarningKind.Result,
                $"{request.Output} was flattened on white, since it cannot be transparent. To keep the transparency, write a .mov or a .webm."
            );
        hasFlattened = true;
        return frame.OnWhite().MadeFrom(null);
    }

    private static bool Moves(string path) => Clip.IsClip(path) && !Shot.Exists(path);

    /// <summary>One for each layer and then the background's; null for what is still.</summary>
    private Clip?[] OpenClips(string? rate)
    {
        Clip?[] clips =
        [
            .. layers.Append(look.Over).Select(path => Moves(path) ? Clip.Open(path, journal.Skip) : null),
        ];
        int nearest = Array.FindIndex(clips, clip => clip is not null);
        if (nearest < 0)
            throw new CaptureRigException(
                "Nothing moves, so there is no video to make. Give a clip as a layer or as the background, or name a picture with `Output`."
            );
        if (look.Canvas.Crop && clips[0] is not null)
            throw new CaptureRigException(
                $"{layers[0]} moves, so a crop to it would jump from frame to frame. Leave out `Crop` and `Preset`."
            );
        Clip own = clips[nearest]!;
        clips[nearest] = rate is null ? own : own.AtRate(rate);
        if (own.Sound is not null && clips[nearest]!.Sound is null)
            journal.Warn(WarningKind.Result, $"--fps changes the speed of {own.Path}, so its sound is left out.");
        return clips;
    }
}
