using System.Text;
using CaptureRig.Imaging.Origins;
using static System.Buffers.Binary.BinaryPrimitives;

namespace CaptureRig.Imaging.Formats;

/// <summary>Adds credits to encoded pictures. libvips writes none into a TIFF, and drops those of the others that it does not know.</summary>
internal static class CreditWriter
{
    /// <summary>Tells a result, which may be replaced, from the photograph of the camera that it names.</summary>
    public const string Software = "CaptureRig";

    public static byte[] Add(byte[] file, Credits credits) =>
        credits.IsEmpty
            ? file
            : ImageHeader.Sniff(file) switch
            {
                ImageFormat.Jpeg => ToJpeg(file, credits),
                ImageFormat.Png => ToPng(file, credits),
                _ => Exif(new(file), credits),
            };

    public static byte[] Exif(TiffFile into, Credits credits) =>
        into.With(
            [
                .. credits.Texts.Select(text => TiffField.Of(text.Key.Tag, text.Value)),
                TiffField.Of(TiffTag.Software, Software),
            ],
            credits.KeptLocation
        );

    public static Dictionary<string, string> ForExr(Credits credits) =>
        credits.Texts.ToDictionary(text => text.Key.InExr[0], text => text.Value);

    /// <summary>Into the Exif segment that libvips wrote for the resolution.</summary>
    private static byte[] ToJpeg(byte[] file, Credits credits)
    {
        ReadOnlySpan<byte> mark = "Exif\0\0"u8;
        int lengthAt = file.AsSpan().IndexOf(mark) - sizeof(ushort);
        int start = lengthAt + sizeof(ushort) + mark.Length;
        int end = lengthAt + ReadUInt16BigEndian(file.AsSpan(lengthAt));
        byte[] exif = Exif(new(file[start..end]), credits);
        byte[] credited = [.. file.AsSpan(0, start), .. exif, .. file.AsSpan(end)];
        WriteUInt16BigEndian(credited.AsSpan(lengthAt), (ushort)(start - lengthAt + exif.Length));
        return credited;
    }

    /// <summary>As Exif, and as the text that older programs read.</summary>
    private static byte[] ToPng(byte[] file, Credits credits)
    {
        const int AfterHeader = 33;
        IEnumerable<byte> texts = credits.Texts.SelectMany(text =>
            Chunk("iTXt", Encoding.UTF8.GetBytes($"{text.Key.InPng}\0\0\0\0\0{text.Value}"))
        );
        return
        [
            .. file.AsSpan(0, AfterHeader),
            .. Chunk("eXIf", Exif(TiffFile.Empty, credits)),
            .. texts,
            .. file.AsSpan(AfterHeader),
        ];
    }

    private static byte[] Chunk(string type, byte[] body)
    {
        byte[] chunk = [0, 0, 0, 0, .. Encoding.ASCII.GetBytes(type), .. body, 0, 0, 0, 0];
        WriteInt32BigEndian(chunk, body.Length);
        WriteUInt32BigEndian(chunk.AsSpan(^4), System.IO.Hashing.Crc32.HashToUInt32(chunk.AsSpan(4..^4)));
        return chunk;
    }
}
