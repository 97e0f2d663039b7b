using System.Globalization;
using System.Text;
using static System.Buffers.Binary.BinaryPrimitives;

namespace CaptureRig.Imaging.Formats;

/// <summary>The few TIFF and Exif fields that CaptureRig acts on.</summary>
internal sealed class Exif
{
    private static readonly int[] TypeSizes = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];
    private bool little;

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

    private uint Number(ReadOnlySpan<byte> at, int size) =>
        size == 2
            ? little
                ? ReadUInt16LittleEndian(at)
                : ReadUInt16BigEndian(at)
            : little
                ? ReadUInt32LittleEndian(at)
                : ReadUInt32BigEndian(at);

    private void ReadDirectory(ReadOnlySpan<byte> tiff, int start, int depth)
    {
        long lastOffset = 0;
        int next = 0;
        for (int i = 0; i < Number(tiff[start..], 2); i++)
        {
            var entry = tiff.Slice(start + 2 + 12 * i, 12);
            uint tag = Number(entry, 2);
            uint type = Number(entry[2..], 2);
            uint count = Number(entry[4..], 4);
            if (
                type is 0 or > 13
                || count == 0
                || tag
                    is not (
                        1
                        or 256
                        or 257
                        or 262
                        or 271
                        or 273
                        or 274
                        or 279
                        or 324
                        or 325
                        or 330
                        or 338
                        or 34665
                        or 34675
                        or 36867
                        or 40965
                        or 50706
                    )
            )
                continue;
            int size = TypeSizes[type];
            var value =
                (long)size * count <= 4
                    ? entry[8..]
                    : tiff.Slice((int)Number(entry[8..], 4), (int)Math.Min(int.MaxValue, (long)size * count));
            uint last = size is 2 or 4 ? Number(value[((int)(count - 1) * size)..], size) : 0;
            switch (tag)
            {
                case 1:
                    AdobeRgb |= value.StartsWith("R03"u8);
                    break;
                case 256 when depth == 0:
                    Width = last;
                    break;
                case 257 when depth == 0:
                    Height = last;
                    break;
                case 262:
                    IsRaw |= last is 32803 or 34892;
                    break;
                case 271:
                    FromCamera = true;
                    break;
                case 273 or 324:
                    lastOffset = last;
                    break;
                case 279 or 325:
                    DataEnd = Math.Max(DataEnd, lastOffset + last);
                    break;
                case 274 when depth == 0 && last is >= 1 and <= 8:
                    Orientation = (int)last;
                    break;
                // A camera's TIFF whose pictures are in sub-directories is a RAW file, whatever it is called.
                case 330:
                    IsRaw |= FromCamera;
                    break;
                case 338:
                    AssociatedAlpha = last == 1;
                    UnassociatedAlpha = last == 2;
                    break;
                case 34665 or 40965:
                    next = (int)last;
                    break;
                case 34675:
                    IccProfile = value.ToArray();
                    break;
                case 36867 when value.Length >= 19:
                    Taken = DateTime.TryParseExact(
                        Encoding.Latin1.GetString(value[..19]),
                        "yyyy:MM:dd HH:mm:ss",
                        CultureInfo.InvariantCulture,
                        DateTimeStyles.None,
                        out var time
                    )
                        ? time
                        : null;
                    break;
                case 50706:
                    IsRaw = true;
                    break;
            }
        }
        if (next > 0 && next < tiff.Length - 2 && depth < 2)
            ReadDirectory(tiff, next, depth + 1);
    }
}
