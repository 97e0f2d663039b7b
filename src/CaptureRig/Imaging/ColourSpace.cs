using CaptureRig.Imaging.Formats;
using CaptureRig.Numerics;
using static System.Buffers.Binary.BinaryPrimitives;

namespace CaptureRig.Imaging;

/// <summary>
/// How a file's values become linear light with sRGB's primaries: a curve per channel, then a matrix.
/// </summary>
internal sealed record ColourSpace(Func<float, float>[] Curves, Matrix4x4 ToSrgb)
{
    private static readonly float[] SrgbPrimaries = [0.64f, 0.33f, 0.3f, 0.6f, 0.15f, 0.06f, 0.3127f, 0.329f];
    private static readonly Matrix4x4 FromXyz = Inverse(ToXyz(SrgbPrimaries));

    public static ColourSpace Standard { get; } = new([Srgb.Decode, Srgb.Decode, Srgb.Decode], Matrix4x4.Identity);

    public static ColourSpace Linear { get; } = From(SrgbPrimaries, v => v);

    /// <summary>The space that a file declares, or null if it declares one that cannot be converted.</summary>
    public static ColourSpace? Of(ImageHeader header)
    {
        var png = header.PngColour;
        try
        {
            if (png.TryGetValue("cICP", out byte[]? code))
                return code is [1, 13 or 1, ..] ? Standard
                    : code is [12, 13, ..]
                        ? From([0.68f, 0.32f, 0.265f, 0.69f, 0.15f, 0.06f, 0.3127f, 0.329f], Srgb.Decode)
                    : null;
            if (header.IccProfile is { } profile)
                return FromIcc(profile);
            if (header.Exif.AdobeRgb)
                return From([0.64f, 0.33f, 0.21f, 0.71f, 0.15f, 0.06f, 0.3127f, 0.329f], v => MathF.Pow(v, 563 / 256f));
            if (png.ContainsKey("sRGB") || png.Count == 0)
                return Standard;
            // Writers put gamma 2.2 on ordinary sRGB pictures.
            float gamma =
                png.TryGetValue("gAMA", out byte[]? g) && ReadUInt32BigEndian(g) > 0
                    ? 1e5f / ReadUInt32BigEndian(g)
                    : 2.2f;
            float[] primaries = png.TryGetValue("cHRM", out byte[]? c)
                ? [.. Enumerable.Range(2, 8).Select(i => ReadUInt32BigEndian(c.AsSpan(i % 8 * 4)) / 1e5f)]
                : SrgbPrimaries;
            return From(primaries, Math.Abs(gamma - 2.2f) < 0.02f ? Srgb.Decode : v => MathF.Pow(v, gamma));
        }
        catch (Exception error)
            when (error is ArgumentOutOfRangeException or IndexOutOfRangeException or KeyNotFoundException)
        {
            return null;
        }
    }

    /// <summary>From the x and y of red, green, blue and white.</summary>
    public static ColourSpace From(float[] primaries, Func<float, float> curve) =>
        new([curve, curve, curve], Snap(ToXyz(primaries) * FromXyz));

    private static ColourSpace? FromIcc(byte[] profile)
    {
        var tags = new Dictionary<string, int>();
        for (int i = 0; i < ReadInt32BigEndian(profile.AsSpan(128)); i++)
            tags[System.Text.Encoding.Latin1.GetString(profile.AsSpan(132 + 12 * i, 4))] = ReadInt32BigEndian(
                profile.AsSpan(136 + 12 * i)
            );
        float Fixed(int at) => ReadInt32BigEndian(profile.AsSpan(at)) / 65536f;
        Vector3 Column(string tag) => new(Fixed(tags[tag] + 8), Fixed(tags[tag] + 12), Fixed(tags[tag] + 16));
        Func<float, float> Curve(string tag)
        {
            int at = tags[tag];
            Func<float, float> curve;
            if (profile[at] == 'p')
            {
                int kind = ReadUInt16BigEndian(profile.AsSpan(at + 8));
                float[] p =
                [
                    .. Enumerable.Range(0, new[] { 1, 3, 4, 5, 7 }[kind]).Select(i => Fixed(at + 12 + 4 * i)),
                    0,
                    0,
                ];
                curve =
                    kind == 0 ? v => MathF.Pow(v, p[0])
                    : kind < 3 ? v => MathF.Pow(Math.Max(0, p[1] * v + p[2]), p[0]) + p[3]
                    : v => v >= p[4] ? MathF.Pow(Math.Max(0, p[1] * v + p[2]), p[0]) + p[5] : p[3] * v + p[6];
            }
            else
            {
                float[] points =
                [
                    .. Enumerable
                        .Range(0, Math.Min(ReadInt32BigEndian(profile.AsSpan(at + 8)), 1 << 16))
                        .Select(i => (float)ReadUInt16BigEndian(profile.AsSpan(at + 12 + 2 * i))),
                ];
                curve =
                    points.Length == 0 ? v => v
                    : points.Length == 1 ? v => MathF.Pow(v, points[0] / 256)
                    : v => Curves1D.At(points, v) / 65535;
            }
            // Profiles of sRGB differ in their last digits; taking them as sRGB keeps untouched pixels bit-identical.
            return Enumerable.Range(0, 33).All(i => Math.Abs(curve(i / 32f) - Srgb.Decode(i / 32f)) < 1e-3f)
                ? Srgb.Decode
                : curve;
        }

        return tags.ContainsKey("kTRC")
            ? From(SrgbPrimaries, Curve("kTRC"))
            : new(
                [Curve("rTRC"), Curve("gTRC"), Curve("bTRC")],
                Snap(ColourMatrix.FromRows(Column("rXYZ"), Column("gXYZ"), Column("bXYZ")) * FromXyz)
            );
    }

    /// <summary>RGB to XYZ, with white moved to D50 by the Bradford transform as ICC profiles have it.</summary>
    private static Matrix4x4 ToXyz(float[] xy)
    {
        Vector3 Point(int i) => new(xy[2 * i], xy[2 * i + 1], 1 - xy[2 * i] - xy[2 * i + 1]);
        Vector3 white = Point(3) / xy[7];
        var primaries = ColourMatrix.FromRows(Point(0), Point(1), Point(2));
        var cones = ColourMatrix.FromRows(
            new(0.8951f, -0.7502f, 0.0389f),
            new(0.2664f, 1.7135f, -0.0685f),
            new(-0.1614f, 0.0367f, 1.0296f)
        );
        Vector3 adapt = Vector3.Transform(new(0.9642f, 1, 0.8249f), cones) / Vector3.Transform(white, cones);
        return Matrix4x4.CreateScale(Vector3.Transform(white, Inverse(primaries)))
            * primaries
            * cones
            * Matrix4x4.CreateScale(adapt)
            * Inverse(cones);
    }

    private static Matrix4x4 Inverse(Matrix4x4 m) =>
        Matrix4x4.Invert(m, out var inverse) ? inverse : Matrix4x4.Identity;

    private static Matrix4x4 Snap(Matrix4x4 m) =>
        Enumerable.Range(0, 9).Any(i => Math.Abs(m[i / 3, i % 3] - Matrix4x4.Identity[i / 3, i % 3]) > 3e-3f)
            ? m
            : Matrix4x4.Identity;
}
