using System.Globalization;
using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Mattes.Floors;
using CaptureRig.Mattes.Lights;

namespace CaptureRig.Delivery;

/// <summary>
/// How mattes become delivered pictures. Its values are kept as they were typed, in <c>composite</c>'s options or the
/// console's fields; empty text is the default.
/// </summary>
public sealed record Look
{
    /// <summary>Version 2 adds the light, the floor and the line-up.</summary>
    internal const int Version = 2;
    internal const string AsShot = "shot";
    internal const string Continued = "background";
    internal const string BrightField = "bright-field";
    internal const string DarkField = "dark-field";
    internal const string Unlit = "none";

    /// <summary>Far past any use: times the picture's size.</summary>
    private const double Furthest = 1000;

    /// <summary>The names that <see cref="Preset"/> takes.</summary>
    public static IReadOnlyCollection<string> Presets => [.. Canvas.Presets.Keys];

    /// <summary>The background: a colour, a picture's or a clip's path, or <c>none</c>. By default a painted landscape.</summary>
    public string Over { get; init; } = "";

    /// <summary>One of <see cref="Presets"/>: a shop's crop, padding, shape and size.</summary>
    public string Preset { get; init; } = "";

    /// <summary>Whether the picture is cut to the object.</summary>
    public bool Crop { get; init; }

    /// <summary>The share of the picture to leave on each side, as in <c>5%</c>.</summary>
    public string Pad { get; init; } = "";

    /// <summary>The picture's shape, as in <c>1:1</c>.</summary>
    public string Aspect { get; init; } = "";

    /// <summary>The picture's longer side, or its size, as in <c>2000x1500</c>.</summary>
    public string Pixels { get; init; } = "";

    /// <summary>The measured reflection on a stand: <c>keep</c>, <c>drop</c>, or a strength from 0 to 1.</summary>
    public string Stand { get; init; } = "";

    /// <summary>What rays that missed the backdrop see: <c>shot</c>, <c>background</c>, or a colour.</summary>
    public string Surround { get; init; } = "";

    /// <summary><c>bright-field</c>, <c>dark-field</c> or <c>none</c>.</summary>
    public string Light { get; init; } = "";

    /// <summary>How heavy the light's edges are, from 0 to 1.</summary>
    public string Weight { get; init; } = "";

    /// <summary>How soft they are, from 0 to 1.</summary>
    public string Softness { get; init; } = "";

    /// <summary>The strength of a drawn contact shadow, from 0 to 1.</summary>
    public string Shadow { get; init; } = "";

    /// <summary>The strength of a drawn reflection in the floor, from 0 to 1.</summary>
    public string Reflection { get; init; } = "";

    /// <summary>Whether several shots share one baseline and one scale.</summary>
    public bool LineUp { get; init; }

    /// <summary>Where the object's centre goes, from 0 to 1 across the picture.</summary>
    public Vector2 Centre { get; init; } = new(0.5f);

    /// <summary>The object's size; 1 just fits the picture.</summary>
    public float Size { get; init; } = 1;

    /// <summary>For several shots, their files' names, as in <c>{shot}-white.jpg</c>.</summary>
    public string Name { get; init; } = "";

    internal Canvas Canvas
    {
        get
        {
            Canvas preset = Canvas.Preset(Preset);
            return (preset with { Crop = preset.Crop || Crop || LineUp })
                .WithPadding(Pad)
                .WithAspect(Aspect)
                .WithPixels(Pixels);
        }
    }

    internal float StandStrength =>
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

    /// <summary>Null for the light as it was shot.</summary>
    internal Lighting? Lighting
    {
        get
        {
            float weight = Share(Weight, "light's weight", Lighting.Usual);
            float softness = Share(Softness, "light's softness", Lighting.Usual);
            return Light.ToLowerInvariant() switch
            {
                "" or Unlit => null,
                BrightField => new(StudioLight.BrightField, weight, softness),
                DarkField => new(StudioLight.DarkField, weight, softness),
                _ => throw new CaptureRigException(
                    $"The light is \"{Spelling.Shorten(Light)}\". Give {BrightField}, {DarkField} or {Unlit}."
                ),
            };
        }
    }

