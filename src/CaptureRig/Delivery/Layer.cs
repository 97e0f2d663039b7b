using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;
using CaptureRig.Mattes;

namespace CaptureRig.Delivery;

/// <summary>A matte or a cutout, to be put on a delivered picture.</summary>
/// <param name="Whole">Its pixels.</param>
/// <param name="Bounds">Finds the object among them, with its shadow.</param>
/// <param name="Body">Finds it without.</param>
/// <param name="Draw">Puts it on a picture, which it may change, and gives the result.</param>
internal sealed record Layer(Box Whole, Lazy<Box?> Bounds, Lazy<Box?> Body, Func<Image, Mapping, Image> Draw)
{
    /// <summary>What this leaves out is as the look has it.</summary>
    public Placement Placement { get; init; }

    public Credits Credits { get; private init; } = Credits.None;

    /// <summary>What is framed in place of its own bounds, if it is one of a line.</summary>
    public Box? Frame { get; init; }

    /// <summary>Whether its photographs have more pixels than it has.</summary>
    private bool CanBeFiner { get; init; }

    public Box BodyOrWhole => Body.Value ?? Whole;

    /// <param name="matte">The object.</param>
    /// <param name="frame">What is framed in place of its own bounds, if it is one of a line.</param>
    public static Layer Of(MatteRows matte, LineUp? frame = null)
    {
        Image Draw(Image picture, Mapping mapping)
        {
            matte.DrawOn(picture, mapping);
            return picture;
        }

        return new(new(0, 0, matte.Width, matte.Height), matte.Bounds, new(matte.FindBody), Draw)
        {
            Frame = frame?.On(matte),
            CanBeFiner = matte.Notes.GetValueOrDefault(Matte.ViewNote) != Matte.CameraView,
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

        var bounds = new Lazy<Box?>(() => BoundsOf(cutout));
        return new(new(0, 0, cutout.Width, cutout.Height), bounds, bounds, Draw) { Credits = cutout.Credits };
    }

    /// <summary>The picture is cut for the nearest layer, which comes first. It may be drawn on the scenery's own.</summary>
    public static Image Compose(IReadOnlyList<Layer> layers, Look look, Scenery scenery)
    {
        Layout first = layers[0].LayoutOn(look, scenery);
        Image picture = layers[0].Backdrop(first, look, scenery);
        foreach (Layer layer in layers.Reverse())
        {
            Layout layout = ReferenceEquals(layer, layers[0])
                ? first
                : look.Canvas.Fit(layer.Subject(look.Canvas), first.Width, first.Height);
            picture = layer.Draw(picture, layer.MappingOn(layout, look));
        }
        return picture;
    }

    public Layout LayoutOn(Look look, Scenery scenery) =>
        look.Siting.Move(look.Canvas.Lay(Subject(look.Canvas), scenery), () => BodyOrWhole);

    public Mapping MappingOn(Layout layout, Look look) =>
        layout.MappingFor(
            Placement.Centre ?? look.Centre * new Vector2(layout.Width, layout.Height),
            Placement.Size ?? look.Size
        );

    /// <summary>The picture that it is drawn on, which may be the scenery's own.</summary>
    public Image Backdrop(Layout layout, Look look, Scenery scenery)
    {
        Image picture = scenery.Fill(layout.Width, layout.Height);
        if (look.Siting.Blur == 0 || scenery.Picture is null)
            return picture;
        Mapping mapping = MappingOn(layout, look);
        float RowOf(int edge) => mapping.Apply(new(0, edge - 0.5f)).Y;
        return SceneBlur.Apply(picture, look.Siting.Blur, foot: RowOf(BodyOrWhole.Bottom), top: RowOf(BodyOrWhole.Y));
    }

    /// <summary>A warning if a size that was asked for enlarges the object by more than half; or else null.</summary>
    public string? Enlargement(Look look, Scenery scenery)
    {
        const float MostUnseen = 1.5f;
        if (look.Canvas.LongSide is null && look.Siting.Height is null)
            return null;
        float scale = MappingOn(LayoutOn(look, scenery), look).Scale;
        return scale <= MostUnseen
            ? null
            : FormattableString.Invariant($"The object is enlarged {scale:0.0} times, and will look soft. ")
                + (CanBeFiner ? "Solve it with --view camera" : "Fill more of the camera's frame with it")
                + ", or ask for fewer pixels.";
    }

    /// <summary>Its rectangles on a matte of which it is a small copy. It cannot be drawn there.</summary>
    public Layer Enlarged(int width, int height)
    {
        float scale = width / (float)Whole.Width;
        int Scaled(int length) => (int)MathF.Round(length * scale);
        Box? Grown(Box? box) =>
            box is var (x, y, across, down) ? new(Scaled(x), Scaled(y), Scaled(across), Scaled(down)) : null;
        return this with
        {
            Whole = new(0, 0, width, height),
            Bounds = new(() => Grown(Bounds.Value)),
            Body = new(() => Grown(Body.Value)),
            Frame = Grown(Frame),
        };
    }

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

    private Box Subject(Canvas canvas) =>
        canvas.Crop ? Frame ?? (canvas.FramesBody ? Body : Bounds).Value ?? Whole : Whole;
}
