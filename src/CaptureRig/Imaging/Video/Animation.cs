using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using NetVips;
using VipsImage = NetVips.Image;

namespace CaptureRig.Imaging.Video;

/// <summary>An animated GIF or WebP, which libvips reads. An animated PNG is ffmpeg's to read, as a video.</summary>
/// <param name="Path">Its file.</param>
/// <param name="Delays">How long each frame shows, in milliseconds.</param>
internal sealed record Animation(string Path, int[] Delays)
{
    /// <summary>Browsers show a frame that asks for this many milliseconds or fewer for the other time.</summary>
    private const int Hasty = 10,
        ForHasty = 100;

    /// <summary>Its mean rate, as a fraction.</summary>
    public string Rate => $"{1000L * Delays.Length}/{Delays.Sum(delay => (long)delay)}";

    /// <summary>Whether a file is a picture of any of the three kinds, with several frames.</summary>
    public static bool IsIn(string path) =>
        File.Exists(path)
        && ImageHeader.Sniff(path) is (ImageFormat.Gif or ImageFormat.WebP or ImageFormat.Png) and var format
        && (format == ImageFormat.Png ? HasPngFrames(Head(path)) : IsIn(InputFile.ReadBytes(path), format));

    public static bool IsIn(byte[] file, ImageFormat format)
    {
        if (format == ImageFormat.Png)
            return HasPngFrames(file);
        using VipsImage? picture = format is ImageFormat.Gif or ImageFormat.WebP ? Vips.TryOpen(file, format) : null;
        return picture is not null && picture.Contains("n-pages") && picture.Get("n-pages") is > 1;
    }

    /// <summary>Null unless it is a GIF or a WebP.</summary>
    public static Animation? Open(string path)
    {
        if (!File.Exists(path) || ImageHeader.Sniff(path) is not (ImageFormat.Gif or ImageFormat.WebP))
            return null;
        using VipsImage all = AllFrames(path);
        int[] delays = all.Contains("delay") && all.Get("delay") is int[] given ? given : [];
        int DelayOf(int frame) => delays.ElementAtOrDefault(frame) is > Hasty and var delay ? delay : ForHasty;
        return new(path, [.. Enumerable.Range(0, all.Height / all.PageHeight).Select(DelayOf)]);
    }

    /// <summary>Each as the bytes of a PNG.</summary>
    public IEnumerable<byte[]> Frames()
    {
        using VipsImage all = AllFrames(Path);
        for (int top = 0; top < all.Height; top += all.PageHeight)
        {
            using VipsImage frame = all.Crop(0, top, all.Width, all.PageHeight);
            yield return Vips.Decoding(Path, () => frame.PngsaveBuffer(compression: 0));
        }
    }

    /// <summary>One below the other, decoded as they are read.</summary>
    private static VipsImage AllFrames(string path)
    {
        byte[] file = InputFile.ReadBytes(path);
        ImageFormat format = ImageHeader.Read(file, path).Check(path).Format;
        return Vips.Decoding(path, () =>
            format == ImageFormat.Gif
                ? VipsImage.GifloadBuffer(file, n: -1, access: Enums.Access.Sequential)
                : VipsImage.WebploadBuffer(file, n: -1, access: Enums.Access.Sequential)
        );
    }

    private static byte[] Head(string path)
    {
        using FileStream file = InputFile.Open(path, long.MaxValue);
        byte[] head = new byte[Math.Min(file.Length, 1 << 20)];
        file.ReadExactly(head);
        return head;
    }

    /// <summary>The chunk that counts them comes before the first picture's data.</summary>
    private static bool HasPngFrames(ReadOnlySpan<byte> file)
    {
        ReadOnlySpan<byte> mark = "\0\0\0\bacTL"u8;
        int end = file.IndexOf("IDAT"u8);
        int at = file[..Math.Max(0, end)].IndexOf(mark);
        return at >= 0 && System.Buffers.Binary.BinaryPrimitives.ReadUInt32BigEndian(file[(at + mark.Length)..]) > 1;
    }
}