    internal Floor Floor => new(Share(Shadow, "shadow", 0), Share(Reflection, "reflection", 0));

    /// <summary>The same without what makes no difference to where the object lies.</summary>
    internal Look ForFraming => this with { Light = "", Surround = "" };

    /// <summary>Null if missed rays are not given anything of their own to see.</summary>
    private Func<Matte, Matte>? Surrounding =>
        Surround.ToLowerInvariant() switch
        {
            "" => null,
            AsShot or "as-shot" => Lighting is null ? null : Mattes.Surround.AsShot,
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

    internal static Look Read(JsonField json)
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
            Light = Text("light"),
            Weight = Text("weight"),
            Softness = Text("softness"),
            Shadow = Text("shadow"),
            Reflection = Text("reflection"),
            LineUp = json["lineUp"].Bool(false),
            Centre = json["centre"].Present ? new(json["centre"].Floats(2, -Furthest, Furthest)) : new(0.5f),
            Size = (float)json["size"].Number(1 / Furthest, Furthest, 1),
            Name = Text("name"),
        };
    }

    internal JsonObject ToJson() =>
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
            ["light"] = Light,
            ["weight"] = Weight,
            ["softness"] = Softness,
            ["shadow"] = Shadow,
            ["reflection"] = Reflection,
            ["lineUp"] = LineUp,
            ["centre"] = new JsonArray(Centre.X, Centre.Y),
            ["size"] = Size,
            ["name"] = Name,
        };

    /// <summary>Names a mistyped value now, before any long work.</summary>
    internal Look Checked()
    {
        _ = (Canvas, StandStrength, Lighting, Floor, Surrounding, new NamePattern(Name));
        return this;
    }

    /// <summary>The matte with its stand's layer, surround, light and floor as chosen.</summary>
    /// <param name="matte">The object.</param>
    /// <param name="name">What to call it in a message.</param>
    internal MatteRows Dress(MatteRows matte, string name)
    {
        MatteRows staged = Stage(matte);
        MatteRows lit = Lighting?.Apply(staged, name) ?? staged;
        return Floor.Under(lit)?.AddTo(lit) ?? lit;
    }

    internal Matte Dress(Matte matte, string name) => Dress(MatteRows.Of(matte), name).ToMatte();

    /// <summary>The matte with its stand's layer and its surround as chosen.</summary>
    internal MatteRows Stage(MatteRows matte)
    {
        float strength = Stand.Length == 0 && Floor.ReplacesLayer(matte.Notes) ? 0 : StandStrength;
        if (strength == 1 && Surrounding is null)
            return matte;
        Matte faded = matte.ToMatte().WithStand(strength);
        return MatteRows.Of(Surrounding?.Invoke(faded) ?? faded);
    }

    /// <summary>A warning if the light can hardly be seen on the background; or else null.</summary>
    internal string? Doubt()
    {
        const float Dark = 0.05f,
            Pale = 0.6f;
        float? ground = Path.Exists(Over) ? null : ColourText.Parse(Over)?.Mean();
        return (Lighting?.Kind, ground) switch
        {
            (StudioLight.BrightField, < Dark) => $"Dark edges hardly show on {Over}. Use the light {DarkField}.",
            (StudioLight.DarkField, > Pale) => $"Light edges hardly show on {Over}. Use the light {BrightField}.",
            _ => null,
        };
    }

    private static float Share(string text, string what, float usual) =>
        text.Length == 0 ? usual
        : float.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out float share)
        && share is >= 0 and <= 1
            ? share
        : throw new CaptureRigException(
            $"The {what} is \"{Spelling.Shorten(text)}\". Give a number from 0 to 1, such as 0.5."
        );
}
