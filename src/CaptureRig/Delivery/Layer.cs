using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;
using CaptureRig.Mattes;
using CaptureRig.Rigs;

namespace CaptureRig.Delivery;

/// <summary>A matte or a cutout, to be put on a delivered picture.</summary>
/// <param name="Whole">Its pixels.</param>
/// <param name="Bounds">Finds the object among them.</param>
/// <param name="Draw">Puts it on a picture, which it may change, and gives the result.</param>
internal sealed record Layer(Box Whole, Func<Box?> Bounds, Func<Image, Mapping, Image> Draw)
{
    /// <summary>What this leaves out is as the look has it.</summary>
    public Placement Placement { get; init; }

    public Credits Credits { get; private init; } = Credits.None;

    /// <param name="matte">The object.</param>
    /// <param name="frame">What is framed in place of its own bounds, if it is one of a line.</param>
    public static Layer Of(MatteRows matte, LineUp? frame = null)
    {
        Image Draw(Image picture, Mapping mapping)
        {
            matte.DrawOn(picture, mapping);
            return picture;
        }

        return new(new(0, 0, matte.Width, matte.Height), () => frame?.On(matte) ?? matte.Bounds.Value, Draw)
        {
            Credits = Credits.InNotes(matte.Notes),
        };
    }

    public static Layer Of(Image cutout, PorterDuffOperator how)
    {
        Image Draw(Image picture, Mapping mapping)
        {
            Image placed = Resampler.Place(cutout.ToRgba(), mapping, picture.Width, picture.Height);
            Image result = PorterDuff.Combine(placed, picture, how);
            return how.KeepsOpaque() && picture.Channels < 4 ? result.ToRgb() : result;
        }

        return new(new(0, 0, cutout.Width, cutout.Height), () => BoundsOf(cutout), Draw) { Credits = cutout.Credits };
    }

    /// <summary>The picture is cut for the nearest layer, which comes first. It may be drawn on the scenery's own.</summary>
    public static Image Compose(IReadOnlyList<Layer> layers, Look look, Scenery scenery)
    {
        Layout first = layers[0].LayoutOn(look.Canvas, scenery);
        Image picture = scenery.Fill(first.Width, first.Height);
        foreach (Layer layer in layers.Reverse())
        {
            Layout layout = ReferenceEquals(layer, layers[0])
                ? first
                : look.Canvas.Fit(layer.Subject(look.Canvas), first.Width, first.Height);
            Vector2 centre = layer.Placement.Centre ?? look.Centre * new Vector2(first.Width, first.Height);
            picture = layer.Draw(picture, layout.MappingFor(centre, layer.Placement.Size ?? look.Size));
        }
        return picture;
    }

    public Layout LayoutOn(Canvas canvas, Scenery scenery) => canvas.Lay(Subject(canvas), scenery);

    private static Box? BoundsOf(Image cutout)
    {
        const float Visible = 0.5f / byte.MaxValue;
        IEnumerable<Vector2> Ends(int y)
        {
            var shown = Enumerable.Range(0, cutout.Width).Where(x => cutout.Alpha(y * cutout.Width + x) > Visible);
            return shown.Take(1).Concat(shown.TakeLast(1)).Select(x => new Vector2(x, y));
        }

        return Enumerable.Range(0, cutout.Height).SelectMany(Ends).ToList() is [_, ..] ends ? Box.Around(ends) : null;
    }

    private Box Subject(Canvas canvas) => canvas.Crop ? Bounds() ?? Whole : Whole;
}
