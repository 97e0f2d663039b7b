using System.IO.Compression;
using CaptureRig.Files;
using static System.Buffers.Binary.BinaryPrimitives;

namespace CaptureRig.Imaging.Formats;

internal enum ImageFormat
{
    Unknown,
    Jpeg,
    Png,
    Tiff,
    Exr,
    Raw,
    WebP,
    Bmp,
}

/// <summary>
/// What a picture file says about itself, judged by content and not by name. OpenCV reports none of it: it
/// allocates before it can be stopped, ignores profiles, and decodes half a JPEG without complaint.
/// </summary>
internal sealed class ImageHeader
{
    private const int LargestProfile = 4 << 20;
    private static readonly string[] RawExtensions =
    [
        ".dng",
        ".nef",
        ".nrw",
        ".arw",
        ".pef",
        ".srw",
        ".3fr",
        ".iiq",
        ".erf",
    ];

    public ImageFormat Format { get; private set; }

    public long Width { get; set; }

    public long Height { get; set; }

    /// <summary>Whether the file goes on to its proper end.</summary>
    public bool Whole { get; set; } = true;

    public Exif Exif { get; private set; } = new();

    public byte[]? IccProfile { get; private set; }

    /// <summary>A PNG's own words on colour, by chunk name.</summary>
    public Dictionary<string, byte[]> PngColour { get; } = [];

