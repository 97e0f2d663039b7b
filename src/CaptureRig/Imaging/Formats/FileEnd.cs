using static System.Buffers.Binary.BinaryPrimitives;

namespace CaptureRig.Imaging.Formats;

/// <summary>
/// Tells a file that is cut off, or still being written, without decoding it. OpenCV would decode half a JPEG without
/// complaint.
/// </summary>
internal static class FileEnd
{
    public static bool IsReached(ReadOnlySpan<byte> file, ImageFormat format)
    {
        try
        {
            return format switch
            {
                ImageFormat.Jpeg => file[StartOfScan(file)..].LastIndexOf([(byte)0xFF, (byte)0xD9]) >= 0,
                ImageFormat.Png => file[..^sizeof(int)].LastIndexOf("\0\0\0\0IEND"u8) >= 0,
                ImageFormat.Gif => file.TrimEnd((byte)0).EndsWith("\0;"u8),
                ImageFormat.WebP => ReadUInt32LittleEndian(file[4..]) + 8L <= file.Length,
                ImageFormat.Heic or ImageFormat.Avif => HasAllBoxes(file),
                _ => true,
            };
        }
        catch (Exception error) when (error is ArgumentOutOfRangeException or IndexOutOfRangeException)
        {
            return false;
        }
    }

    /// <summary>A thumbnail before this has an end marker of its own.</summary>
    private static int StartOfScan(ReadOnlySpan<byte> file)
    {
        const byte Marker = 0xFF,
            Scan = 0xDA;
        for (int at = 2; ; at += 2 + ReadUInt16BigEndian(file[(at + 2)..]))
        {
            // Decoders skip padding and stray bytes between segments.
            while (file[at] != Marker || file[at + 1] == Marker)
                at++;
            if (file[at + 1] == Scan)
                return at;
        }
    }

    /// <summary>Whether the box with the picture's data, and the one that describes it, are both whole.</summary>
    private static bool HasAllBoxes(ReadOnlySpan<byte> file)
    {
        const int ToTheEnd = 0,
            InLong = 1,
            HeadBytes = 8;
        for (int found = 0; found < 2; )
        {
            long length = ReadUInt32BigEndian(file) switch
            {
                ToTheEnd => file.Length,
                InLong => ReadInt64BigEndian(file[HeadBytes..]),
                var given => given,
            };
            if (length < HeadBytes || length > file.Length)
                return false;
            found += file[4..].StartsWith("mdat"u8) || file[4..].StartsWith("meta"u8) ? 1 : 0;
            file = file[(int)length..];
        }
        return true;
    }
}
