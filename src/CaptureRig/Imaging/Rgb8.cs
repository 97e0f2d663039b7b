using System.Globalization;

namespace CaptureRig.Imaging;

/// <summary>A colour as a monitor is sent it.</summary>
internal readonly record struct Rgb8(byte R, byte G, byte B)
{
    public static readonly Rgb8 Black = Grey(0),
        White = Grey(255);

    private static readonly (string Name, Rgb8 Colour)[] Names =
    [
        ("black", Black),
        ("white", White),
        ("red", new(255, 0, 0)),
        ("green", new(0, 255, 0)),
        ("blue", new(0, 0, 255)),
        ("cyan", new(0, 255, 255)),
        ("magenta", new(255, 0, 255)),
        ("yellow", new(255, 255, 0)),
    ];

    public static string Forms => $"{string.Join(", ", Names.Select(n => n.Name))} or #rrggbb";

    public Vector3 Linear => new(Srgb.Decode(R / 255f), Srgb.Decode(G / 255f), Srgb.Decode(B / 255f));

    public bool IsGrey => R == G && G == B;

    public Rgb8 Dimmed(float share) => new((byte)(R * share), (byte)(G * share), (byte)(B * share));

    public static Rgb8 Grey(int level) => new((byte)level, (byte)level, (byte)level);

    public static Rgb8? Parse(string text)
    {
        text = text.Trim();
        if (
            text.Length == 7
            && text[0] == '#'
            && int.TryParse(text.AsSpan(1), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out int hex)
        )
            return new((byte)(hex >> 16), (byte)(hex >> 8), (byte)hex);
        return Names
            .Where(n => n.Name.Equals(text, StringComparison.OrdinalIgnoreCase))
            .Select(n => (Rgb8?)n.Colour)
            .FirstOrDefault();
    }

    public override string ToString()
    {
        var self = this;
        return Names.FirstOrDefault(n => n.Colour == self).Name ?? $"#{R:x2}{G:x2}{B:x2}";
    }
}
