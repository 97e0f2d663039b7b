using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Solving.Colouring;
using CaptureRig.Solving.Tables;

namespace CaptureRig.Solving;

/// <summary>What the user has painted and pointed at, in the pixels of the matte that is being solved.</summary>
/// <param name="Garbage">What to remove.</param>
/// <param name="Strokes">What corrects the outline on the table.</param>
/// <param name="White">A place that is to come out neutral.</param>
internal sealed record Markup(GarbageMatte? Garbage, Strokes? Strokes, Vector2? White)
{
    public static Markup Of(SolveOptions options, ShotPhotos photos, Framing framing)
    {
        Painted now = options.Pixels;
        Image Carried(Painted? on, Func<int, int, Image> load)
        {
            var (width, height) = (on ??= now).SizeIn(photos);
            return on.Carry(load(width, height), now, photos);
        }

        Vector2? white = options.White is { } point
            ? Vector2.Round((options.WhiteOn ?? now).Into(now, photos)(point))
            : null;
        if (white is { } place)
            NeutralPoint.RequireInside(place, framing, photos.Shot.Folder);
        Image? garbage = options.Garbage is { } mask
            ? Carried(options.GarbageOn, (width, height) => GarbageMatte.Load(mask, width, height).Paint)
            : null;
        Image? strokes = options.Strokes is { } file
            ? Carried(options.StrokesOn, (width, height) => Strokes.Load(file, width, height))
            : null;
        return new(
            garbage is null ? null : new(garbage.Resize(framing.Width, framing.Height)),
            // A mask without a stroke is how strokes are taken back.
            strokes?.Samples.AsSpan().ContainsAnyExcept(0f) == true
                ? new(strokes)
                : null,
            white
        );
    }
}
