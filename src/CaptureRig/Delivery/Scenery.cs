using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;

namespace CaptureRig.Delivery;

/// <summary>What goes behind the object: a picture, or one colour.</summary>
internal sealed class Scenery
{
    /// <summary>The longer side of a background that is only viewed, in pixels.</summary>
    public const int ViewedSide = 2400;

    private readonly Vector3 colour;

    public Scenery(Vector3 colour) => this.colour = colour;

    public Scenery(Image picture)
    {
        Picture = picture;
        Size = (picture.Width, picture.Height);
    }

    /// <summary>Null for a colour.</summary>
    public Image? Picture { get; }

    /// <summary>The picture's, or that of which it is a small copy. Null for a colour.</summary>
    public (int Width, int Height)? Size { get; private init; }

    public Credits Credits => Picture?.Credits ?? Credits.None;

    public static bool IsNothing(string over) =>
        over.Equals("none", StringComparison.OrdinalIgnoreCase) && !Path.Exists(over);

    /// <summary>A look's background, of which "none" is clear; without one, a painted landscape of the matte's size.</summary>
    public static Scenery For(string over, Box matte, Action<string>? warn)
    {
        if (IsNothing(over))
            return new(new Image(matte.Width, matte.Height, 4));
        return over.Length > 0 ? Open(over, warn) : new(LandscapeFor(matte).Resize(matte.Width, matte.Height));
    }

    /// <summary>The same as a <see cref="Small"/> copy. What is not read from a file is made small at once.</summary>
    public static Scenery SmallFor(string over, Box matte)
    {
        var (width, height) = ViewedSize(matte);
        if (IsNothing(over))
            return new(new Image(width, height, 4)) { Size = (matte.Width, matte.Height) };
        return over.Length > 0
            ? Open(over, warn: null).Small()
            : new(LandscapeFor(matte)) { Size = (matte.Width, matte.Height) };
    }

    /// <summary>A file if there is one of that name, and otherwise a colour.</summary>
    public static Scenery Open(string text, Action<string>? warn)
    {
        if (!Path.Exists(text) && ColourText.Parse(text) is { } colour)
            return new(colour);
        if (!Path.Exists(text) && !Path.HasExtension(text))
            throw new CaptureRigException(
                $"{text} is neither a file nor a colour. Check the path, or give {ColourText.Forms}."
            );
        return new(WithAllItsLight(ImageFile.Load(text, warn), text, warn));
    }

    /// <summary>One that can be drawn on without changing this.</summary>
    public Scenery Copy() => Picture is null ? this : new(Picture.Clone());

    /// <summary>Fills a size, cropping a picture if it must. A picture of that size is given itself, and not a copy.</summary>
    public Image Fill(int width, int height) =>
        Picture is null ? Image.FromColours(width, height, (_, _) => colour)
        : (Picture.Width, Picture.Height) == (width, height) ? Picture
        : Picture.Cover(width, height).MadeFrom(Picture);

    /// <summary>What a picture of layers on this keeps: its depth, profile and resolution, and the credits of all.</summary>
    public Provenance OriginOf(IEnumerable<Layer> layers, Print print) =>
        print.Apply(Picture?.Origin) with
        {
            Credits = Credits.Of([.. layers.Select(layer => layer.Credits), Credits]),
        };

    /// <summary>Gives a picture of layers on this all that its file is to say of it.</summary>
    public Image Label(Image result, IEnumerable<Layer> layers, Print print, bool keepsLocation = false)
    {
        result.Origin = OriginOf(layers, print);
        return result.KeepingLocation(keepsLocation);
    }

    /// <summary>A small copy for a viewer, on which a picture is laid out as it is on this.</summary>
    public Scenery Small() => Picture is null ? this : new(Picture.Fitted(ViewedSide)) { Size = Size };

    /// <summary>As a browser is given it. A JPEG would keep neither a colour exactly, nor transparency.</summary>
    public (byte[] File, string Type) ForBrowser() =>
        Picture is { } picture && !picture.HasTransparency()
            ? (ImageFile.Encode(AsSrgb(picture), ".jpg", 8), "image/jpeg")
            : (ImageFile.Encode(Picture ?? Fill(1, 1), ".png", 8), "image/png");

    private static Image LandscapeFor(Box matte)
    {
        var (width, height) = ViewedSize(matte);
        return Landscape.Paint(width, height);
    }

    private static (int Width, int Height) ViewedSize(Box matte)
    {
        float shrink = Math.Min(1, ViewedSide / (float)Math.Max(matte.Width, matte.Height));
        int Shrunk(int side) => Math.Max(1, (int)MathF.Round(side * shrink));
        return (Shrunk(matte.Width), Shrunk(matte.Height));
    }

    private static Image AsSrgb(Image picture)
    {
        Image copy = picture.Clone();
        copy.Origin = (Provenance.Usual with { IsHdr = picture.Origin?.IsHdr == true }).In(OutputSpace.Standard);
        return copy;
    }

    /// <summary>A render's sky, or all of a picture, may have light where its alpha is 0. Straight alpha would lose that.</summary>
    private static Image WithAllItsLight(Image picture, string name, Action<string>? warn)
    {
        // Of white; and of the pixels.
        const float Visible = 0.01f,
            Notable = 0.01f;
        bool IsHidden(int pixel) => picture.Alpha(pixel) <= 0 && picture.Colour(pixel).Largest() > Visible;
        if (
            picture.Channels < 4
            || Numerics.Statistics.Spread(picture.Area).Average(pixel => IsHidden(pixel) ? 1f : 0) < Notable
        )
            return picture;
        warn?.Invoke(
            $"{name} shows a picture where its alpha is 0, so that alpha was ignored. If it is meant to be transparent there, clear its colour too."
        );
        return picture.ToRgb().MadeFrom(picture);
    }
}
