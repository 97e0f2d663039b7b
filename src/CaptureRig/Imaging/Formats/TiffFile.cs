using System.Text;

namespace CaptureRig.Imaging.Formats;

/// <summary>One entry of a TIFF's or an Exif block's directory.</summary>
/// <param name="Tag">What it says.</param>
/// <param name="Type">As TIFF numbers them.</param>
/// <param name="Value">Its values, little-endian. Reading them throws if the file does not hold them.</param>
internal sealed record TiffField(TiffTag Tag, int Type, Lazy<byte[]> Value)
{
    private const int Ascii = 2,
        Long = 4;

    private static readonly int[] TypeSizes = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

    /// <summary>The bytes of one value; 0 for an unknown type.</summary>
    public int Size => SizeOf(Type);

    /// <summary>Exif asks for ASCII. Programs write UTF-8, and old ones Latin-1.</summary>
    public string Text =>
        (System.Text.Unicode.Utf8.IsValid(Value.Value) ? Encoding.UTF8 : Encoding.Latin1)
            .GetString(Value.Value)
            .Replace('\0', ' ')
            .Trim();

    public long Last => (long)new BigInteger(Value.Value.AsSpan()[^Size..], isUnsigned: true);

    public static int SizeOf(int type) => TypeSizes.ElementAtOrDefault(type);

    public static TiffField Of(TiffTag tag, string text) => new(tag, Ascii, new(Encoding.UTF8.GetBytes(text + '\0')));

    public static TiffField Of(TiffTag tag, int number) => new(tag, Long, new(BitConverter.GetBytes(number)));
}

/// <summary>The directories of a TIFF, a BigTIFF or an Exif block, which all have one layout.</summary>
internal sealed class TiffFile(byte[] bytes)
{
    private const int BigTiff = 43,
        TagAndType = 4;

    /// <summary>A classic one with an empty directory.</summary>
    public static TiffFile Empty => new([.. "II*\0\b\0\0\0"u8, .. new byte[6]]);

    public bool IsTiff => bytes.AsSpan().StartsWith("II"u8) || bytes.AsSpan().StartsWith("MM"u8);

    public IEnumerable<TiffField> Main => FieldsAt(Number(WordBytes, WordBytes));

    private bool IsLittleEndian => bytes[0] == 'I';

    /// <summary>The bytes of an offset, and of an entry's count.</summary>
    private int WordBytes => Number(2, sizeof(short)) == BigTiff ? sizeof(long) : sizeof(int);

    /// <summary>
    /// A RAW file's own directories. Most are TIFFs. Canon's CR3 has them in a box of its own, and Fujifilm's RAF in the
    /// JPEG that it opens with.
    /// </summary>
    public static byte[] ExifIn(byte[] raw)
    {
        const int HeadBytes = 1 << 20;
        if (new TiffFile(raw).IsTiff)
            return raw;
        ReadOnlySpan<byte> head = raw.AsSpan(0, Math.Min(raw.Length, HeadBytes));
        ReadOnlySpan<byte> mark = head.StartsWith("FUJIFILM"u8) ? "Exif\0\0"u8 : "CMT1"u8;
        return head.IndexOf(mark) is >= 0 and var at ? head[(at + mark.Length)..].ToArray() : [];
    }

    /// <summary>Whether an error came of reading past the end.</summary>
    public static bool IsDamage(Exception error) => error is ArgumentOutOfRangeException or OverflowException;

    public IEnumerable<TiffField> FieldsAt(long start)
    {
        int word = WordBytes;
        int countBytes = word == sizeof(long) ? sizeof(long) : sizeof(short);
        for (long n = 0, count = Number(start, countBytes); n < count; n++)
        {
            long entry = start + countBytes + n * (TagAndType + 2 * word);
            int type = (int)Number(entry + 2, sizeof(short));
            long length = TiffField.SizeOf(type) * Number(entry + TagAndType, word);
            long last = entry + TagAndType + word;
            // An entry's last word holds its value if that fits, and otherwise says where it is.
            byte[] Value() => Turned(Slice(length <= word ? last : Number(last, word), length).ToArray(), type);
            if (length > 0)
                yield return new((TiffTag)Number(entry, sizeof(short)), type, new(Value));
        }
    }

    /// <summary>A classic file with a new main directory at its end, which has these fields too.</summary>
    /// <param name="added">They replace those of the same tag.</param>
    /// <param name="location">For a directory of its own, if there are any.</param>
    public byte[] With(IReadOnlyList<TiffField> added, IReadOnlyList<TiffField> location)
    {
        using var file = new MemoryStream();
        file.Write(bytes);
        TiffField[] pointers = location.Count > 0 ? [TiffField.Of(TiffTag.GpsDirectory, Append(file, location))] : [];
        int main = Append(file, [.. added.Concat(pointers).Concat(Main).DistinctBy(field => field.Tag)]);
        file.Position = sizeof(int);
        Write(file, main, sizeof(int));
        return file.ToArray();
    }

    /// <returns>Where the directory starts.</returns>
    private int Append(Stream file, IReadOnlyList<TiffField> fields)
    {
        int Put(byte[] value)
        {
            file.Position += file.Position % 2;
            file.Write(value);
            return (int)file.Position - value.Length;
        }

        using var directory = new MemoryStream();
        Write(directory, fields.Count, sizeof(short));
        foreach (TiffField field in fields.OrderBy(field => field.Tag))
        {
            byte[] value = Turned([.. field.Value.Value], field.Type);
            Write(directory, (int)field.Tag, sizeof(short));
            Write(directory, field.Type, sizeof(short));
            Write(directory, value.Length / field.Size, sizeof(int));
            if (value.Length > sizeof(int))
                Write(directory, Put(value), sizeof(int));
            else
                directory.Write([.. value, .. new byte[sizeof(int) - value.Length]]);
        }
        // No directory follows.
        Write(directory, 0, sizeof(int));
        return Put(directory.ToArray());
    }

    private void Write(Stream to, int number, int size)
    {
        byte[] little = BitConverter.GetBytes(number)[..size];
        to.Write(IsLittleEndian ? little : [.. little.Reverse()]);
    }

    /// <summary>From the file's byte order to little-endian, or back. A fraction is two numbers.</summary>
    private byte[] Turned(byte[] value, int type)
    {
        const int Fraction = 5,
            SignedFraction = 10;
        int size = type is Fraction or SignedFraction ? sizeof(int) : TiffField.SizeOf(type);
        for (int at = 0; !IsLittleEndian && at < value.Length; at += size)
            Array.Reverse(value, at, size);
        return value;
    }

    private ReadOnlySpan<byte> Slice(long start, long length) =>
        bytes.AsSpan(checked((int)start), checked((int)length));

    private long Number(long at, int size) => (long)new BigInteger(Slice(at, size), isUnsigned: true, !IsLittleEndian);
}
