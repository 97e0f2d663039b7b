using System.Globalization;
using System.Text;
using static System.Buffers.Binary.BinaryPrimitives;

namespace CaptureRig.Imaging.Formats;

/// <summary>The few TIFF and Exif fields that CaptureRig acts on.</summary>
internal sealed class Exif
{
    private const int EntryBytes = 12;

    /// <summary>The main directory leads to Exif's, and that to the one for interoperability.</summary>
    private const int DeepestDirectory = 2;

    /// <summary>The photometric interpretations of RAW data.</summary>
    private const uint ColourFilterArray = 32803;
    private const uint LinearRaw = 34892;

    /// <summary>The bytes of one value of each type.</summary>
    private static readonly int[] TypeSizes = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];
    private bool little;
    private long lastOffset;

    public bool Whole { get; private set; } = true;

    public long Width { get; private set; }

    public long Height { get; private set; }

    /// <summary>Where the last strip or tile of a TIFF ends.</summary>
    public long DataEnd { get; private set; }

    /// <summary>1 to 8; 1 is upright.</summary>
    public int Orientation { get; private set; } = 1;

    public DateTime? Taken { get; private set; }

    public bool FromCamera { get; private set; }

    public bool IsRaw { get; private set; }

    /// <summary>Cameras mark Adobe RGB this way, instead of with a profile.</summary>
    public bool AdobeRgb { get; private set; }

    /// <summary>Whether a TIFF says that its colour is premultiplied.</summary>
    public bool AssociatedAlpha { get; private set; }

    public bool UnassociatedAlpha { get; private set; }

    public byte[]? IccProfile { get; private set; }

    /// <summary>Reads as much as makes sense: damaged metadata must not cost a good photograph.</summary>
    public static Exif Read(ReadOnlySpan<byte> tiff)
    {
        var exif = new Exif();
        if (!tiff.StartsWith("II"u8) && !tiff.StartsWith("MM"u8))
            return exif;
        try
        {
            exif.little = tiff[0] == 'I';
            exif.ReadDirectory(tiff, (int)exif.Number(tiff[4..], 4), 0);
        }
        catch (ArgumentOutOfRangeException)
        {
            exif.Whole = false;
        }
        return exif;
    }

    private static DateTime? TimeIn(ReadOnlySpan<byte> text, string format) =>
        DateTime.TryParseExact(
            Encoding.Latin1.GetString(text),
            format,
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out DateTime time
        )
            ? time
            : null;

    private uint Number(ReadOnlySpan<byte> at, int size)
    {
        if (size == sizeof(ushort))
            return little ? ReadUInt16LittleEndian(at) : ReadUInt16BigEndian(at);
        return little ? ReadUInt32LittleEndian(at) : ReadUInt32BigEndian(at);
    }

    private void ReadDirectory(ReadOnlySpan<byte> tiff, int start, int depth)
    {
        int next = 0;
        lastOffset = 0;
        for (int i = 0; i < Number(tiff[start..], 2); i++)
        {
            ReadOnlySpan<byte> entry = tiff.Slice(start + 2 + EntryBytes * i, EntryBytes);
            var tag = (TiffTag)Number(entry, 2);
            uint type = Number(entry[2..], 2);
            uint count = Number(entry[4..], 4);
            if (type == 0 || type >= TypeSizes.Length || count == 0 || !Enum.IsDefined(tag))
                continue;
            int size = TypeSizes[type];
            ReadOnlySpan<byte> value = ValueOf(tiff, entry[8..], (long)size * count);
            uint last = size is 2 or 4 ? Number(value[((int)(count - 1) * size)..], size) : 0;
            if (tag is TiffTag.ExifDirectory or TiffTag.InteroperabilityDirectory)
                next = (int)last;
            if (depth == 0)
                ReadShape(tag, last);
            ReadField(tag, value, last);
        }
        if (next > 0 && next < tiff.Length - 2 && depth < DeepestDirectory)
            ReadDirectory(tiff, next, depth + 1);
    }

    /// <summary>An entry's last four bytes hold its value if that fits, and otherwise say where it is.</summary>
    private ReadOnlySpan<byte> ValueOf(ReadOnlySpan<byte> tiff, ReadOnlySpan<byte> field, long bytes) =>
        bytes <= field.Length ? field : tiff.Slice((int)Number(field, 4), (int)Math.Min(int.MaxValue, bytes));

    private void ReadShape(TiffTag tag, uint number)
    {
        if (tag == TiffTag.Width)
            Width = number;
        else if (tag == TiffTag.Height)
            Height = number;
        else if (tag == TiffTag.Orientation && number is >= 1 and <= 8)
            Orientation = (int)number;
    }

    private void ReadField(TiffTag tag, ReadOnlySpan<byte> value, uint last)
    {
        const string TimeFormat = "yyyy:MM:dd HH:mm:ss";
        switch (tag)
        {
            case TiffTag.InteroperabilityIndex:
                AdobeRgb |= value.StartsWith("R03"u8);
                break;
            case TiffTag.PhotometricInterpretation:
                IsRaw |= last is ColourFilterArray or LinearRaw;
                break;
            case TiffTag.Make:
                FromCamera = true;
                break;
            case TiffTag.StripOffsets or TiffTag.TileOffsets:
                lastOffset = last;
                break;
            case TiffTag.StripByteCounts or TiffTag.TileByteCounts:
                DataEnd = Math.Max(DataEnd, lastOffset + last);
                break;
            // A camera's TIFF whose pictures are in sub-directories is a RAW file, whatever it is called.
            case TiffTag.SubDirectories:
                IsRaw |= FromCamera;
                break;
            case TiffTag.ExtraSamples:
                AssociatedAlpha = last == 1;
                UnassociatedAlpha = last == 2;
                break;
            case TiffTag.IccProfile:
                IccProfile = value.ToArray();
                break;
            case TiffTag.DateTimeOriginal when value.Length >= TimeFormat.Length:
                Taken = TimeIn(value[..TimeFormat.Length], TimeFormat);
                break;
            case TiffTag.DngVersion:
                IsRaw = true;
                break;
        }
    }
}
