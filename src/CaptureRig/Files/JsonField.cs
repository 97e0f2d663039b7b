using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace CaptureRig.Files;

/// <summary>
/// A value in a JSON file that a person may have edited. It takes comments, trailing commas, any key case and
/// numbers in quotes, and words each fault with the file and the key. An absent key is a field that is not present.
/// </summary>
internal readonly record struct JsonField(string File, string Key, JsonElement Element)
{
    public bool Present => Element.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    public JsonField this[string name]
    {
        get
        {
            var matches = Properties().Where(p => Same(p.Name, name)).Take(2).ToList();
            var field = new JsonField(File, Key.Length == 0 ? name : $"{Key}.{name}", matches.FirstOrDefault().Value);
            return matches.Count > 1 ? throw field.Fault("is given twice. Keep one") : field;
        }
    }

    public static JsonField Load(string path) => Parse(InputFile.ReadText(path), path);

    public static JsonField Embedded(string name) => Parse(EmbeddedText.Read(typeof(JsonField), name), name);

    public static JsonField Parse(string text, string file)
    {
        try
        {
            using var document = JsonDocument.Parse(
                text,
                new()
                {
                    AllowTrailingCommas = true,
                    CommentHandling = JsonCommentHandling.Skip,
                    MaxDepth = Limits.JsonDepth,
                }
            );
            return document.RootElement.ValueKind == JsonValueKind.Object
                ? new(file, "", document.RootElement.Clone())
                : throw new CaptureRigException(
                    $"{file} must hold one JSON object, in braces. Check that it is the right file."
                );
        }
        catch (JsonException error)
        {
            string cause = text.AsSpan().ContainsAny('“', '”')
                ? "It has curly quotes; use straight ones"
                : error.Message.Split(" LineNumber")[0].TrimEnd('.');
            throw new CaptureRigException(
                $"{file}, line {error.LineNumber + 1}: this is not valid JSON. {cause}. Correct that line.",
                error
            );
        }
    }

    public static string Format(JsonNode node) =>
        node.ToJsonString(
            new()
            {
                WriteIndented = true,
                NewLine = "\n",
                Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            }
        ) + "\n";

    public static JsonArray Array(IEnumerable<double> values) => [.. values.Select(v => (JsonNode)v)];

    public static JsonArray Array(IEnumerable<string> lines) => [.. lines.Select(line => (JsonNode)line)];

    public CaptureRigException Fault(string what) =>
        new($"{File}: \"{Key}\" {what}{(what[^1] is '.' or '?' ? "" : ".")}");

    /// <summary>Refuses any key but these, naming the nearest.</summary>
    public JsonField Allow(params string[] keys)
    {
        foreach (var (name, _) in Properties())
        {
            if (name != "$schema" && !keys.Any(key => Same(name, key)))
                throw new CaptureRigException(
                    $"{File}: unknown key \"{(Key.Length == 0 ? "" : Key + ".")}{Spelling.Shorten(name)}\". "
                        + $"{Spelling.Suggest(name, keys)}"
                );
        }
        return this;
    }

    /// <summary>Refuses a file from a later release before its unknown keys can confuse the message.</summary>
    public JsonField Versioned(int newest)
    {
        int version = this["version"].Int(1, int.MaxValue, 1);
        return version <= newest
            ? this
            : throw new CaptureRigException(
                $"{File} has format version {version}, and this release reads up to {newest}. Update CaptureRig."
            );
    }

    public double Number(double min, double max, double? absent = null)
    {
        if (!Present)
            return absent ?? throw Missing();
        string text = Scalar();
        if (
            !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            || !double.IsFinite(value)
        )
            throw Fault(
                $"is \"{Spelling.Shorten(text)}\", which is not a number. Write digits alone, with a point for decimals"
            );
        return value >= min && value <= max
            ? value
            : throw Fault(FormattableString.Invariant($"is {value}. Give a value from {min} to {max}"));
    }

    public float Float(double min, double max) => (float)Number(min, max);

    public int Int(int min, int max, int? absent = null)
    {
        double value = Number(min, max, absent);
        return value == Math.Floor(value) ? (int)value : throw Fault($"is {Scalar()}. Give a whole number");
    }

    public bool Bool(bool absent) =>
        !Present
            ? absent
            : Scalar().Trim().ToUpperInvariant() switch
            {
                "TRUE" or "YES" or "1" => true,
                "FALSE" or "NO" or "0" => false,
                _ => throw Fault("must be true or false"),
            };

    public string Text(string? absent = null) => Present ? Scalar() : absent ?? throw Missing();

    public string Choice(IReadOnlyCollection<string> choices, string? absent = null)
    {
        string text = Text(absent);
        return choices.FirstOrDefault(choice => Same(text, choice))
            ?? throw Fault($"is \"{Spelling.Shorten(text)}\". {Spelling.Suggest(text, choices)}");
    }

    public List<JsonField> Items(int min = 0, int max = int.MaxValue)
    {
        if (Present && Element.ValueKind != JsonValueKind.Array)
            throw Fault("must be a list, in square brackets");
        var file = File;
        var key = Key;
        List<JsonField> items = Present
            ? [.. Element.EnumerateArray().Select((item, i) => new JsonField(file, $"{key}[{i}]", item))]
            : [];
        return items.Count >= min && items.Count <= max
            ? items
            : throw Fault(
                $"has {items.Count} entries. Give "
                    + $"{(min == max ? $"{min}" : max == int.MaxValue ? $"at least {min}" : $"{min} to {max}")}"
            );
    }

    public float[] Floats(int count, double min, double max) =>
        [.. Items(count, count).Select(item => (float)item.Number(min, max))];

    private static bool Same(string written, string key) =>
        written.Trim().Equals(key, StringComparison.OrdinalIgnoreCase);

    private CaptureRigException Missing() => Fault("is missing. Add it, or restore the file from a copy");

    private string Scalar()
    {
        var element = Element;
        return element.ValueKind switch
        {
            JsonValueKind.String => Unescaped(() => element.GetString()!),
            JsonValueKind.Object or JsonValueKind.Array => throw Fault("must be a single value, without brackets"),
            _ => element.GetRawText(),
        };
    }

    private List<(string Name, JsonElement Value)> Properties()
    {
        var element = Element;
        return !Present ? []
            : element.ValueKind == JsonValueKind.Object
                ? Unescaped(() => element.EnumerateObject().Select(p => (p.Name, p.Value)).ToList())
            : throw Fault("must be an object, in braces");
    }

    private T Unescaped<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidOperationException)
        {
            throw Fault("holds a broken \\u escape. Type the character itself");
        }
    }
}
