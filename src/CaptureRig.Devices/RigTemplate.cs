using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Rigs;

namespace CaptureRig.Devices;

/// <summary>The commented rig file that <c>init</c> writes for what it finds on this machine.</summary>
internal static class RigTemplate
{
    public const string SchemaName = "rig.schema.json";

    /// <summary>The rig file's JSON schema. A driver or key that its file does not describe is still allowed.</summary>
    public static string Schema
    {
        get
        {
            JsonNode schema = JsonNode.Parse(EmbeddedText.Read(typeof(RigTemplate), SchemaName))!;
            JsonNode camera = schema["properties"]!["camera"]!["properties"]!;
            camera["driver"]!["enum"] = JsonField.Array(CameraSettings.Drivers);
            foreach (string key in CameraSettings.Keys)
                camera[key] ??= new JsonObject();
            return JsonField.Format(schema);
        }
    }

    public static string Write(
        IReadOnlyList<Screen> screens,
        IReadOnlyList<Edid> identities,
        IReadOnlyList<(string Model, string Port)> tethered,
        IReadOnlyList<string> webcams,
        bool isColourManaged = false
    )
    {
        // With two monitors, the second is the one behind the glass.
        Screen screen = screens.Count > 0 ? screens[^1] : new(0, "", Rig.Default.Stage.Width, Rig.Default.Stage.Height);
        Box box = Stage.ForDisplay(screen.Width, screen.Height).Backdrop;
        string monitors = string.Join(
            '\n',
            screens.Select(Describe).DefaultIfEmpty("none").Select(line => $"  //   {line}")
        );
        string cameras = Cameras(Found(tethered, webcams));
        string backdrop = $"\"x\": {box.X}, \"y\": {box.Y}, \"width\": {box.Width}, \"height\": {box.Height}";
        Gamut? gamut = isColourManaged ? Gamut.Srgb : Edid.GamutOf(screen, identities);
        string gamutKey = gamut is null ? "" : $", \"gamut\": {gamut.ToJson().ToJsonString()}";
        string gamutNote =
            isColourManaged ? ColourManagement.Advice
            : gamut is null
                ? "It did not say how vivid its colours are. Add \"gamut\": \"srgb\", \"p3\" or \"adobe-rgb\"."
            : "The gamut is the one that it reports. If it is set to an sRGB mode, give \"srgb\".";
        return $$"""
            {
              "$schema": "./{{SchemaName}}",
              "version": {{Rig.Version}},

              // The monitor behind the object, at its native size. Monitors found:
            {{monitors}}
              // {{gamutNote}}
              "display": { "monitor": {{screen.Index}}, "width": {{screen.Width}}, "height": {{screen.Height}}{{gamutKey}} },

              // Where the patterns go, in display pixels. The rest of the screen carries the markers.
              "backdrop": { {{backdrop}} },

              // What is shot where no sequence is named. "patterns --list" shows the others.
              "sequence": "{{Patterns.Recipe.StandardName}}",

              // Keep one "camera" line uncommented.
            {{cameras}}
            }

            """;
    }

    private static string Describe(Screen screen) =>
        $"{screen.Index}: {Spelling.Shorten(screen.Name.ReplaceLineEndings(" "))}, {screen.Width}x{screen.Height}";

    /// <summary>For each driver that finds a camera, its keys; the better camera first.</summary>
    private static OrderedDictionary<string, string> Found(
        IReadOnlyList<(string Model, string Port)> tethered,
        IReadOnlyList<string> webcams
    )
    {
        static string Quoted(string text) => JsonValue.Create(text).ToJsonString();
        OrderedDictionary<string, string> found = [];
        if (tethered.Count > 0)
            found["gphoto2"] = $"\"model\": {Quoted(tethered[0].Model)}";
        if (webcams.Count > 0)
            found["webcam"] = $"\"device\": {Quoted(webcams[0])}, \"average\": 4";
        return found;
    }

    private static string Cameras(OrderedDictionary<string, string> found)
    {
        // Never the simulator, whose shoots would seem to succeed.
        string chosen = found.Count > 0 ? found.GetAt(0).Key : FolderDriver.Driver;
        string Lines(CameraKind kind)
        {
            string own = found.GetValueOrDefault(kind.Name) ?? Hardware.DriverOf(kind).Example;
            string keys = $"\"driver\": \"{kind.Name}\"{(own.Length > 0 ? ", " : "")}{own}";
            return $"  // {kind.Note}\n  {(kind.Name == chosen ? "" : "// ")}\"camera\": {{ {keys} }}";
        }

        return string.Join("\n\n", CameraKind.All.Select(Lines));
    }
}
