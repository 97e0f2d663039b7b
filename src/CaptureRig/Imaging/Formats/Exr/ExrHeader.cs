using System.Runtime.InteropServices;
using System.Text;
using CaptureRig.Files;

namespace CaptureRig.Imaging.Formats.Exr;

internal enum ExrType
{
    UInt,
    Half,
    Float,
}

internal enum ExrCompression
{
    None,
    Rle,
    Zips,
    Zip,
    Piz,
    Pxr24,
    B44,
    B44a,
    Dwaa,
    Dwab,
}

internal sealed record ExrChannel(string Name, ExrType Type)
{
    /// <summary>What its values are rounded to as they are written. Null for all that its type holds.</summary>
    public ExrPrecision? Precision { get; init; }

    public int Bytes => Type == ExrType.Half ? 2 : 4;

    /// <summary>It has a sample in every so many columns, and rows.</summary>
    public (int X, int Y) Sampling { get; init; } = (1, 1);
}

internal readonly record struct ExrWindow(int Left, int Top, int Width, int Height);

/// <summary>The attributes of one part of an OpenEXR file (see "OpenEXR File Layout").</summary>
internal sealed class ExrHeader
{
    public const int Magic = 20000630;
    private const int MostChannels = 1024,
        MostParts = 256,
        Tiled = 0x200,
        Deep = 0x800,
        MultiPart = 0x1000;

    public List<ExrChannel> Channels { get; } = [];

    public Dictionary<string, string> Texts { get; } = [];

    public ExrCompression Compression { get; private set; }

    public ExrWindow Data { get; private set; }

    public ExrWindow Display { get; private set; }

    public float[]? Chromaticities { get; private set; }

    public bool IsTiled { get; private set; }

    /// <summary>The size of a tile, or of a block of scan lines.</summary>
    public (int Width, int Height) Block { get; private set; }

    /// <summary>Where the table of block offsets starts.</summary>
    public int Length { get; private set; }

    /// <summary>What it has that <see cref="ExrReader"/> does not read, if anything.</summary>
    public string? Unusual { get; private set; }

    public bool IsSubsampled => Channels.Exists(channel => channel.Sampling != (1, 1));

    /// <summary>Each part's, in their order.</summary>
    public static List<ExrHeader> ReadAll(Stream file, string name)
    {
        using var reader = new BinaryReader(file, Encoding.UTF8, leaveOpen: true);
        if (reader.ReadInt32() != Magic)
            throw new CaptureRigException($"{name} is not an OpenEXR file. Check that it is the right one.");
        int flags = reader.ReadInt32();
        if ((flags & Deep) != 0)
            throw Unsupported(name, "deep data");
        List<ExrHeader> parts = [Read(reader, flags, name)];
        // An empty header ends the list.
        while ((flags & MultiPart) != 0 && reader.ReadByte() != 0)
        {
            file.Position--;
            parts.Add(
                parts.Count < MostParts
                    ? Read(reader, flags, name)
                    : throw Unsupported(name, $"more than {MostParts} parts")
            );
        }
        return parts;
    }

    private static ExrHeader Read(BinaryReader reader, int flags, string name)
    {
        Stream file = reader.BaseStream;
        var header = new ExrHeader
        {
            IsTiled = (flags & Tiled) != 0,
            Unusual = (flags & MultiPart) != 0 ? "several parts" : null,
        };
        while (ReadName(reader) is { Length: > 0 } attribute)
        {
            string type = ReadName(reader);
            int size = reader.ReadInt32();
            long end = file.Position + size;
            if (size < 0 || end > file.Length)
                throw new EndOfStreamException();
            header.ReadAttribute(reader, attribute, type, size, name);
            file.Position = end;
        }
        header.Length = (int)file.Position;
        Limits.CheckSize(name, header.Data.Width, header.Data.Height);
        Limits.CheckSize(name, header.Display.Width, header.Display.Height);
        if (header.Compression > ExrCompression.Piz)
            header.Unusual ??= $"{header.Compression.ToString().ToUpperInvariant()} compression";
        if (!header.IsTiled)
            header.Block = (
                header.Data.Width,
                header.Compression switch
                {
                    ExrCompression.Zip => 16,
                    ExrCompression.Piz => 32,
                    _ => 1,
                }
            );
        return
            header.Channels.Count > 0
            && header.Block is { Width: > 0 and <= Limits.Side, Height: > 0 and <= Limits.Side }
            ? header
            : throw new InvalidDataException();
    }

