using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Imaging;

namespace CaptureRig.Patterns;

/// <summary>Sinusoids along one direction, with periods spaced evenly on a log scale from 0 (the whole backdrop) to 1 (the finest).</summary>
internal sealed record WaveSet(double Angle, int Count, double From, double To);

/// <summary>A sequence's description, independent of any backdrop size: one file in <c>patterns/</c>.</summary>
internal sealed record Recipe(
    string Name,
    string Description,
    string Code,
    IReadOnlyList<Rgb8> Colours,
    bool Inverse,
    bool Hamming,
    bool Rgb,
    int Finest,
    IReadOnlyList<WaveSet> Waves
)
{
    public const int Version = 1;
    public const string DefaultName = "phase";

    /// <summary>The lobe fit holds a pixel's frequencies in buffers of this size.</summary>
    public const int MostWaves = 248;

    public static readonly string[] Codes = ["solid", "binary", "gray", "waves", "calibration"];

    public static IEnumerable<string> BuiltInNames =>
        typeof(Recipe)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith("patterns/", StringComparison.Ordinal))
            .Select(name => Path.GetFileNameWithoutExtension(name))
            .Order(StringComparer.Ordinal);

    /// <summary>The built-in recipes, and those in the <c>patterns</c> folder beside the rig file.</summary>
    public static List<string> Names(string rigFolder) =>
        [
            .. BuiltInNames.Union(
                OwnFiles(rigFolder).Select(path => Path.GetFileNameWithoutExtension(path)),
                StringComparer.OrdinalIgnoreCase
            ),
        ];

    /// <summary>Finds a recipe by its name, the rig's own before the built-in ones, or by its path.</summary>
    public static Recipe Find(string name, string rigFolder)
    {
        bool Matches(string other) => other.Equals(name, StringComparison.OrdinalIgnoreCase);
        string? path = IsJson(name)
            ? name
            : OwnFiles(rigFolder).FirstOrDefault(p => Matches(Path.GetFileNameWithoutExtension(p)));
        if (path is not null)
            return Read(JsonField.Load(path), Path.GetFileNameWithoutExtension(path));
        string known = BuiltInNames.FirstOrDefault(Matches)
            ?? throw new CaptureRigException(
                $"There is no sequence \"{Spelling.Shorten(name)}\". {Spelling.Suggest(name, Names(rigFolder))}"
            );
        return Read(JsonField.Embedded($"patterns/{known}.json"), known);
    }

    public static Recipe Read(JsonField json, string name)
    {
        json.Versioned(Version)
            .Allow("version", "name", "description", "code", "colours", "inverse", "hamming", "rgb", "finest", "waves");
        string code = json["code"].Choice(Codes);
        bool stripes = code is "binary" or "gray";
        foreach (string key in new[] { "inverse", "hamming", "rgb" }.Where(key => !stripes && json[key].Bool(false)))
            throw json[key].Fault("applies only to the codes binary and gray. Remove it");
        var recipe = new Recipe(
            json["name"].Text(name),
            json["description"].Text(""),
            code,
            ReadColours(json["colours"], code),
            json["inverse"].Bool(false),
            json["hamming"].Bool(false),
            json["rgb"].Bool(false),
            json["finest"].Int(0, 1024, 0),
            code == "waves" ? ReadWaves(json["waves"]) : []
        );
        return code == "waves" && recipe.Finest is > 0 and < 4
            ? throw json["finest"].Fault("is too short a period to draw. Give at least 4 pixels")
            : recipe;
    }

    /// <summary>The keys that decide the frames, in one fixed form. The tag's sequence number is a checksum of it.</summary>
    public JsonObject Definition() =>
        new()
        {
            ["code"] = Code,
            ["colours"] = new JsonArray([.. Colours.Select(c => (JsonNode)c.ToString())]),
            ["inverse"] = Inverse,
            ["hamming"] = Hamming,
            ["rgb"] = Rgb,
            ["finest"] = Finest,
            ["waves"] = new JsonArray([
                .. Waves.Select(w => new JsonObject
                {
                    ["angle"] = w.Angle,
                    ["count"] = w.Count,
                    ["from"] = w.From,
                    ["to"] = w.To,
                }),
            ]),
        };

    private static bool IsJson(string path) => path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<string> OwnFiles(string rigFolder) =>
        Path.Combine(rigFolder, "patterns") is var folder && Directory.Exists(folder)
            ? InputFile.List(folder).Where(IsJson)
            : [];

    private static List<Rgb8> ReadColours(JsonField json, string code)
    {
        if (!json.Present)
            return [Rgb8.Black, Rgb8.White];
        List<Rgb8> colours =
        [
            .. json.Items(2, code == "solid" ? Limits.Frames - 2 : 2)
                .Select(item => Rgb8.Parse(item.Text()) ?? throw item.Fault($"is not a colour. Use {Rgb8.Forms}")),
        ];
        if (code is "waves" or "calibration" && !colours.SequenceEqual([Rgb8.Black, Rgb8.White]))
            throw json.Fault($"cannot be changed for the code {code}. Remove the key");
        Vector3 range =
            colours.Select(c => c.Linear).Aggregate(Vector3.Max) - colours.Select(c => c.Linear).Aggregate(Vector3.Min);
        return Vector3.GreaterThanAll(range, new(0.1f))
            ? colours
            : throw json.Fault(
                "must differ clearly in each of red, green and blue, as green and magenta do. Choose other colours"
            );
    }

    private static List<WaveSet> ReadWaves(JsonField json)
    {
        List<WaveSet> sets =
        [
            .. json.Items(2, MostWaves)
                .Select(item => item.Allow("angle", "count", "from", "to"))
                .Select(item => new WaveSet(
                    item["angle"].Number(0, 180),
                    item["count"].Int(1, MostWaves),
                    item["from"].Number(0, 1, 0),
                    item["to"].Number(0, 1, 1)
                )),
        ];
        if (sets.Sum(s => s.Count) > MostWaves)
            throw json.Fault($"has more than {MostWaves} frequencies. Use fewer");
        return sets.Any(s => s is { Angle: 0, From: 0 }) && sets.Any(s => s is { Angle: 90, From: 0 })
            ? sets
            : throw json.Fault("needs the angles 0 and 90, each \"from\" 0, or positions would be ambiguous. Add them");
    }
}
