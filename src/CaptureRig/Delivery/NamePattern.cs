using System.Globalization;
using System.Text.RegularExpressions;
using CaptureRig.Files;
using CaptureRig.Imaging;

namespace CaptureRig.Delivery;

/// <summary>
/// Names a batch's files: <c>{shot}</c> is each one's own name, and <c>{n}</c> its number, or <c>{n:3}</c> in three
/// digits. The extension chooses the format.
/// </summary>
internal sealed partial class NamePattern
{
    private const string Usual = "{shot}";

    /// <summary>What is left of a mistyped field, and what Windows does not allow in a name.</summary>
    private static readonly System.Buffers.SearchValues<char> Forbidden = System.Buffers.SearchValues.Create(
        "{}/\\:*?\"<>|"
    );

    private readonly string pattern;

    /// <param name="text">Empty for each one's own name.</param>
    /// <param name="extension">Added if it has none.</param>
    public NamePattern(string text, string extension = ".png")
    {
        pattern = text.Length == 0 ? Usual : text;
        string literal = Field().Replace(pattern, "x");
        if (literal.AsSpan().ContainsAny(Forbidden) || literal.Any(char.IsControl) || literal[0] == '.')
            throw new CaptureRigException(
                $"The name pattern \"{Spelling.Shorten(pattern)}\" cannot name a file. Use plain text with {{shot}}, "
                    + "{n} or {n:3}, as in {shot}-white.jpg."
            );
        if (Path.HasExtension(literal))
            ImageFile.CheckExtension(pattern);
        else
            pattern += extension;
    }

    /// <summary>A file name for each, in their order. Two that would be one file, even on Windows, are refused.</summary>
    public string[] Apply(IReadOnlyList<string> shots)
    {
        string[] names = [.. shots.Select((shot, index) => NameOf(shot, index + 1))];
        var files = names.Zip(shots).GroupBy(file => file.First, file => file.Second, StringComparer.OrdinalIgnoreCase);
        return files.FirstOrDefault(same => same.Count() > 1) is { } clash
            ? throw new CaptureRigException(
                $"The name pattern \"{pattern}\" gives both \"{clash.First()}\" and \"{clash.Last()}\" the file "
                    + $"{clash.Key}, so nothing was written. Put {{shot}} or {{n}} in it."
            )
            : names;
    }

    /// <summary>In one pass, so that braces in a shot's name stay text.</summary>
    public string NameOf(string shot, int number) =>
        Field()
            .Replace(pattern, field =>
                field.Value == Usual
                    ? shot
                    : number.ToString($"D{field.Groups["digits"].Value}", CultureInfo.InvariantCulture)
            );

    [GeneratedRegex(@"\{(shot|n(:(?<digits>[1-9]))?)\}")]
    private static partial Regex Field();
}
