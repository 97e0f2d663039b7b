using System.Text.Json.Nodes;
using CaptureRig.Files;

namespace CaptureRig.Imaging.Video;

/// <summary>Kept beside a clip's frames as they are written.</summary>
/// <param name="Playback">As the source had it.</param>
/// <param name="Job">A checksum of all that the frames follow from.</param>
/// <param name="Done">How many are finished.</param>
internal sealed record ClipNote(Playback Playback, string Job, int Done)
{
    public const string Name = ".clip.json";

    /// <summary>Version 2 adds a pixel shape and uneven times, and 3 says that a clip is unfinished.</summary>
    private const int Version = 3;

    /// <summary>Whether its job is still at work, or was stopped before its last frame.</summary>
    public bool IsUnfinished { get; init; }

    public static ClipNote? Read(string folder)
    {
        if (!File.Exists(Path.Combine(folder, Name)))
            return null;
        JsonField json = JsonField.Load(Path.Combine(folder, Name)).Versioned(Version);
        string rate = json["rate"].Text("");
        var playback = new Playback(VideoInfo.Fraction(rate) > 0 ? rate : null, json["pixelShape"].Number(0.1, 10, 1))
        {
            Times = json["times"].Present ? [.. json["times"].Items().Select(time => time.Number(0, 1e6))] : null,
        };
        return new(
            playback.Times is [] ? playback with { Times = null } : playback,
            json["job"].Text(""),
            json["done"].Int(0, int.MaxValue, 0)
        )
        {
            IsUnfinished = json["unfinished"].Bool(false),
        };
    }

    public void Write(string folder)
    {
        var json = new JsonObject
        {
            ["version"] =
                IsUnfinished ? Version
                : Playback is { PixelShape: 1, Times: null } ? 1
                : 2,
            ["rate"] = Playback.Rate ?? "",
            ["job"] = Job,
            ["done"] = Done,
        };
        if (IsUnfinished)
            json["unfinished"] = true;
        if (Playback.PixelShape != 1)
            json["pixelShape"] = Playback.PixelShape;
        if (Playback.Times is { } times)
            json["times"] = new JsonArray([.. times.Select(time => (JsonNode)Math.Round(time, 6))]);
        AtomicFile.WriteText(Path.Combine(folder, Name), JsonField.Format(json));
    }
}
