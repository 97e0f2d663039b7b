using System.Globalization;
using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Delivery;

/// <summary>
/// How mattes become delivered pictures. Its values are kept as they were typed, in <c>composite</c>'s options or the
/// console's fields; empty text is the default.
/// </summary>
internal sealed record Look
{
    public const int Version = 1;
    public const string AsShot = "shot";
    public const string Continued = "background";

    /// <summary>Far past any use: times the picture's size.</summary>
    private const double Furthest = 1000;

    /// <summary>A colour, or a picture's path.</summary>
    public string Over { get; init; } = "";

    public string Preset { get; init; } = "";

    public bool Crop { get; init; }

    public string Pad { get; init; } = "";

    public string Aspect { get; init; } = "";

    public string Pixels { get; init; } = "";

    public string Stand { get; init; } = "";

    public string Surround { get; init; } = "";

    /// <summary>Where the object's centre goes, from 0 to 1 across the picture.</summary>
    public Vector2 Centre { get; init; } = new(0.5f);

    public float Size { get; init; } = 1;

    /// <summary>A <see cref="NamePattern"/>.</summary>
    public string Name { get; init; } = "";

    public Canvas Canvas
    {
        get
        {
            Canvas preset = Canvas.Preset(Preset);
            return (preset with { Crop = preset.Crop || Crop }).WithPadding(Pad).WithAspect(Aspect).WithPixels(Pixels);
        }
    }

    public float StandStrength =>
        Stand.ToLowerInvariant() switch
        {
            "" or "keep" => 1,
            "drop" => 0,
            var text
                when float.TryParse(text, CultureInfo.InvariantCulture, out float share) && share is >= 0 and <= 1 =>
                share,
            _ => throw new CaptureRigException(
                $"The stand's layer is \"{Spelling.Shorten(Stand)}\". Give keep, drop, or a number from 0 to 1."
            ),
        };

    private Func<Matte, Matte> Surrounding =>
        Surround.ToLowerInvariant() switch
        {
            "" or AsShot or "as-shot" => matte => matte,
            Continued => matte => matte.WithBackgroundAround(),
            var text when ColourText.Parse(text) is { } colour => matte => matte.WithSurround(colour),
            _ => throw new CaptureRigException(
                $"The surround is \"{Spelling.Shorten(Surround)}\". Give {AsShot}, {Continued}, or a colour: {ColourText.Forms}."
            ),
        };

    /// <summary>Reads a look's file. Its picture is looked for beside it.</summary>
    public static Look Load(string path)
    {
        Look look = Read(JsonField.Load(path));
        string beside = Path.Combine(Path.GetDirectoryName(path) ?? "", look.Over);
        try
        {
            return (
                look.Over.Length > 0 && ColourText.Parse(look.Over) is null ? look with { Over = beside } : look
            ).Checked();
        }
        catch (CaptureRigException error)
        {
            throw new CaptureRigException($"{path}: {error.Message}", error);
        }
    }

    public static Look Read(JsonField json)
    {
        json.Versioned(Version).Allow([.. new Look().ToJson().Select(entry => entry.Key)]);
        string Text(string key) => json[key].Text("").Trim();
        return new()
        {
            Over = Text("over"),
            Preset = Text("preset"),
            Crop = json["crop"].Bool(false),
            Pad = Text("pad"),
            Aspect = Text("aspect"),
            Pixels = Text("pixels"),
            Stand = Text("stand"),
            Surround = Text("surround"),
            Centre = json["centre"].Present ? new(json["centre"].Floats(2, -Furthest, Furthest)) : new(0.5f),
            Size = (float)json["size"].Number(1 / Furthest, Furthest, 1),
            Name = Text("name"),
        };
    }

    public JsonObject ToJson() =>
        new()
        {
            ["version"] = Version,
            ["over"] = Over,
            ["preset"] = Preset,
            ["crop"] = Crop,
            ["pad"] = Pad,
            ["aspect"] = Aspect,
            ["pixels"] = Pixels,
            ["stand"] = Stand,
            ["surround"] = Surround,
            ["centre"] = new JsonArray(Centre.X, Centre.Y),
            ["size"] = Size,
            ["name"] = Name,
        };

    /// <summary>Names a mistyped value now, before any long work.</summary>
    public Look Checked()
    {
        _ = (Canvas, StandStrength, Surrounding, new NamePattern(Name));
        return this;
    }

    /// <summary>The matte with its stand's layer and its surround as chosen.</summary>
    public Matte Dress(Matte matte) => Surrounding(matte.WithStand(StandStrength));
}
