using System.Text.Json;
using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Imaging;

namespace CaptureRig.Rigs;

/// <summary>
/// A monitor's own red, green and blue, as CIE xy chromaticities. The camera is measured against them, and the matte
/// is then converted to sRGB's.
/// </summary>
internal sealed record Gamut(Vector2 Red, Vector2 Green, Vector2 Blue)
{
    public static readonly Gamut Srgb = new(new(0.64f, 0.33f), new(0.3f, 0.6f), new(0.15f, 0.06f)),
        P3 = new(new(0.68f, 0.32f), new(0.265f, 0.69f), new(0.15f, 0.06f)),
        AdobeRgb = new(new(0.64f, 0.33f), new(0.21f, 0.71f), new(0.15f, 0.06f));

    /// <summary>D65. Whatever white the monitor has becomes the matte's.</summary>
    private static readonly Vector2 White = new(0.3127f, 0.329f);

    /// <summary>In xy. A monitor's data sheet is no truer than this.</summary>
    private const float Near = 0.012f;

    /// <summary>Twice the least area of a triangle of white and two primaries. The poorest laptop has five times this.</summary>
    private const float LeastSector = 0.004f;

    private static readonly OrderedDictionary<string, Gamut> Named = new()
    {
        ["srgb"] = Srgb,
        ["p3"] = P3,
        ["adobe-rgb"] = AdobeRgb,
    };

    /// <summary>Whether red, green and blue are colours, in that order around white.</summary>
    public bool IsTriangle =>
        Corners.All(corner => corner.X >= 0 && corner.Y > 0 && corner.X + corner.Y <= 1.001f)
        && Corners
            .Zip([Green, Blue, Red], (from, to) => Vector2.Cross(from - White, to - White))
            .All(sector => sector > LeastSector);

    /// <summary>From the monitor's linear light to sRGB's. White stays white.</summary>
    public Matrix4x4 ToSrgb => new ColourSpace([.. Numbers, White.X, White.Y], light => light).ToSrgb;

    private Vector2[] Corners => [Red, Green, Blue];

    private IEnumerable<float> Numbers => Corners.SelectMany(corner => new[] { corner.X, corner.Y });

    /// <summary>A name, or six chromaticities. Null if the key is absent.</summary>
    public static Gamut? Read(JsonField json)
    {
        if (!json.Present)
            return null;
        if (json.Element.ValueKind != JsonValueKind.Array)
            return Named[json.Choice(Named.Keys)];
        float[] xy = json.Floats(6, 0, 1);
        var gamut = new Gamut(new(xy[0], xy[1]), new(xy[2], xy[3]), new(xy[4], xy[5]));
        return gamut.IsTriangle
            ? gamut
            : throw json.Fault(
                "is not a triangle of colours around white. Give the x and y of red, of green and of blue, in that "
                    + $"order, as in [0.64, 0.33, 0.3, 0.6, 0.15, 0.06]; or one of {string.Join(", ", Named.Keys)}"
            );
    }

    /// <summary>The standard gamut that this is, as nearly as a monitor's own figures can tell; or itself.</summary>
    public Gamut Rounded() =>
        Named.Values.FirstOrDefault(known => Corners.Zip(known.Corners, Vector2.Distance).Max() < Near) ?? this;

    public JsonNode ToJson() =>
        Named.FirstOrDefault(known => known.Value == this).Key is { } name
            ? JsonValue.Create(name)
            : JsonField.Array(Numbers.Select(number => Math.Round(number, 4)));
}
