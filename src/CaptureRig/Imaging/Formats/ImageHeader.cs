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
    Gif,
    Heic,
    Avif,
}

/// <summary>What a picture file says about itself, judged by content and not by name, before it is decoded.</summary>
internal sealed record ImageHeader(ImageFormat Format)
{
    /// <summary>Enough for the brands that an ISO media file lists first.</summary>
    private const int SniffedBytes = 48;

    /// <summary>Of Fujifilm, Olympus, Panasonic, Canon's CRW, Minolta and Sigma. The other makers' are TIFFs.</summary>
    private static readonly byte[][] RawSignatures =
    [
        .. new[] { "FUJIFILM", "IIRO", "IIRS", "MMOR", "IIU\0", "II\u001a\0\0\0HEAP", "\0MRM", "FOVb" }.Select(
            System.Text.Encoding.ASCII.GetBytes
        ),
    ];

    public long Width { get; private init; }

    public long Height { get; private init; }

    /// <summary>Whether the file goes on to its proper end.</summary>
    public bool Whole { get; private init; } = true;

    /// <summary>Exif's code, from 1 to 8; 1 is upright.</summary>
    public int Orientation { get; private init; } = 1;

    public DateTime? Taken { get; private init; }

    public bool FromCamera { get; private init; }

    public static ImageFormat Sniff(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0xFF, 0xD8, 0xFF, ..] => ImageFormat.Jpeg,
            [0x89, 0x50, 0x4E, 0x47, ..] => ImageFormat.Png,
            [0x76, 0x2F, 0x31, 0x01, ..] => ImageFormat.Exr,
            _ when start.Length < 12 => ImageFormat.Unknown,
            _ when HasRawSignature(start) => ImageFormat.Raw,
            _ when start[4..].StartsWith("ftyp"u8) => OfBrands(start[8..Math.Min(start.Length, SniffedBytes)]),
            [0x49, 0x49, 42 or 43, 0, ..] or [0x4D, 0x4D, 0, 42 or 43, ..] => start[8..].StartsWith("CR\u0002"u8)
                ? ImageFormat.Raw
                : ImageFormat.Tiff,
            _ when start.StartsWith("RIFF"u8) && start[8..].StartsWith("WEBP"u8) => ImageFormat.WebP,
            _ when start.StartsWith("GIF8"u8) => ImageFormat.Gif,
            [0x42, 0x4D, _, _, _, _, 0, 0, 0, 0, ..] => ImageFormat.Bmp,
            _ => ImageFormat.Unknown,
        };

    public static ImageFormat Sniff(string path)
    {
        if (new FileInfo(path) is { Exists: true, Length: 0 })
            return ImageFormat.Unknown;
        using var stream = InputFile.Open(path, long.MaxValue);
        Span<byte> start = stackalloc byte[SniffedBytes];
        return Sniff(start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)]);
    }

    public static bool IsPicture(string path) =>
        Sniff(path) != ImageFormat.Unknown
        || (
            RawDeveloper.MayLackSignature(new FileInfo(path).Length)
            && !Video.VideoInfo.IsVideo(path)
            && RawDeveloper.Recognises(InputFile.ReadBytes(path))
        );

    public static ImageHeader Read(byte[] file, string name)
    {
        var header = new ImageHeader(Sniff(file));
        return header.Format switch
        {
            ImageFormat.Unknown when RawDeveloper.Recognises(file) => new(ImageFormat.Raw),
            ImageFormat.Unknown or ImageFormat.Exr => header,
            ImageFormat.Bmp => header.OfBmp(file),
            ImageFormat.Tiff or ImageFormat.Raw => header.OfTiff(file, name),
            _ => header.FromVips(file) with { Whole = FileEnd.IsReached(file, header.Format) },
        };
    }

    /// <summary>Refuses what should not be decoded.</summary>
    public ImageHeader Check(string name)
    {
        if (Format == ImageFormat.Unknown)
            throw new CaptureRigException(
                $"{name} is not a picture that CaptureRig reads. "
                    + "Use JPEG, PNG, TIFF, HEIC, AVIF, WebP, GIF, BMP, OpenEXR or camera RAW."
            );
        if (Width > 0 || (Whole && Format is not (ImageFormat.Exr or ImageFormat.Raw)))
            Limits.CheckSize(name, Width, Height);
        return Whole
            ? this
            : throw new CaptureRigException($"{name} is cut off before its end. Copy it again, or take it again.");
    }

    private static bool HasRawSignature(ReadOnlySpan<byte> start)
    {
        foreach (byte[] signature in RawSignatures)
        {
            if (start.StartsWith(signature))
                return true;
        }
        return false;
    }

    /// <summary>Stills and videos share this container, and differ in their brands.</summary>
    private static ImageFormat OfBrands(ReadOnlySpan<byte> brands) =>
        brands.StartsWith("crx "u8) ? ImageFormat.Raw
        : brands.StartsWith("avif"u8) || (brands.StartsWith("mif1"u8) && brands.IndexOf("avif"u8) > 0)
            ? ImageFormat.Avif
        : brands.StartsWith("hei"u8) || brands.StartsWith("mif1"u8) ? ImageFormat.Heic
        : ImageFormat.Unknown;

    /// <summary>libvips does not read BMP.</summary>
    private ImageHeader OfBmp(ReadOnlySpan<byte> file)
    {
        const int WidthAt = 18,
            HeightAt = 22;
        return file.Length < HeightAt + sizeof(int)
            ? this with
            {
                Whole = false,
            }
            : this with
            {
                Width = ReadInt32LittleEndian(file[WidthAt..]),
                Height = Math.Abs((long)ReadInt32LittleEndian(file[HeightAt..])),
                Whole = ReadUInt32LittleEndian(file[2..]) <= file.Length,
            };
    }

    private ImageHeader OfTiff(byte[] file, string name)
    {
        var fields = TiffDirectory.Read(TiffFile.ExifIn(file));
        bool isNamedRaw = Path.HasExtension(name) && !Origins.PictureFolder.IsNamedAsPicture(name);
        bool isRaw = Format == ImageFormat.Raw || fields.IsRaw || (fields.FromCamera && isNamedRaw);
        return new(isRaw ? ImageFormat.Raw : ImageFormat.Tiff)
        {
            Width = fields.Width,
            Height = fields.Height,
            Whole = (isRaw || fields.Whole) && fields.DataEnd <= file.Length,
            Orientation = fields.Orientation,
            Taken = fields.Taken,
            FromCamera = fields.FromCamera,
        };
    }

    private ImageHeader FromVips(byte[] file)
    {
        using NetVips.Image? picture = Vips.TryOpen(file, Format);
        if (picture is null)
            return this;
        string taken = picture.Text("exif-ifd2-DateTimeOriginal");
        return this with
        {
            Width = picture.Width,
            Height = picture.Height,
            Orientation =
                picture.Contains("orientation") && picture.Get("orientation") is int code and >= 1 and <= 8 ? code : 1,
            Taken = TiffDirectory.TimeIn(taken),
            FromCamera =
                picture.Contains("exif-ifd0-Make") && picture.Text("exif-ifd0-Software") != CreditWriter.Software,
        };
    }
}
