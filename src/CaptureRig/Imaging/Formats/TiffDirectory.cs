using System.Globalization;
using System.Text;
using static System.Buffers.Binary.BinaryPrimitives;

namespace CaptureRig.Imaging.Formats;

/// <summary>
/// The fields of a TIFF or BigTIFF that libvips does not report: those that tell a camera's RAW file from an ordinary
/// picture, and a whole file from half of one.
/// </summary>
internal sealed class TiffDirectory
{
    public const string TimeFormat = "yyyy:MM:dd HH:mm:ss";

    /// <summary>The photometric interpretations of RAW data.</summary>
    private const long ColourFilterArray = 32803;
    private const long LinearRaw = 34892;

    private const long BigTiff = 43;

    /// <summary>The bytes of one value of each type.</summary>
    private static readonly int[] TypeSizes = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

    private bool isLittleEndian;

    /// <summary>The bytes of an offset, and of an entry's count.</summary>
    private int wordBytes;
    private long lastOffset;

    public bool Whole { get; private set; } = true;

    public long Width { get; private set; }

    public long Height { get; private set; }

    /// <summary>Where the last strip or tile ends.</summary>
    public long DataEnd { get; private set; }

    /// <summary>1 to 8; 1 is upright.</summary>
    public int Orientation { get; private set; } = 1;

    public DateTime? Taken { get; private set; }

    public bool FromCamera { get; private set; }

    public bool IsRaw { get; private set; }

    /// <summary>Reads as much as makes sense: damaged metadata must not cost a good photograph.</summary>
    public static TiffDirectory Read(ReadOnlySpan<byte> tiff)
    {
        var fields = new TiffDirectory { isLittleEndian = tiff.StartsWith("II"u8) };
        if (!fields.isLittleEndian && !tiff.StartsWith("MM"u8))
            return fields;
        try
        {
            int word = fields.wordBytes =
                fields.Number(tiff[2..], sizeof(short)) == BigTiff ? sizeof(long) : sizeof(int);
            fields.ReadDirectory(tiff, fields.Number(tiff[word..], word), isMain: true);
        }
        catch (Exception error) when (error is ArgumentOutOfRangeException or OverflowException)
        {
            fields.Whole = false;
        }
        return fields;
    }

    private long Number(ReadOnlySpan<byte> at, int size) =>
        size switch
        {
            sizeof(short) => isLittleEndian ? ReadUInt16LittleEndian(at) : ReadUInt16BigEndian(at),
            sizeof(int) => isLittleEndian ? ReadUInt32LittleEndian(at) : ReadUInt32BigEndian(at),
            sizeof(long) => isLittleEndian ? ReadInt64LittleEndian(at) : ReadInt64BigEndian(at),
            _ => 0,
        };

    private void ReadDirectory(ReadOnlySpan<byte> tiff, long start, bool isMain)
    {
        const int TagAndType = 4;
        int countBytes = wordBytes == sizeof(long) ? sizeof(long) : sizeof(short);
        int entryBytes = TagAndType + 2 * wordBytes;
        ReadOnlySpan<byte> directory = tiff[checked((int)start)..];
        for (int i = 0; i < Number(directory, countBytes); i++)
        {
            ReadOnlySpan<byte> entry = directory.Slice(countBytes + entryBytes * i, entryBytes);
            var tag = (TiffTag)Number(entry, sizeof(short));
            int size = TypeSizes.ElementAtOrDefault((int)Number(entry[2..], sizeof(short)));
            long count = Number(entry[TagAndType..], wordBytes);
            if (size == 0 || count == 0 || !Enum.IsDefined(tag))
                continue;
            ReadOnlySpan<byte> value = ValueOf(tiff, entry[^wordBytes..], checked((int)(size * count)));
            if (tag == TiffTag.DateTimeOriginal)
                Taken = TimeIn(value);
            else if (isMain)
                ReadField(tiff, tag, Number(value[^size..], size));
        }
    }

    /// <summary>An entry's last word holds its value if that fits, and otherwise says where it is.</summary>
    private ReadOnlySpan<byte> ValueOf(ReadOnlySpan<byte> tiff, ReadOnlySpan<byte> word, int bytes) =>
        bytes <= word.Length ? word[..bytes] : tiff.Slice(checked((int)Number(word, wordBytes)), bytes);

    private static DateTime? TimeIn(ReadOnlySpan<byte> text) =>
        DateTime.TryParseExact(
            Encoding.Latin1.GetString(text).TrimEnd('\0'),
            TimeFormat,
            CultureInfo.InvariantCulture,
            default,
            out var time
        )
            ? time
            : null;

    /// <summary>Of a list of values, only the last is given.</summary>
    private void ReadField(ReadOnlySpan<byte> tiff, TiffTag tag, long last)
    {
        switch (tag)
        {
            case TiffTag.Width:
                Width = last;
                break;
            case TiffTag.Height:
                Height = last;
                break;
            case TiffTag.Orientation when last is >= 1 and <= 8:
                Orientation = (int)last;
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
            case TiffTag.ExifDirectory when last < tiff.Length - wordBytes:
                ReadDirectory(tiff, last, isMain: false);
                break;
            case TiffTag.DngVersion:
                IsRaw = true;
                break;
        }
    }
}