    public static ImageFormat Sniff(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0xFF, 0xD8, 0xFF, ..] => ImageFormat.Jpeg,
            [0x89, 0x50, 0x4E, 0x47, ..] => ImageFormat.Png,
            [0x76, 0x2F, 0x31, 0x01, ..] => ImageFormat.Exr,
            _ when start.Length < 12 => ImageFormat.Unknown,
            _ when start.StartsWith("FUJIFILM"u8)
                    || start.StartsWith("IIRO"u8)
                    || start.StartsWith("IIU\0"u8)
                    || start[4..].StartsWith("ftypcrx"u8) => ImageFormat.Raw,
            [0x49, 0x49, 42, 0, ..] or [0x4D, 0x4D, 0, 42, ..] => start[8..].StartsWith("CR\u0002"u8)
                ? ImageFormat.Raw
                : ImageFormat.Tiff,
            _ when start.StartsWith("RIFF"u8) && start[8..].StartsWith("WEBP"u8) => ImageFormat.WebP,
            [0x42, 0x4D, _, _, _, _, 0, 0, 0, 0, ..] => ImageFormat.Bmp,
            _ => ImageFormat.Unknown,
        };

    public static ImageFormat Sniff(string path)
    {
        if (new FileInfo(path) is { Exists: true, Length: 0 })
            return ImageFormat.Unknown;
        using var stream = Files.InputFile.Open(path, long.MaxValue);
        Span<byte> start = stackalloc byte[16];
        return Sniff(start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)]);
    }

    public static bool IsPicture(string path) => Sniff(path) != ImageFormat.Unknown;

    public static ImageHeader Read(ReadOnlySpan<byte> file, string name)
    {
        var header = new ImageHeader { Format = Sniff(file) };
        try
        {
            switch (header.Format)
            {
                case ImageFormat.Jpeg:
                    header.ReadJpeg(file);
                    break;
                case ImageFormat.Png:
                    header.ReadPng(file);
                    break;
                case ImageFormat.Tiff:
                    header.ReadTiff(file, name);
                    break;
                case ImageFormat.WebP:
                    header.ReadWebP(file);
                    break;
                case ImageFormat.Bmp:
                    header.ReadBmp(file);
                    break;
                case ImageFormat.Raw:
                    header.Exif = Exif.Read(file);
                    break;
            }
        }
        catch (Exception error)
            when (error is ArgumentOutOfRangeException or IndexOutOfRangeException or InvalidDataException)
        {
            header.Whole = false;
        }
        return header;
    }

    /// <summary>Refuses what should not be decoded.</summary>
    public ImageHeader Check(string name)
    {
        if (Format == ImageFormat.Unknown)
            throw new CaptureRigException(
                $"{name} is not a picture that CaptureRig reads. Use JPEG, PNG, TIFF, WebP, BMP, OpenEXR or camera RAW."
            );
        if (Width > 0 || (Whole && Format is not (ImageFormat.Exr or ImageFormat.Raw)))
            Limits.CheckSize(name, Width, Height);
        return Whole
            ? this
            : throw new CaptureRigException($"{name} is cut off before its end. Copy it again, or take it again.");
    }

    private void ReadJpeg(ReadOnlySpan<byte> file)
    {
        for (int at = 2; ; )
        {
            // Decoders skip padding and stray bytes between segments.
            while (file[at] != 0xFF || file[at + 1] == 0xFF)
                at++;
            byte marker = file[at + 1];
            var body = file.Slice(at + 4, ReadUInt16BigEndian(file[(at + 2)..]) - 2);
            at += 4 + body.Length;
            if (marker is >= 0xC0 and <= 0xCF and not (0xC4 or 0xC8 or 0xCC))
            {
                Height = ReadUInt16BigEndian(body[1..]);
                Width = ReadUInt16BigEndian(body[3..]);
            }
            else if (marker == 0xE1 && body.StartsWith("Exif\0\0"u8))
                Exif = Exif.Read(body[6..]);
            else if (marker == 0xE2 && body.StartsWith("ICC_PROFILE\0"u8) && (IccProfile?.Length ?? 0) < LargestProfile)
                IccProfile = [.. IccProfile ?? [], .. body[14..]];
            else if (marker == 0xDA)
            {
                Whole = file[at..].LastIndexOf([(byte)0xFF, (byte)0xD9]) >= 0;
                return;
            }
        }
    }

    private void ReadPng(ReadOnlySpan<byte> file)
    {
        Width = ReadUInt32BigEndian(file[16..]);
        Height = ReadUInt32BigEndian(file[20..]);
        for (int at = 8; ; )
        {
            string type = System.Text.Encoding.Latin1.GetString(file.Slice(at + 4, 4));
            var body = file.Slice(at + 8, ReadInt32BigEndian(file[at..]));
            at += 12 + body.Length;
            if (type == "IEND")
            {
                Whole = at <= file.Length;
                return;
            }
            if (type == "eXIf")
                Exif = Exif.Read(body);
            else if (type is "cICP" or "cHRM" or "gAMA" or "sRGB")
                PngColour[type] = body.ToArray();
            else if (type == "iCCP")
            {
                using var inflate = new ZLibStream(
                    new MemoryStream(body[(body.IndexOf((byte)0) + 2)..].ToArray()),
                    CompressionMode.Decompress
                );
                byte[] profile = new byte[LargestProfile];
                IccProfile = profile[..inflate.ReadAtLeast(profile, profile.Length, throwOnEndOfStream: false)];
            }
        }
    }

    private void ReadTiff(ReadOnlySpan<byte> file, string name)
    {
        Exif = Exif.Read(file);
        Width = Exif.Width;
        Height = Exif.Height;
        IccProfile = Exif.IccProfile;
        Whole = Exif.Whole && Exif.DataEnd <= file.Length;
        if (
            Exif.IsRaw
            || (Exif.FromCamera && RawExtensions.Contains(Path.GetExtension(name), StringComparer.OrdinalIgnoreCase))
        )
        {
            Format = ImageFormat.Raw;
            Whole = Exif.DataEnd <= file.Length;
        }
    }

    private void ReadBmp(ReadOnlySpan<byte> file)
    {
        Width = ReadInt32LittleEndian(file[18..]);
        Height = Math.Abs((long)ReadInt32LittleEndian(file[22..]));
        Whole = ReadUInt32LittleEndian(file[2..]) <= file.Length;
    }

    private void ReadWebP(ReadOnlySpan<byte> file)
    {
        Whole = ReadUInt32LittleEndian(file[4..]) + 8L <= file.Length;
        (Width, Height) = file[15] switch
        {
            (byte)'X' => (
                (ReadInt32LittleEndian(file[24..]) & 0xFFFFFF) + 1,
                (ReadInt32LittleEndian(file[27..]) & 0xFFFFFF) + 1
            ),
            (byte)'L' => (
                (ReadInt32LittleEndian(file[21..]) & 0x3FFF) + 1,
                (ReadInt32LittleEndian(file[21..]) >> 14 & 0x3FFF) + 1
            ),
            _ => (ReadUInt16LittleEndian(file[26..]) & 0x3FFF, ReadUInt16LittleEndian(file[28..]) & 0x3FFF),
        };
        if (file[30..].StartsWith("ICCP"u8))
            IccProfile = file.Slice(38, ReadInt32LittleEndian(file[34..])).ToArray();
    }
}
