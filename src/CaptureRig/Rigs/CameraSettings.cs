using CaptureRig.Files;

namespace CaptureRig.Rigs;

/// <summary>The <c>camera</c> section of a rig file. Each driver reads the keys that apply to it.</summary>
internal sealed record CameraSettings
{
    public static readonly string[] Drivers = ["simulated", "command", "webcam", "gphoto2", "folder"];

    public static readonly string[] Keys =
    [
        "driver",
        "settle",
        "timeout",
        "retakes",
        "command",
        "scene",
        "flaws",
        "device",
        "width",
        "height",
        "average",
        "exposure",
        "gain",
        "focus",
        "whiteBalance",
        "model",
        "port",
        "iso",
        "shutter",
        "aperture",
        "format",
        "folder",
    ];

    public required JsonField Json { get; init; }

    public required string Driver { get; init; }

    /// <summary>The wait between showing a frame and exposing it.</summary>
    public TimeSpan Settle { get; init; }

    /// <summary>How long one exposure may take.</summary>
    public TimeSpan Timeout { get; init; }

    /// <summary>How often a frame is taken again before the shoot stops.</summary>
    public int Retakes { get; init; }

    public static CameraSettings Read(JsonField json)
    {
        string driver = json.Allow(Keys)["driver"].Choice(Drivers, json["command"].Present ? "command" : "simulated");
        return new()
        {
            Json = json,
            Driver = driver,
            Settle = TimeSpan.FromSeconds(json["settle"].Number(0, 60, driver is "command" or "gphoto2" ? 0.2 : 0)),
            Timeout = TimeSpan.FromSeconds(
                json["timeout"]
                    .Number(
                        0.1,
                        86_400,
                        driver switch
                        {
                            "folder" => 600,
                            "webcam" => 10,
                            _ => 120,
                        }
                    )
            ),
            Retakes = json["retakes"].Int(0, 100, 6),
        };
    }
}
