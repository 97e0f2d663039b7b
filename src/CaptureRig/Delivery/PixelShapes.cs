using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;

namespace CaptureRig.Delivery;

/// <summary>Lets clips whose pixels are not square meet other pictures, without either being squeezed.</summary>
/// <param name="Result">The width of the result's pixels, as a multiple of their height.</param>
/// <param name="IsShared">Whether everything has that shape already, so that nothing need be resampled.</param>
internal sealed record PixelShapes(double Result, bool IsShared)
{
    /// <summary>The result has the background's shape. On a colour it has the layers', and once it is cut it is square.</summary>
    /// <param name="clips">One for each layer and then the background's; null for what is still.</param>
    /// <param name="look">The background, and how the picture is cut.</param>
    public static PixelShapes For(IReadOnlyList<Clip?> clips, Look look)
    {
        bool isCut = look.Canvas != new Look().Canvas;
        bool isOnColour = clips[^1] is null && !Path.Exists(look.Over);
        double[] shapes = [.. clips.SkipLast(isOnColour ? 1 : 0).Select(clip => clip?.Playback.PixelShape ?? 1)];
        bool isShared = shapes.Distinct().Count() == 1 && (shapes[0] == 1 || !isCut);
        return new(isShared || (!isCut && !isOnColour) ? shapes[^1] : 1, isShared);
    }

    public bool Keeps(Clip clip) => IsShared || clip.Playback.PixelShape == 1;

    /// <summary>A clip's frame as it is composited.</summary>
    public Image Working(Image frame, Clip clip) => Keeps(clip) ? frame : Square(frame, clip.Playback.PixelShape);

    /// <summary>Only what the composite changed is resampled, so the rest of the background keeps its very pixels.</summary>
    /// <param name="composite">It may be changed.</param>
    /// <param name="background">The frame of the background's clip, as it was stored.</param>
    public Image Stored(Image composite, Image? background)
    {
        if (IsShared || Result == 1 || background is null)
            return composite;
        Image before = Square(background, Result);
        Image change = Image
            .FromRgba(before.Width, before.Height, (x, y) => composite.Premultiplied(x, y) - before.Premultiplied(x, y))
            .Resize(background.Width, background.Height);
        Image stored = Image.FromRgba(change.Width, change.Height, (x, y) =>
            background.Premultiplied(x, y) + change.Premultiplied(x, y)
        );
        return composite.Channels == 4 ? stored : stored.ToRgb();
    }

    private static Image Square(Image frame, double shape) =>
        frame.Resize(Math.Max(1, (int)Math.Round(frame.Width * shape)), frame.Height).MadeFrom(frame);
}
