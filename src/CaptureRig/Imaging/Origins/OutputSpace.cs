using CaptureRig.Imaging.Formats;

namespace CaptureRig.Imaging.Origins;

/// <summary>A colour space that a file can be asked for in.</summary>
/// <param name="space">Its primaries and its curve.</param>
/// <param name="name">As its profile gives it.</param>
/// <param name="encode">The curve's inverse, which clips.</param>
internal sealed class OutputSpace(ColourSpace space, string name, Func<Vector3, Vector3> encode)
{
    private readonly Matrix4x4 fromSrgb = Matrix4x4.Invert(space.ToSrgb, out Matrix4x4 inverse) ? inverse : default;

    public static OutputSpace Standard { get; } = new(ColourSpace.Standard, "sRGB", Srgb.EncodeClipped);

    public static IReadOnlyDictionary<string, OutputSpace> Named { get; } =
        new Dictionary<string, OutputSpace>
        {
            ["srgb"] = Standard,
            ["adobe-rgb"] = new(ColourSpace.AdobeRgb, "Compatible with Adobe RGB (1998)", EncodeAdobeRgb),
            ["p3"] = new(ColourSpace.DisplayP3, "Display P3", Srgb.EncodeClipped),
        };

    public byte[] Profile => field ??= IccWriter.Write(space, name);

    /// <summary>Light of any brightness, brought under white. Up to the knee it is as it was.</summary>
    public static Vector3 RolledOff(Vector3 light)
    {
        const float Knee = 0.6f;
        Vector3 above = (light - new Vector3(Knee)).Positive() / (1 - Knee);
        return Vector3.Min(light, new(Knee)) + (1 - Knee) * above / (Vector3.One + above);
    }

    /// <summary>The same space, whose codes are of light that has been <see cref="RolledOff"/>.</summary>
    public OutputSpace RollingOff() => new(space, name, light => encode(RolledOff(light)));

    /// <summary>Light with sRGB's primaries, as light with its own.</summary>
    public Vector3 Convert(Vector3 light) => Vector3.Transform(light, fromSrgb);

    /// <summary>Light with its own primaries, as codes from 0 to 1.</summary>
    public Vector3 Encode(Vector3 light) => encode(light);

    private static Vector3 EncodeAdobeRgb(Vector3 light) =>
        Vector3.Exp(Vector3.Log(light.Clip()) / ColourSpace.AdobeGamma);
}
