using System.Globalization;
using CaptureRig.Compositing;
using CaptureRig.Files;
using CaptureRig.Imaging;

namespace CaptureRig.Delivery;

/// <summary>A picture's size, and how a layer lies on it unless it is placed otherwise.</summary>
/// <param name="Width">In pixels.</param>
/// <param name="Height">Likewise.</param>
/// <param name="Middle">The place on the layer that goes to the picture's centre.</param>
/// <param name="Scale">Picture pixels for each of the layer's.</param>
internal readonly record struct Layout(int Width, int Height, Vector2 Middle, float Scale)
{
    /// <summary>At the layer's own size, and moved by half a pixel if that makes pixels fall exactly on pixels.</summary>
    public Layout Unscaled()
    {
        Vector2 offset = new Vector2(Width - 1, Height - 1) / 2 - Middle;
        return this with { Scale = 1, Middle = Middle + offset - Vector2.Round(offset) };
    }

    /// <param name="centre">Where <see cref="Middle"/> goes, from the picture's top left corner.</param>
    /// <param name="size">Times <see cref="Scale"/>.</param>
    public Mapping MappingFor(Vector2 centre, float size)
    {
        float scale = Scale * size;
        return new(scale, centre - Middle * scale - new Vector2(0.5f));
    }
}

/// <summary>How a delivered picture is cut: to the object, with padding, to a shape and to a size.</summary>
/// <param name="Crop">Whether the object's own bounds are framed, and not the whole matte.</param>
/// <param name="Padding">The least share of the picture's width and height that is left on each side.</param>
/// <param name="Aspect">Width over height.</param>
/// <param name="LongSide">In pixels. Without it, the object keeps the matte's own resolution.</param>
internal sealed record Canvas(bool Crop = false, float Padding = 0, double? Aspect = null, int? LongSide = null)
{
    /// <summary>The shops' own recommendations. Amazon asks that the object fill 85% of the picture.</summary>
    public static readonly IReadOnlyDictionary<string, Canvas> Presets = new Dictionary<string, Canvas>
    {
        ["square"] = new(Crop: true, Padding: 0.08f, Aspect: 1),
        ["amazon"] = Shop(padding: 0.07f, aspect: 1, longSide: 2000),
        ["ebay"] = Shop(padding: 0.08f, aspect: 1, longSide: 1600),
        ["etsy"] = Shop(padding: 0.12f, aspect: 4 / 3.0, longSide: 2700),
        ["shopify"] = Shop(padding: 0.08f, aspect: 1, longSide: 2048),
        ["instagram"] = Shop(padding: 0.1f, aspect: 4 / 5.0, longSide: 1350),
    };

    private const float MostPadding = 0.45f;
    private const double LongestAspect = 20;

    /// <summary>Whether a crop is to the product alone, and lets its shadow run out of the picture.</summary>
    public bool FramesBody { get; private init; }

    public static Canvas Preset(string name) =>
        name.Length == 0 ? new()
        : Presets.TryGetValue(name.ToLowerInvariant(), out Canvas? preset) ? preset
        : throw new CaptureRigException(
            $"There is no preset \"{Spelling.Shorten(name)}\". {Spelling.Suggest(name, [.. Presets.Keys])}"
        );

    /// <summary>From text such as "8%" or "0.08". Empty text changes nothing, here and below.</summary>
    public Canvas WithPadding(string text)
    {
        double number = Numbers(text.TrimEnd('%', ' ')) is [var only] ? only : double.NaN;
        double share = text.Contains('%') || number >= 1 ? number / 100 : number;
        return text.Length == 0 ? this
            : share is >= 0 and <= MostPadding ? this with { Padding = (float)share }
            : throw Typed.Bad("padding", text, "a share of the picture from 0% to 45%, such as 8%");
    }

    public Canvas WithAspect(string text)
    {
        double aspect = Numbers(text) switch
        {
            [var ratio] => ratio,
            [var width, var height] => width / height,
            _ => double.NaN,
        };
        return text.Length == 0 ? this
            : aspect is >= 1 / LongestAspect and <= LongestAspect ? this with { Aspect = aspect }
            : throw Typed.Bad("aspect ratio", text, "width:height, such as 1:1 or 4:5");
    }

    public Canvas WithPixels(string text)
    {
        double[] sides = Numbers(text);
        if (text.Length == 0)
            return this;
        if (sides.Length > 2 || !sides.All(side => side is >= 1 and <= Limits.Side && double.IsInteger(side)))
            throw Typed.Bad("size in pixels", text, "the longer side or both, such as 2000 or 1080x1350");
        return this with
        {
            LongSide = (int)sides.Max(),
            Aspect = sides is [var width, var height] ? width / height : Aspect,
        };
    }

    /// <summary>Uncut, a picture keeps its own size, and a colour takes the layer's.</summary>
    /// <param name="subject">The layer, or the object's part of it.</param>
    /// <param name="scenery">What goes behind.</param>
    public Layout Lay(Box subject, Scenery scenery)
    {
        if (this == new Canvas())
            return Fit(subject, scenery.Size?.Width ?? subject.Width, scenery.Size?.Height ?? subject.Height);
        double width = subject.Width / (1 - 2.0 * Padding);
        double height = subject.Height / (1 - 2.0 * Padding);
        double aspect = Aspect ?? width / height;
        double longSide = LongSide
            ?? Math.Ceiling(Math.Max(Math.Max(width, height * aspect), Math.Max(height, width / aspect)));
        long across = Math.Max(1, (long)Math.Round(longSide * Math.Min(1, aspect)));
        long down = Math.Max(1, (long)Math.Round(longSide / Math.Max(1, aspect)));
        Limits.CheckSize("The picture", across, down);
        Layout fitted = Fit(subject, (int)across, (int)down);
        return LongSide is null ? fitted.Unscaled() : fitted;
    }

    /// <summary>A subject in the middle of a picture of a given size, as large as the padding allows.</summary>
    public Layout Fit(Box subject, int width, int height) =>
        new(
            width,
            height,
            subject.Centre,
            (1 - 2 * Padding) * Math.Min(width / (float)subject.Width, height / (float)subject.Height)
        );

    private static double[] Numbers(string text) =>
        Array.ConvertAll(text.Split(':', 'x', 'X', '×', '/'), part =>
            double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                ? value
                : double.NaN
        );

    private static Canvas Shop(float padding, double aspect, int longSide) =>
        new(Crop: true, padding, aspect, longSide) { FramesBody = true };
}
