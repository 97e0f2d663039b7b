using CaptureRig.Imaging;

namespace CaptureRig.Developing;

/// <summary>How code values and light are related, on both sides of the glass.</summary>
/// <param name="Camera">The camera's response.</param>
/// <param name="Monitor">The light for each of the monitor's 256 codes, from 0 at black to 1 at white.</param>
/// <param name="Crosstalk">What the camera records of the monitor's pure red, green and blue, with white at 1.</param>
internal sealed record Photometry(ToneCurve Camera, Vector3[] Monitor, Matrix4x4 Crosstalk)
{
    public const float UsualGamma = 2.2f;

    private const int MidGrey = 128;

    /// <summary>Comes between the camera's curve and the crosstalk. Null for a camera that needs none.</summary>
    public ColourTable? Table { get; init; }

    /// <summary>Whether the colour was measured from charts, and not only from the margin's three colours.</summary>
    public bool IsFromCharts { get; init; }

    public Matrix4x4 Unmix => Matrix4x4.Invert(Crosstalk, out var inverse) ? inverse : Matrix4x4.Identity;

    /// <summary>The exponent that gives the monitor's mid grey.</summary>
    public float MonitorGamma => MathF.Log(Monitor[MidGrey].Mean()) / MathF.Log(MidGrey / 255f);

    /// <summary>What to assume until something has been measured.</summary>
    public static Photometry Usual(ToneCurve camera) =>
        new(
            camera,
            [.. Srgb.Table(256, code => MathF.Pow(code, UsualGamma)).Select(light => new Vector3(light))],
            Matrix4x4.Identity
        );

    public Vector3 Emitted(Rgb8 colour) => new(Monitor[colour.R].X, Monitor[colour.G].Y, Monitor[colour.B].Z);
}
