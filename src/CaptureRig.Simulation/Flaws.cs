using CaptureRig.Simulation.Cameras;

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

    /// <summary>The DSLR with its picture style as it leaves the shop, a kit lens, and a lit room.</summary>
    public static readonly Flaws Everyday = Dslr with
    {
        Sharpening = 0.7f,
        Glare = 0.025f,
        Defocus = 2,
        Moire = 0.04f,
        Mosaic = true,
        Fringes = 0.7f,
        Sheen = 0.02f,
        RoomFlicker = 0.04f,
    };

    /// <summary>A phone on automatic, before a pulsed OLED.</summary>
    public static readonly Flaws Phone = Dslr with
    {
        FullWell = 6_000,
        JpegQuality = 91,
        Sharpening = 0.9f,
        Glare = 0.035f,
        BandDepth = 0.05f,
        Limiter = 0.25f,
        LocalTone = 0.15f,
        AutoExposure = 0.4f,
    };

    /// <summary>A camera in its maker's standard style, which sharpens only what stands above the noise.</summary>
    public static readonly Flaws Styled = Dslr with
    {
        Crosstalk = 0,
        Style = new(Saturation: 0.2f, Twist: 0.12f, Phase: 0.7f, Shoulder: 0.3f),
        Sharpening = 0.6f,
        SharpeningRadius = 1.1f,
        SharpeningThreshold = 0.004f,
        Glare = 0.02f,
    };

    /// <summary>A phone that fuses exposures.</summary>
    public static readonly Flaws Hdr = Styled with
    {
        FullWell = 6_000,
        JpegQuality = 91,
        Exposure = 0.6f,
        FusedStops = 1.2f,
        AutoExposure = 0.25f,
    };

    public static IReadOnlyDictionary<string, Flaws> All { get; } =
        new Dictionary<string, Flaws>
        {
            ["dslr"] = Dslr,
            ["everyday"] = Everyday,
            ["phone"] = Phone,
            ["styled"] = Styled,
            ["hdr"] = Hdr,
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

    /// <summary>The monitor's primaries.</summary>
    public Rigs.Gamut Gamut { get; init; } = Rigs.Gamut.Srgb;

    /// <summary>What a night light leaves of its red, green and blue.</summary>
    public Vector3 Tint { get; init; } = Vector3.One;

    /// <summary>Specks on its face.</summary>
    public int Dust { get; init; }

    /// <summary>How many of the sensor's pixels read light in the dark.</summary>
    public int HotPixels { get; init; }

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

    /// <summary>The share of its light that an OLED gives up when all of it is white.</summary>
    public float Limiter { get; init; }

    /// <summary>The bands of a pulsed backlight: half of their swing, as a share.</summary>
    public float BandDepth { get; init; }

    /// <summary>Their spacing, in sensor rows.</summary>
    public float BandPeriod { get; init; } = 97;

    /// <summary>The depth of the beat between the monitor's pixels and the sensor's.</summary>
    public float Moire { get; init; }

    /// <summary>Its period at the picture's left, in sensor pixels.</summary>
    public float MoirePeriod { get; init; } = 23;

    /// <summary>The room's light that the screen reflects, as a share of white.</summary>
    public float Sheen { get; init; }

    /// <summary>The standard deviation of the room's light between photographs, as a share.</summary>
    public float RoomFlicker { get; init; }

    /// <summary>The radius of the monitor's blur behind a sharp object, in display pixels.</summary>
    public float Defocus { get; init; }

    /// <summary>The share of the light that the lens scatters far.</summary>
    public float Glare { get; init; }

    /// <summary>How far red is from green in the corners, in sensor pixels.</summary>
    public float Fringes { get; init; }

    /// <summary>Whether each pixel records one colour, and the others are interpolated.</summary>
    public bool Mosaic { get; init; }

    /// <summary>How far the exposure follows the picture's mean, from 0 to 1.</summary>
    public float AutoExposure { get; init; }

    /// <summary>How far dark surroundings are lifted, from 0 to 1.</summary>
    public float LocalTone { get; init; }

    /// <summary>The surroundings' standard deviation, as a share of the picture's width.</summary>
    public float LocalToneReach { get; init; } = 0.05f;

    /// <summary>Null for a camera that is a curve and a matrix.</summary>
    public PictureStyle? Style { get; init; }

    /// <summary>How far the brighter of two fused renderings is above the exposure, in stops. The other is half as far below.</summary>
    public float FusedStops { get; init; }

    /// <summary>The amount of an unsharp mask.</summary>
    public float Sharpening { get; init; }

    /// <summary>Its standard deviation, in sensor pixels.</summary>
    public float SharpeningRadius { get; init; } = 1.4f;

    /// <summary>Of the scale. Fainter detail is not sharpened.</summary>
    public float SharpeningThreshold { get; init; }

    /// <summary>0 writes 16-bit PNG.</summary>
    public int JpegQuality { get; init; }
}
