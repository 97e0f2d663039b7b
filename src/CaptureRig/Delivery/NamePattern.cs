using System.Globalization;
using System.Text.RegularExpressions;
using CaptureRig.Files;
using CaptureRig.Imaging;

namespace CaptureRig.Delivery;

/// <summary>
/// Names a batch's files: <c>{shot}</c> is each one's own name, and <c>{n}</c> its number, or <c>{n:3}</c> in three
/// digits. <c>{object}</c> is the number of the object in it. The extension chooses the format.
/// </summary>
internal sealed partial class NamePattern
{
    public const string ObjectField = "{object}";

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
                    + "{object}, {n} or {n:3}, as in {shot}-white.jpg."
            );
        if (Path.HasExtension(literal))
            ImageFile.CheckExtension(pattern);
        else
            pattern += extension;
    }

    /// <summary>The pattern of a look that makes a picture of each object.</summary>
    public static NamePattern ForEachObject(string text, string extension) =>
        text.Length == 0 ? new($"{Usual}-{ObjectField}", extension)
        : text.Contains(ObjectField, StringComparison.Ordinal) ? new(text, extension)
        : throw new CaptureRigException(
            $"The name pattern \"{Spelling.Shorten(text)}\" gives all of a shot's objects one file. "
                + "Put {object} in it, as in {shot}-{object}.jpg."
        );

    /// <summary>A file name for each, in their order. Two that would be one file, even on Windows, are refused.</summary>
    public string[] Apply(IReadOnlyList<Titled> pictures)
    {
        string[] names = [.. pictures.Select(NameOf)];
        var files = names
            .Zip(pictures)
            .GroupBy(file => file.First, file => file.Second.Shot, StringComparer.OrdinalIgnoreCase);
        return files.FirstOrDefault(same => same.Count() > 1) is { } clash
            ? throw new CaptureRigException(
                $"The name pattern \"{pattern}\" gives both \"{clash.First()}\" and \"{clash.Last()}\" the file "
                    + $"{clash.Key}, so nothing was written. Put {{shot}} or {{n}} in it."
            )
            : names;
    }

    /// <summary>In one pass, so that braces in a shot's name stay text.</summary>
    public string NameOf(Titled picture) =>
        Field()
            .Replace(pattern, field => field.Value switch
                {
                    Usual => picture.Shot,
                    ObjectField => picture.Object?.ToString(CultureInfo.InvariantCulture) ?? "all",
                    _ => picture.Number.ToString($"D{field.Groups["digits"].Value}", CultureInfo.InvariantCulture),
                });

    [GeneratedRegex(@"\{(shot|object|n(:(?<digits>[1-9]))?)\}")]
    private static partial Regex Field();
}

/// <summary>What a picture's name is made of.</summary>
/// <param name="Shot">Its shot's name.</param>
/// <param name="Number">That shot's place in the batch, from 1.</param>
/// <param name="Object">The one that it shows; null for all.</param>
internal readonly record struct Titled(string Shot, int Number, int? Object = null);
