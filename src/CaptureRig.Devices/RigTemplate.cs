using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Rigs;

namespace CaptureRig.Devices;

/// <summary>The commented rig file that <c>init</c> writes for what it finds on this machine.</summary>
internal static class RigTemplate
{
    public const string SchemaName = "rig.schema.json";

    public static string Schema => EmbeddedText.Read(typeof(RigTemplate), SchemaName);

    public static string Write(
        IReadOnlyList<Screen> screens,
        IReadOnlyList<(string Model, string Port)> tethered,
        IReadOnlyList<string> webcams
    )
    {
        // With two monitors, the second is the one behind the glass.
        Screen screen = screens.Count > 0 ? screens[^1] : new(0, "", 960, 600);
        Box backdrop = Stage.ForDisplay(screen.Width, screen.Height).Backdrop;
        static string Quoted(string text) => JsonValue.Create(text).ToJsonString();
        (bool Found, string Note, string Keys)[] cameras =
        [
            (
                screens.Count > 0 && tethered.Count > 0,
                "A tethered camera. Optional: \"iso\", \"shutter\", \"aperture\", \"format\".",
                $"\"driver\": \"gphoto2\", \"model\": {Quoted(tethered.Count > 0 ? tethered[0].Model : "Canon")}"
            ),
            (
                screens.Count > 0 && webcams.Count > 0,
                "A webcam or capture card. Optional: \"width\", \"height\", \"exposure\", \"gain\", \"focus\".",
                $"\"driver\": \"webcam\", \"device\": {(webcams.Count > 0 ? Quoted(webcams[0]) : "0")}, \"average\": 4"
            ),
            (
                false,
                "The folder that Lightroom, Capture One or a maker's tool saves into.",
                "\"driver\": \"folder\", \"folder\": \"tethered\""
            ),
            (
                false,
                "Any program that leaves a photograph in {folder}.",
                "\"driver\": \"command\", \"command\": [\"program\", \"{folder}\"]"
            ),
            (true, "No hardware: a ray-traced stage.", "\"driver\": \"simulated\""),
        ];
        int chosen = Array.FindIndex(cameras, camera => camera.Found);
        IEnumerable<string> found = screens
            .Select(s => $"  //   {s.Index}: {Spelling.Shorten(s.Name.ReplaceLineEndings(" "))}, {s.Width}x{s.Height}")
            .DefaultIfEmpty("  //   none");
        return $$"""
            {
              "$schema": "./{{SchemaName}}",
              "version": {{Rig.Version}},

              // The monitor behind the object, at its native size. Monitors found:
            {{string.Join('\n', found)}}
              "display": { "monitor": {{screen.Index}}, "width": {{screen.Width}}, "height": {{screen.Height}} },

              // Where the patterns go, in display pixels. The margin around it carries the markers.
              "backdrop": { "x": {{backdrop.X}}, "y": {{backdrop.Y}}, "width": {{backdrop.Width}}, "height": {{backdrop.Height}} },

              // Keep one "camera" line uncommented.
            {{string.Join(
                "\n\n",
                cameras.Select(
                    (camera, i) => $"  // {camera.Note}\n  {(i == chosen ? "" : "// ")}\"camera\": {{ {camera.Keys} }}"
                )
            )}}
            }

            """;
    }
}
