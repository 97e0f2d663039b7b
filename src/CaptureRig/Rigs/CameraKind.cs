namespace CaptureRig.Rigs;

/// <summary>
/// What a rig file's <c>driver</c> can name. The library only checks the file; the tool has the drivers.
/// </summary>
/// <param name="Name">The driver's.</param>
/// <param name="Note">What it is for, as <c>init</c> writes it.</param>
/// <param name="Keys">The keys of the <c>camera</c> section that it reads.</param>
internal sealed record CameraKind(string Name, string Note, params string[] Keys)
{
    public static readonly CameraKind Simulated = new(
        "simulated",
        "No hardware: a ray-traced stage.",
        "scene",
        "stand",
        "flaws"
    )
    {
        IsLive = true,
        SecondsPerFrame = 0.2,
    };

    public static readonly CameraKind[] All =
    [
        Simulated,
        new("command", "Any program that leaves a photograph in {folder}.", "command") { Settle = MonitorLag },
        new(
            "webcam",
            "A webcam or capture card. Optional: \"width\", \"height\", \"exposure\", \"gain\", \"focus\".",
            "device",
            "width",
            "height",
            "average",
            "exposure",
            "gain",
            "focus",
            "whiteBalance"
        )
        {
            IsLive = true,
            Timeout = 10,
            SecondsPerFrame = 0.4,
            WarmUp = 1.5,
        },
        new(
            "gphoto2",
            "A tethered camera. Optional: \"iso\", \"shutter\", \"aperture\", \"format\".",
            "model",
            "port",
            "iso",
            "shutter",
            "aperture",
            "format"
        )
        {
            IsLive = true,
            Settle = MonitorLag,
        },
        new("folder", "The folder that Lightroom, Capture One or a maker's tool saves into.", "folder")
        {
            Timeout = 600,
            SecondsPerFrame = 4,
        },
    ];

    /// <summary>Seconds in which a monitor has shown a new frame.</summary>
    private const double MonitorLag = 0.2;

    /// <summary>Seconds, where the rig file does not say: see <see cref="CameraSettings"/>.</summary>
    public double Settle { get; init; }

    public double Timeout { get; init; } = 120;

    /// <summary>Seconds before a picture that is taken without reading its tag shows a new frame.</summary>
    public double WarmUp { get; init; }

    /// <summary>Whether it is likely to have pictures that cost nothing, so that a live view may run.</summary>
    public bool IsLive { get; init; }

    /// <summary>A guess, until a shoot has been timed.</summary>
    public double SecondsPerFrame { get; init; } = 2.5;
}
