using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using CaptureRig.Imaging.Formats.Exr;
using CaptureRig.Imaging.Origins;
using VipsImage = NetVips.Image;

namespace CaptureRig.Imaging.Formats;

/// <summary>Finds a picture's credits in its Exif, or else in its XMP or its text. Damaged ones cost no picture.</summary>
internal static class CreditReader
{
    private static ReadOnlySpan<byte> ExifMark => "Exif\0\0"u8;

    /// <summary>Of any but OpenEXR, without decoding it.</summary>
    public static Credits Read(byte[] file)
    {
        ImageFormat format = ImageHeader.Sniff(file);
        using VipsImage? header = format is ImageFormat.Unknown or ImageFormat.Raw or ImageFormat.Bmp or ImageFormat.Exr
            ? null
            : Vips.TryOpen(file, format);
        byte[] Blob(string name) => header?.Contains(name) == true ? (byte[])header.Get(name) : [];
        byte[] exif = format is ImageFormat.Tiff or ImageFormat.Raw ? TiffFile.ExifIn(file) : Blob("exif-data");
        Credits tagged = InExif(exif.AsSpan().StartsWith(ExifMark) ? exif[ExifMark.Length..] : exif);
        string xmp = Encoding.UTF8.GetString(Blob("xmp-data"));
        string[] fields = header?.GetFields() ?? [];
        string? InPng(Credit credit) =>
            Array.Find(fields, name => Regex.IsMatch(name, $"^png-comment-[0-9]+-{credit.InPng}$")) is { } field
                ? header!.Get(field) as string
                : null;
        return Credits.From(credit =>
            tagged.Texts.GetValueOrDefault(credit) ?? InXmp(xmp, credit) ?? InPng(credit)
        ) with
        {
            Location = tagged.Location,
        };
    }

    public static Credits In(ExrHeader header) =>
        Credits.From(credit =>
            credit.InExr.Select(name => header.Texts.GetValueOrDefault(name)).OfType<string>().FirstOrDefault()
        );

    private static Credits InExif(byte[] exif)
    {
        const int MostLocationBytes = 256;
        var tiff = new TiffFile(exif);
        try
        {
            List<TiffField> main = tiff.IsTiff ? [.. tiff.Main] : [];
            TiffField? Find(TiffTag tag) => main.Find(field => field.Tag == tag);
            IEnumerable<TiffField> location = Find(TiffTag.GpsDirectory) is { } gps ? tiff.FieldsAt(gps.Last) : [];
            return Credits.From(credit => Find(credit.Tag)?.Text) with
            {
                Location = [.. location.Where(field => field.Value.Value.Length <= MostLocationBytes).Take(32)],
            };
        }
        catch (Exception error) when (TiffFile.IsDamage(error))
        {
            return Credits.None;
        }
    }

    /// <summary>A property is an attribute, an element's text, or the first item of a list in it.</summary>
    private static string? InXmp(string xmp, Credit credit)
    {
        string name = credit.InXmp;
        if (!xmp.Contains(name, StringComparison.Ordinal))
            return null;
        string pattern = $"{name}=\"(?<text>[^\"]+)\"|<{name}>\\s*(<rdf:[^>]*>\\s*)*(?<text>[^<\\s][^<]*)<";
        Match found = Regex.Match(xmp, pattern, RegexOptions.NonBacktracking);
        return found.Success ? WebUtility.HtmlDecode(found.Groups["text"].Value) : null;
    }
}
