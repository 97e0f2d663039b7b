namespace CaptureRig.Simulation;

/// <summary>How a simulated monitor and camera fall short. The defaults are flawless but for a little blur.</summary>
internal sealed record Flaws
{
    public static readonly Flaws Ideal = new();

    public static readonly Flaws Dslr = new()
    {
        MonitorGamma = 2.3f,
        MonitorBlack = 0.001f,
        Distortion = -0.015f,
        Vignette = 0.2f,
        Crosstalk = 0.08f,
        Contrast = 0.25f,
        FullWell = 15_000,
        Shake = 0.5f,
        Flicker = 0.012f,
        JpegQuality = 96,
    };

    public static readonly Flaws Webcam = new()
    {
        Resolution = 1.15f,
        Blur = 0.9f,
        MonitorGamma = 2.05f,
        MonitorBlack = 0.004f,
        Distortion = 0.04f,
        Vignette = 0.35f,
        Crosstalk = 0.16f,
        Contrast = 0.35f,
        FullWell = 3_000,
        Flicker = 0.03f,
        JpegQuality = 88,
    };

    public static IReadOnlyDictionary<string, Flaws> All { get; } =
        new Dictionary<string, Flaws>
        {
            ["dslr"] = Dslr,
            ["webcam"] = Webcam,
            ["ideal"] = Ideal,
        };

    /// <summary>Sensor pixels per display pixel.</summary>
    public float Resolution { get; init; } = 1.5f;

    /// <summary>The lens's blur, in sensor pixels.</summary>
    public float Blur { get; init; } = 0.7f;

    /// <summary>Where the monitor's white falls on the sensor's scale.</summary>
    public float Exposure { get; init; } = 0.75f;

    public float MonitorGamma { get; init; } = 2.2f;

    public float MonitorBlack { get; init; }

    /// <summary>One over the radius to which the screen is bent.</summary>
    public float Curvature { get; init; }

    /// <summary>Radial, as a share of the distance to a corner.</summary>
    public float Distortion { get; init; }

    /// <summary>The light lost in the corners.</summary>
    public float Vignette { get; init; }

    /// <summary>The share of each channel that goes to the other two.</summary>
    public float Crosstalk { get; init; }

    /// <summary>The strength of an S-curve on top of sRGB.</summary>
    public float Contrast { get; init; }

    /// <summary>Electrons at clipping; 0 has no noise.</summary>
    public float FullWell { get; init; }

    /// <summary>How far each photograph is displaced, in sensor pixels.</summary>
    public float Shake { get; init; }

    public float Flicker { get; init; }

    /// <summary>0 writes 16-bit PNG.</summary>
    public int JpegQuality { get; init; }
}
