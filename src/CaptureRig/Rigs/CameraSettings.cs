using CaptureRig.Files;

namespace CaptureRig.Rigs;

/// <summary>The <c>camera</c> section of a rig file. Each driver reads the keys that apply to it.</summary>
internal sealed record CameraSettings
{
    public static readonly string[] Drivers = [.. CameraKind.All.Select(kind => kind.Name)];

    public static readonly string[] Keys =
    [
        "driver",
        "settle",
        "timeout",
        "retakes",
        .. CameraKind.All.SelectMany(kind => kind.Keys).Distinct(),
    ];

    /// <summary>Seconds. No shoot waits longer, so a larger value is a mistake of unit.</summary>
    private const double LongestSettle = 60,
        LongestTimeout = 24 * 60 * 60;

    private const int UsualRetakes = 6,
        MostRetakes = 100;

    public required JsonField Json { get; init; }

    public required CameraKind Kind { get; init; }

    public string Driver => Kind.Name;

    /// <summary>The wait between showing a frame and exposing it.</summary>
    public TimeSpan Settle { get; init; }

    /// <summary>How long one exposure may take.</summary>
    public TimeSpan Timeout { get; init; }

    /// <summary>How often a frame is taken again before the shoot stops.</summary>
    public int Retakes { get; init; }

    public static CameraSettings Read(JsonField json)
    {
        json.Allow(Keys);
        string driver = json["driver"].Choice(Drivers, json["command"].Present ? "command" : CameraKind.Simulated.Name);
        CameraKind kind = CameraKind.All.First(known => known.Name == driver);
        return new()
        {
            Json = json,
            Kind = kind,
            Settle = TimeSpan.FromSeconds(json["settle"].Number(0, LongestSettle, kind.Settle)),
            Timeout = TimeSpan.FromSeconds(json["timeout"].Number(0.1, LongestTimeout, kind.Timeout)),
            Retakes = json["retakes"].Int(0, MostRetakes, UsualRetakes),
        };
    }
}
