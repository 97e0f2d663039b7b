using System.Text.Json.Nodes;
using CaptureRig.Files;

namespace CaptureRig.Imaging.Video;

/// <summary>Kept beside a clip's frames as they are written.</summary>
/// <param name="Rate">Frames a second, if the source had a rate.</param>
/// <param name="Job">A checksum of all that the frames follow from.</param>
/// <param name="Done">How many are finished.</param>
internal sealed record ClipNote(string? Rate, string Job, int Done)
{
    private const string Name = ".clip.json";
    private const int Version = 1;

    public static ClipNote? Read(string folder)
    {
        if (!File.Exists(Path.Combine(folder, Name)))
            return null;
        JsonField json = JsonField.Load(Path.Combine(folder, Name)).Versioned(Version);
        return new(
            json["rate"].Text("") is [_, ..] rate ? rate : null,
            json["job"].Text(""),
            json["done"].Int(0, int.MaxValue, 0)
        );
    }

    public void Write(string folder) =>
        AtomicFile.WriteText(
            Path.Combine(folder, Name),
            JsonField.Format(
                new JsonObject
                {
                    ["version"] = Version,
                    ["rate"] = Rate ?? "",
                    ["job"] = Job,
                    ["done"] = Done,
                }
            )
        );
}