    /// <summary>The header of a ZIP-compressed file whose channels are in this order.</summary>
    public static byte[] Write(ExrLayout layout, IEnumerable<ExrChannel> channels)
    {
        static byte[] Corners(ExrWindow box) =>
            Bytes(box.Left, box.Top, box.Left + box.Width - 1, box.Top + box.Height - 1);
        List<byte> bytes = [.. Bytes(Magic, 2)];
        void Add(string name, string type, byte[] value) =>
            bytes.AddRange([.. Name(name), .. Name(type), .. Bytes(value.Length), .. value]);
        Add("channels", "chlist", [.. channels.SelectMany(c => Name(c.Name).Concat(Bytes((int)c.Type, 0, 1, 1))), 0]);
        Add("chromaticities", "chromaticities", Bytes(ColourSpace.SrgbPrimaries));
        Add("compression", "compression", [(byte)ExrCompression.Zip]);
        Add("dataWindow", "box2i", Corners(layout.Data));
        Add("displayWindow", "box2i", Corners(layout.Display));
        Add("lineOrder", "lineOrder", [0]);
        Add("pixelAspectRatio", "float", Bytes(1f));
        Add("screenWindowCenter", "v2f", Bytes(0f, 0f));
        Add("screenWindowWidth", "float", Bytes(1f));
        foreach (var (name, text) in layout.Texts)
            Add(name, "string", Encoding.UTF8.GetBytes(text));
        return [.. bytes, 0];
    }

    private static byte[] Bytes<T>(params T[] values)
        where T : struct => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    private static byte[] Name(string name) => [.. Encoding.UTF8.GetBytes(name), 0];

    private static CaptureRigException Unsupported(string name, string what) =>
        new($"{name} uses {what}, which CaptureRig does not read. " + "Save it as a flat EXR of the picture alone.");

    private static string ReadName(BinaryReader reader)
    {
        List<byte> name = [];
        for (byte b; (b = reader.ReadByte()) != 0; )
            name.Add(name.Count < 255 ? b : throw new InvalidDataException());
        return Encoding.UTF8.GetString([.. name]);
    }

    private static ExrWindow ReadWindow(BinaryReader reader)
    {
        long[] box = [.. Enumerable.Range(0, 4).Select(_ => (long)reader.ReadInt32())];
        int Extent(int axis) => (int)Math.Clamp(box[axis + 2] - box[axis] + 1, 0, int.MaxValue);
        return Math.Abs(box[0]) < 1 << 28 && Math.Abs(box[1]) < 1 << 28
            ? new((int)box[0], (int)box[1], Extent(0), Extent(1))
            : throw new InvalidDataException();
    }

    private void ReadAttribute(BinaryReader reader, string attribute, string type, int size, string name)
    {
        switch (attribute)
        {
            case "channels":
                while (ReadName(reader) is { Length: > 0 } channel)
                {
                    int[] fields = [.. Enumerable.Range(0, 4).Select(_ => reader.ReadInt32())];
                    if (Channels.Count == MostChannels)
                        throw Unsupported(name, $"more than {MostChannels} channels");
                    if (fields[2] < 1 || fields[3] < 1)
                        throw new InvalidDataException();
                    Channels.Add(
                        new(channel, fields[0] is >= 0 and <= 2 ? (ExrType)fields[0] : throw new InvalidDataException())
                        {
                            Sampling = (fields[2], fields[3]),
                        }
                    );
                }
                break;
            case "compression":
                Compression = (ExrCompression)reader.ReadByte();
                break;
            case "dataWindow":
                Data = ReadWindow(reader);
                break;
            case "displayWindow":
                Display = ReadWindow(reader);
                break;
            case "tiles":
                Block = (reader.ReadInt32(), reader.ReadInt32());
                break;
            case "chromaticities":
                Chromaticities = [.. Enumerable.Range(0, 8).Select(_ => reader.ReadSingle())];
                break;
            case var _ when type == "string" && size <= Limits.JsonBytes:
                Texts[attribute] = Encoding.UTF8.GetString(reader.ReadBytes(size));
                break;
        }
    }
}
