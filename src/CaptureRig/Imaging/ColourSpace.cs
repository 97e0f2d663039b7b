using System.Buffers.Binary;
using System.Text;

namespace CaptureRig.Imaging;

/// <summary>
/// A space that a file declares by numbers and not by a profile. Its values become linear light with sRGB's primaries
/// through a curve, and then a matrix.
/// </summary>
/// <param name="Primaries">The x and y of red, green, blue and white.</param>
/// <param name="Curve">From a code of 0 to 1, to light.</param>
internal sealed record ColourSpace(float[] Primaries, Func<float, float> Curve)
{
    public const float AdobeGamma = 563 / 256f;

    public static readonly float[] SrgbPrimaries = [0.64f, 0.33f, 0.3f, 0.6f, 0.15f, 0.06f, 0.3127f, 0.329f];

    /// <summary>The white of ICC profiles.</summary>
    public static readonly Vector3 D50 = new(0.9642f, 1, 0.8249f);

    private static readonly Matrix4x4 FromXyz = Inverse(XyzOf(SrgbPrimaries));

    public static ColourSpace Standard { get; } = new(SrgbPrimaries, Srgb.Decode);

    public static ColourSpace Linear { get; } = new(SrgbPrimaries, code => code);

    public static ColourSpace AdobeRgb { get; } =
        new([0.64f, 0.33f, 0.21f, 0.71f, 0.15f, 0.06f, 0.3127f, 0.329f], code => MathF.Pow(code, AdobeGamma));

    public static ColourSpace DisplayP3 { get; } =
        new([0.68f, 0.32f, 0.265f, 0.69f, 0.15f, 0.06f, 0.3127f, 0.329f], Srgb.Decode);

    /// <summary>Whether its light goes past white.</summary>
    public bool IsHdr { get; init; }

    /// <summary>What the light is multiplied by last, so that reference white is 1.</summary>
    public float Gain { get; init; } = 1;

    public Matrix4x4 ToXyz => XyzOf(Primaries);

    public Matrix4x4 ToSrgb => Snap(ToXyz * FromXyz);

    /// <summary>
    /// From an OpenEXR file's primaries to sRGB's. Channels that are X, Y and Z themselves have the white of equal energy
    /// only by definition, so theirs is not a light to adapt to.
    /// </summary>
    public static Matrix4x4 FromRendered(float[] xy)
    {
        if (xy is not [1, 0, 0, 1, 0, 0, _, _])
            return (Linear with { Primaries = xy }).ToSrgb;
        var (x, y) = (SrgbPrimaries[6], SrgbPrimaries[7]);
        return Matrix4x4.CreateScale(y / x, 1, y / (1 - x - y))
            * (Linear with { Primaries = [.. xy[..6], x, y] }).ToSrgb;
    }

    /// <summary>What each of some primaries gives to the luminance of their white.</summary>
    public static Vector3 LuminanceWeights(float[] xy) => SharesOfWhite(xy) * new Vector3(xy[1], xy[3], xy[5]);

    /// <summary>From a PNG's <c>gAMA</c> and <c>cHRM</c> chunks, which libvips passes over.</summary>
    public static ColourSpace OfPng(ReadOnlySpan<byte> head)
    {
        const float Unit = 1e5f,
            UsualGamma = 2.2f;
        static float[]? Chunk(ReadOnlySpan<byte> head, string type, int count)
        {
            int at =
                head.IndexOf((byte[])[0, 0, 0, (byte)(count * sizeof(uint)), .. Encoding.ASCII.GetBytes(type)]) + 8;
            byte[] body =
                at >= 8 && at + count * sizeof(uint) <= head.Length
                    ? head.Slice(at, count * sizeof(uint)).ToArray()
                    : [];
            return body.Length == 0
                ? null
                : [.. body.Chunk(sizeof(uint)).Select(word => BinaryPrimitives.ReadUInt32BigEndian(word) / Unit)];
        }

        float gamma = Chunk(head, "gAMA", 1) is [> 0 and var encoding] ? 1 / encoding : UsualGamma;
        float[] primaries = Chunk(head, "cHRM", 8) is { } white ? [.. white[2..], .. white[..2]] : SrgbPrimaries;
        // Writers put gamma 2.2 on ordinary sRGB pictures.
        var declared = new ColourSpace(
            primaries,
            Math.Abs(gamma - UsualGamma) < 0.02f ? Standard.Curve : code => MathF.Pow(code, gamma)
        );
        bool isStandard =
            head.IndexOf("\0\0\0\u0001sRGB"u8) >= 0 || (declared.Curve == Standard.Curve && declared.ToSrgb.IsIdentity);
        return isStandard ? Standard : declared;
    }

    /// <summary>Takes what the curve gave on to linear sRGB.</summary>
    public Func<Vector3, Vector3> Finisher()
    {
        Matrix4x4 toSrgb = ToSrgb * Gain;
        return light => Vector3.Transform(light, toSrgb);
    }

    /// <summary>RGB to XYZ, with white moved to D50 by the Bradford transform as ICC profiles have it.</summary>
    private static Matrix4x4 XyzOf(float[] xy)
    {
        Vector3 white = Point(xy, 3) / xy[7];
        var cones = ColourMatrix.FromRows(
            new(0.8951f, -0.7502f, 0.0389f),
            new(0.2664f, 1.7135f, -0.0685f),
            new(-0.1614f, 0.0367f, 1.0296f)
        );
        Vector3 adapt = Vector3.Transform(D50, cones) / Vector3.Transform(white, cones);
        return Matrix4x4.CreateScale(SharesOfWhite(xy))
            * Corners(xy)
            * cones
            * Matrix4x4.CreateScale(adapt)
            * Inverse(cones);
    }

    private static Vector3 Point(float[] xy, int n) => new(xy[2 * n], xy[2 * n + 1], 1 - xy[2 * n] - xy[2 * n + 1]);

    private static Matrix4x4 Corners(float[] xy) => ColourMatrix.FromRows(Point(xy, 0), Point(xy, 1), Point(xy, 2));

    private static Vector3 SharesOfWhite(float[] xy) => Vector3.Transform(Point(xy, 3) / xy[7], Inverse(Corners(xy)));

    private static Matrix4x4 Inverse(Matrix4x4 m) =>
        Matrix4x4.Invert(m, out var inverse) ? inverse : Matrix4x4.Identity;

    /// <summary>Files give sRGB's primaries to few digits. Taking them as sRGB keeps untouched pixels bit-identical.</summary>
    private static Matrix4x4 Snap(Matrix4x4 m) =>
        Enumerable.Range(0, 9).Any(i => Math.Abs(m[i / 3, i % 3] - Matrix4x4.Identity[i / 3, i % 3]) > 3e-3f)
            ? m
            : Matrix4x4.Identity;
}
