using CaptureRig.Files;

namespace CaptureRig.Rigs;

/// <summary>A monitor, the backdrop's place on it and a camera, as <c>rig.json</c> describes them.</summary>
public sealed class Rig
{
    internal const int Version = 1;

    private Rig(JsonField json, string folder)
    {
        json.Versioned(Version).Allow("version", "display", "backdrop", "sequence", "camera", "turntable", "sides");
        Turntable = TurntableSettings.Read(json["turntable"]);
        Stage = Stage.Read(json);
        Monitor = json["display"]["monitor"].Int(0, 63, 0);
        Gamut = Gamut.Read(json["display"]["gamut"]);
        Sequence = json["sequence"].Present ? json["sequence"].Text() : null;
        Camera = CameraSettings.Read(json["camera"]);
        Sides = SideScreen.ReadAll(json["sides"], "monitor");
        SideMonitors = [.. Sides.Select((_, n) => MonitorIn(json["sides"].Items()[n]["monitor"], usual: n + 1))];
        Folder = folder;
        File = json.File;
    }

    /// <summary>The simulated rig, which needs no hardware.</summary>
    public static Rig Default => Parse("{}");

    /// <summary>The same with the scene of the demonstration: products on a table.</summary>
    public static Rig Demonstration => Parse("""{ "camera": { "scene": "products" } }""");

    internal Stage Stage { get; private set; }

    /// <summary>Null if the file does not say. The monitor is then taken to be sRGB.</summary>
    internal Gamut? Gamut { get; private set; }

    /// <summary>What to shoot where no sequence is named: a recipe's name, or its file's path from this one's folder.</summary>
    internal string? Sequence { get; }

    internal TurntableSettings? Turntable { get; }

    internal int Monitor { get; }

    internal IReadOnlyList<SideScreen> Sides { get; private set; }

    /// <summary>For each of <see cref="Sides"/>; null for the browser that has joined the console.</summary>
    internal IReadOnlyList<int?> SideMonitors { get; }

    internal CameraSettings Camera { get; }

    internal string File { get; }

    /// <summary>Where the rig's own recipes and calibrations are kept.</summary>
    internal string Folder { get; }

    /// <summary>Reads a rig file. Keys that it leaves out take their defaults.</summary>
    public static Rig Load(string path) => new(JsonField.Load(path), Path.GetDirectoryName(Path.GetFullPath(path))!);

    /// <summary>The same rig with another screen.</summary>
    internal Rig On(Stage stage, Gamut? gamut)
    {
        var other = (Rig)MemberwiseClone();
        other.Stage = stage;
        other.Gamut = gamut;
        return other;
    }

    /// <summary>The same rig, once the browser that is a side screen has told its size.</summary>
    internal Rig WithBrowserSide(int width, int height)
    {
        var other = (Rig)MemberwiseClone();
        other.Sides =
        [
            .. Sides.Select((side, n) => SideMonitors[n] is null ? side with { Width = width, Height = height } : side),
        ];
        return other;
    }

    private static int? MonitorIn(JsonField json, int usual) =>
        json.Text("").Equals("browser", StringComparison.OrdinalIgnoreCase) ? null : json.Int(0, 63, usual);

    internal static Rig Parse(string json, string? folder = null) =>
        new(JsonField.Parse(json, "rig.json"), folder ?? Directory.GetCurrentDirectory());
}
