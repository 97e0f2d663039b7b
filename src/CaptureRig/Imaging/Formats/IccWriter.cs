using System.Buffers.Binary;
using System.Text;

namespace CaptureRig.Imaging.Formats;

/// <summary>Makes the version 2 ICC profile of a colour space, to tag a file with. libvips reads profiles, but makes none.</summary>
internal static class IccWriter
{
    private const int HeaderBytes = 128,
        EntryBytes = 12,
        CurvePoints = 1024;

    public static byte[] Srgb { get; } = Write(ColourSpace.Standard, "sRGB");

    public static byte[] Grey { get; } =
        Assemble("GRAY", [.. Common("sRGB grey"), ("kTRC", Curve(ColourSpace.Standard))]);

    public static byte[] Write(ColourSpace space, string name)
    {
        var primaries = "rgb".Select((letter, row) => ($"{letter}XYZ", Xyz(space.ToXyz.GetRow(row).AsVector3())));
        byte[] curve = Curve(space);
        return Assemble("RGB ", [.. Common(name), .. primaries, .. "rgb".Select(letter => ($"{letter}TRC", curve))]);
    }

    private static (string, byte[])[] Common(string name)
    {
        // A description ends with empty Unicode and ScriptCode versions of itself.
        const int OtherScripts = 4 + 4 + 2 + 1 + 67;
        return
        [
            ("desc", [.. Text("desc"), .. Words(0, name.Length + 1), .. Text(name), .. new byte[1 + OtherScripts]]),
            ("cprt", [.. Text("text"), .. Words(0), .. Text("No copyright"), 0]),
            ("wtpt", Xyz(ColourSpace.D50)),
        ];
    }

    private static byte[] Curve(ColourSpace space)
    {
        var points = Imaging
            .Srgb.Table(CurvePoints, space.Curve)
            .Select(light => (int)MathF.Round(light * ushort.MaxValue));
        return
        [
            .. Text("curv"),
            .. Words(0, CurvePoints),
            .. points.SelectMany(point => new[] { (byte)(point >> 8), (byte)point }),
        ];
    }

    private static byte[] Xyz(Vector3 colour) => [.. Text("XYZ "), .. Words(0), .. Fixed(colour)];

    private static byte[] Fixed(Vector3 colour) =>
        Words([.. new[] { colour.X, colour.Y, colour.Z }.Select(value => (int)MathF.Round(value * 65536))]);

    /// <summary>Tags that are the same array share their bytes.</summary>
    private static byte[] Assemble(string kind, (string Name, byte[] Body)[] tags)
    {
        const int Version = 0x02100000,
            Date = 2026 << 16 | 1,
            Day = 1 << 16;
        int start = HeaderBytes + sizeof(int) + EntryBytes * tags.Length;
        List<byte> bodies = [];
        Dictionary<byte[], int> places = [];
        foreach (byte[] body in tags.Select(tag => tag.Body).Distinct())
        {
            places[body] = start + bodies.Count;
            bodies.AddRange([.. body, .. new byte[-body.Length & 3]]);
        }
        byte[] header =
        [
            .. Words(start + bodies.Count, 0, Version),
            .. Text($"mntr{kind}XYZ "),
            .. Words(Date, Day, 0),
            .. Text("acsp"),
            .. Words(0, 0, 0, 0, 0, 0, 0),
            .. Fixed(ColourSpace.D50),
        ];
        var table = tags.SelectMany(tag => Text(tag.Name).Concat(Words(places[tag.Body], tag.Body.Length)));
        return [.. header, .. new byte[HeaderBytes - header.Length], .. Words(tags.Length), .. table, .. bodies];
    }

    private static byte[] Text(string text) => Encoding.ASCII.GetBytes(text);

    private static byte[] Words(params int[] values) =>
        [.. values.SelectMany(value => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(value)))];
}
