using System.Globalization;

namespace CaptureRig.Imaging;

/// <summary>Colours as people type them.</summary>
public static class ColourText
{
    /// <summary>What <see cref="Parse"/> takes, in words for a message.</summary>
    public static string Forms => $"R,G,B, grey, {Rgb8.Forms}";

    /// <summary>
    /// The light of a name, #rrggbb, #rgb, or three numbers up to 1 or up to 255, as a colour picker shows them; null if
    /// it is none of these.
    /// </summary>
    public static Vector3? Parse(string text)
    {
        static float Number(string part) =>
            float.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out float value) ? value : -1;
        float[] parts = [.. text.Split(',').Select(Number)];
        if (parts.Length != 3 || !parts.All(part => part is >= 0 and <= byte.MaxValue))
            return Rgb8.Parse(InFull(text.Trim().ToLowerInvariant()))?.Linear;
        float white = parts.Max() > 1 ? byte.MaxValue : 1;
        return new(Array.ConvertAll(parts, part => Srgb.Decode(part / white)));
    }

    private static string InFull(string text) =>
        text switch
        {
            "grey" or "gray" => "#808080",
            ['#', var r, var g, var b] => $"#{r}{r}{g}{g}{b}{b}",
            // A shell takes a bare # for a comment, so people leave it out.
            { Length: 6 } when text.All(char.IsAsciiHexDigit) => $"#{text}",
            _ => text,
        };
}
