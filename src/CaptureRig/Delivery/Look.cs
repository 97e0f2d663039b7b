using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Delivery;

/// <summary>
/// How mattes become delivered pictures. Its values are kept as they were typed, in <c>composite</c>'s options or the
/// console's fields; empty text is the default.
/// </summary>
public sealed record Look
{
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

    /// <summary>Where the matte's centre goes, or the crop's, from 0 to 1 across the picture.</summary>
    public Vector2 Centre { get; init; } = new(0.5f);

    /// <summary>The object's size; 1 just fits the picture.</summary>
    public float Size { get; init; } = 1;

    /// <summary>For several shots, their files' names, as in <c>{shot}-white.jpg</c>.</summary>
    public string Name { get; init; } = "";

    /// <summary>One of the matte's separate objects, counted from 1 at the left. By default all of them.</summary>
    public string ObjectNumber { get; init; } = "";

    /// <summary>Whether each separate object gets a picture of its own.</summary>
    public bool Each { get; init; }

    /// <summary>Whether the object is stood upright, by the monitor's markers.</summary>
    public bool Level { get; init; }

    /// <summary>Degrees by which it is turned clockwise, after that.</summary>
    public string Rotate { get; init; } = "";

    /// <summary>Stops by which its own light, such as a label's, is brightened: from -4 to 4.</summary>
    public string Exposure { get; init; } = "";

    /// <summary>How deep coloured glass and liquid are, from 0 to 4. As shot they are 1.</summary>
    public string Density { get; init; } = "";

    /// <summary>How brightly they are lit from behind, from 0 to 2. A white card is 1.</summary>
    public string Glow { get; init; } = "";

    /// <summary>The share of the lamps' reflections that stays on the glass, from 0 to 1.</summary>
    public string Highlights { get; init; } = "";

    /// <summary>The path of a painted mask, outside which those reflections stay whole.</summary>
    public string Retouch { get; init; } = "";

    /// <summary>The picture's pixel on which the object stands, as in <c>800,1400</c>.</summary>
    public string Foot { get; init; } = "";

    /// <summary>The object's height, in the picture's pixels.</summary>
    public string Height { get; init; } = "";

    /// <summary>The background's blur at the object's top, in the picture's pixels. At its foot there is none.</summary>
    public string BackgroundBlur { get; init; } = "";

    /// <summary><c>srgb</c>, <c>adobe-rgb</c> or <c>p3</c>. By default the background's own, or else sRGB.</summary>
    public string Profile { get; init; } = "";

    /// <summary>Pixels to the inch, for printing.</summary>
    public string Dpi { get; init; } = "";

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

    internal Dressing Dressing => Dressing.Of(this);

    internal Siting Siting => Siting.Of(this);

    internal Print Print => Print.Of(this);

    internal bool IsOverNothing => Scenery.IsNothing(Over);

    /// <summary>The same without the object's colours' changes.</summary>
    internal Look Unrevised => this with { Exposure = "", Density = "", Glow = "", Highlights = "", Retouch = "" };

    /// <summary>The same without what makes no difference to where the object lies.</summary>
    internal Look ForFraming => Unrevised with { Light = "", Surround = "" };

    /// <summary>Reads a look's file. Its picture and its mask are looked for beside it.</summary>
    public static Look Load(string path)
    {
        Look look = LookFile.Read(JsonField.Load(path));
        string Beside(string file) => file.Length == 0 ? "" : Path.Combine(Path.GetDirectoryName(path) ?? "", file);
        bool isPicture = ColourText.Parse(look.Over) is null && !look.IsOverNothing;
        try
        {
            return (
                look with
                {
                    Over = isPicture ? Beside(look.Over) : look.Over,
                    Retouch = Beside(look.Retouch),
                }
            ).Checked();
        }
        catch (CaptureRigException error)
        {
            throw new CaptureRigException($"{path}: {error.Message}", error);
        }
    }

    /// <summary>Names a mistyped value now, before any long work.</summary>
    internal Look Checked()
    {
        _ = (Canvas, Dressing, Siting, Print, new NamePattern(Name));
        return this;
    }

    /// <summary>The look of one of the objects that <see cref="Each"/> goes through; or, for null, this.</summary>
    internal Look For(int? number) => number is null ? this : this with { Each = false, ObjectNumber = $"{number}" };

    /// <summary>A warning if the light can hardly be seen on the background; or else null.</summary>
    internal string? Doubt()
    {
        const float Dark = 0.05f,
            Pale = 0.6f;
        float? ground = Path.Exists(Over) ? null : ColourText.Parse(Over)?.Mean();
        return (Dressing.Lighting?.Kind, ground) switch
        {
            (StudioLight.BrightField, < Dark) =>
                $"Dark edges hardly show on {Over}. Use the light {Dressing.DarkField}.",
            (StudioLight.DarkField, > Pale) =>
                $"Light edges hardly show on {Over}. Use the light {Dressing.BrightField}.",
            _ => null,
        };
    }
}
