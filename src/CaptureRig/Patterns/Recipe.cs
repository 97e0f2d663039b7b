using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Imaging;

namespace CaptureRig.Patterns;

/// <summary>A sequence's description, independent of any backdrop size: one file in <c>patterns/</c>.</summary>
internal sealed record Recipe(string Name, Code Code)
{
    /// <summary>Version 2 adds the charts, and 3 the side screens. A recipe is written as the first that holds it.</summary>
    public const int Version = 3;

    /// <summary>For a script that names no sequence, in a rig file that names none.</summary>
    public const string DefaultName = "phase";

    /// <summary>What new rig files, the demo and the console use.</summary>
    public const string StandardName = "standard";

    private const string Folder = "patterns";

    /// <summary>Backdrop pixels. No display is so large that its finest pattern need be wider.</summary>
    private const int WidestFinest = 1024;

    /// <summary>Of white. Colours that differ by less in some channel leave its transmittance to the noise.</summary>
    private const float LeastContrast = 0.1f;

    private static readonly Rgb8[] BlackAndWhite = [Rgb8.Black, Rgb8.White];

    private static readonly string[] Keys =
    [
        "version",
        "name",
        "description",
        "code",
        "colours",
        "charts",
        "inverse",
        "hamming",
        "rgb",
        "finest",
        "waves",
        "sides",
    ];

    public static IEnumerable<string> BuiltInNames =>
        typeof(Recipe)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith($"{Folder}/", StringComparison.Ordinal))
            .Select(NameOf)
            .Order(StringComparer.Ordinal);

    public string Description { get; init; } = "";

    public IReadOnlyList<Rgb8> Colours { get; init; } = BlackAndWhite;

    public bool Inverse { get; init; }

    public bool Hamming { get; init; }

    public bool Rgb { get; init; }

    /// <summary>Whether colour charts follow the solid frames.</summary>
    public bool Charts { get; init; }

    /// <summary>The narrowest stripe or shortest period, in backdrop pixels; 0 leaves it to the code.</summary>
    public int Finest { get; init; }

    public IReadOnlyList<WaveSet> Waves { get; init; } = [];

    /// <summary>The rig's, whose frames follow the code's own.</summary>
    public IReadOnlyList<Rigs.SideScreen> Sides { get; init; } = [];

    public int LeastVersion =>
        Sides.Count > 0 ? 3
        : Charts ? 2
        : 1;

    /// <summary>Only black and white.</summary>
    public static Recipe Plain(string name) => new(name, CodeNamed("solid"));

    /// <summary>The built-in recipes, and those in the <c>patterns</c> folder beside the rig file.</summary>
    public static List<string> Names(string rigFolder) =>
        [.. BuiltInNames.Union(OwnFiles(rigFolder).Select(NameOf), StringComparer.OrdinalIgnoreCase)];

    /// <summary>The name or path of what a rig shoots where no sequence is named.</summary>
    public static string UsualFor(Rigs.Rig rig) =>
        rig.Sequence is not { } own ? DefaultName
        : IsJson(own) ? Path.Combine(rig.Folder, own)
        : own;

    /// <summary>Finds a recipe by its name, the rig's own before the built-in ones, or by its path.</summary>
    public static Recipe Find(string name, string rigFolder)
    {
        bool Matches(string other) => other.Equals(name, StringComparison.OrdinalIgnoreCase);
        string? path = IsJson(name) ? name : OwnFiles(rigFolder).FirstOrDefault(own => Matches(NameOf(own)));
        if (path is not null)
            return Read(JsonField.Load(path), NameOf(path));
        if (BuiltInNames.FirstOrDefault(Matches) is { } known)
            return Read(JsonField.Embedded($"{Folder}/{known}.json"), known);
        throw new CaptureRigException(
            $"There is no sequence \"{Spelling.Shorten(name)}\". {Spelling.Suggest(name, Names(rigFolder))}"
        );
    }

    public static Recipe Read(JsonField json, string name)
    {
        json.Versioned(Version).Allow(Keys);
        Code code = CodeNamed(json["code"].Choice([.. Code.All.Select(known => known.Name)]));
        var recipe = new Recipe(json["name"].Text(name), code)
        {
            Inverse = ReadSwitch(json, "inverse", code),
            Hamming = ReadSwitch(json, "hamming", code),
            Rgb = ReadSwitch(json, "rgb", code),
            Charts = ReadCharts(json["charts"], code),
            Description = json["description"].Text(""),
            Colours = json["colours"].Present ? ReadColours(json["colours"], code) : BlackAndWhite,
            Sides = Rigs.SideScreen.ReadAll(json["sides"]),
            Finest = json["finest"].Int(0, WidestFinest, 0),
        };
        return code.Complete(recipe, json);
    }

    /// <summary>
    /// The keys that decide the frames, in one fixed form. The tag's sequence number is a checksum of it.
    /// </summary>
    public JsonObject Definition()
    {
        JsonObject definition = new()
        {
            ["code"] = Code.Name,
            ["colours"] = JsonField.Array(Colours.Select(colour => colour.ToString())),
            ["inverse"] = Inverse,
            ["hamming"] = Hamming,
            ["rgb"] = Rgb,
            ["finest"] = Finest,
            ["waves"] = new JsonArray([
                .. Waves.Select(set => new JsonObject
                {
                    ["angle"] = set.Angle,
                    ["count"] = set.Count,
                    ["from"] = set.From,
                    ["to"] = set.To,
                }),
            ]),
        };
        // Stored photographs carry the numbers that their recipes had without this key.
        if (Charts)
            definition["charts"] = true;
        if (Sides.Count > 0)
            definition["sides"] = Rigs.SideScreen.ToJson(Sides);
        return definition;
    }

    private static Code CodeNamed(string name) => Code.All.First(code => code.Name == name);

    private static string NameOf(string path) => Path.GetFileNameWithoutExtension(path);

    private static bool IsJson(string path) => path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<string> OwnFiles(string rigFolder)
    {
        string folder = Path.Combine(rigFolder, Folder);
        return Directory.Exists(folder) ? InputFile.List(folder).Where(IsJson) : [];
    }

    private static bool ReadSwitch(JsonField json, string key, Code code)
    {
        bool isOn = json[key].Bool(false);
        if (!isOn || code.Switches.Contains(key))
            return isOn;
        var heeding = Code.All.Where(other => other.Switches.Contains(key)).Select(other => other.Name);
        throw json[key].Fault($"applies only to the codes {string.Join(" and ", heeding)}. Remove it");
    }

    private static bool ReadCharts(JsonField json, Code code) =>
        json.Bool(false)
        && (code.HasOpening ? true : throw json.Fault($"cannot be shown with the code {code.Name}. Remove the key"));

    private static List<Rgb8> ReadColours(JsonField json, Code code)
    {
        static Rgb8 Colour(JsonField item) =>
            Rgb8.Parse(item.Text()) ?? throw item.Fault($"is not a colour. Use {Rgb8.Forms}");
        List<Rgb8> colours = json.Items(2, code.MostColours).ConvertAll(Colour);
        if (!code.TakesColours && !colours.SequenceEqual(BlackAndWhite))
            throw json.Fault($"cannot be changed for the code {code.Name}. Remove the key");
        List<Vector3> lights = colours.ConvertAll(colour => colour.Linear);
        if (!Vector3.GreaterThanAll(lights.Aggregate(Vector3.Max) - lights.Aggregate(Vector3.Min), new(LeastContrast)))
            throw json.Fault(
                "must differ clearly in each of red, green and blue, as green and magenta do. Choose other colours"
            );
        return colours;
    }
}
