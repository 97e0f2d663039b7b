using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Formats.Exr;
using CaptureRig.Imaging.Origins;

namespace CaptureRig.Imaging;

/// <summary>
/// Reads and writes ordinary pictures, converting to and from premultiplied linear light at the file.
/// </summary>
public static class ImageFile
{
    private static readonly string[] Extensions = [".png", ".exr", ".tif", ".tiff", ".jpg", ".jpeg"];

    /// <summary>
    /// Reads JPEG, PNG, TIFF, HEIC, AVIF, WebP, GIF, BMP, OpenEXR or camera RAW as upright RGB or RGBA with sRGB's
    /// primaries. Colours outside sRGB have negative channels.
    /// </summary>
    /// <param name="path">The file, recognised by its content.</param>
    /// <param name="warn">Told when the file's colour profile cannot be converted and sRGB is assumed.</param>
    public static Image Load(string path, Action<string>? warn = null) => Decode(InputFile.ReadBytes(path), path, warn);

    /// <summary>
    /// Writes by extension: premultiplied linear <c>.exr</c>, or straight-alpha <c>.png</c>, <c>.tif</c> or <c>.jpg</c>.
    /// Those are sRGB, unless the picture or its background was loaded with another profile. A JPEG is flattened on white.
    /// </summary>
    /// <param name="image">The picture.</param>
    /// <param name="path">The file, written whole or not at all.</param>
    /// <param name="bits">8 or 16, for PNG and TIFF.</param>
    public static void Save(this Image image, string path, int bits = 8)
    {
        if (CheckExtension(path) == ".exr")
            ExrImage.Write(image, path);
        else
            AtomicFile.Write(
                path,
                Encode(Flattens(image, path) ? image.OnWhite().MadeFrom(image) : image, CheckExtension(path), bits)
            );
    }

    /// <summary>Whether a picture loses its transparency in a file of that name.</summary>
    internal static bool Flattens(Image image, string path) => IsJpeg(path) && image.HasTransparency();

    internal static bool IsJpeg(string path) => Path.GetExtension(path).ToUpperInvariant() is ".JPG" or ".JPEG";

    /// <summary>Writes values that are not light, such as a mask's, as they are. Alpha is straight.</summary>
    internal static void SaveCodes(Image codes, string path, int bits) =>
        AtomicFile.Write(path, Encode(codes, CheckExtension(path), bits, data: true));

    internal static string CheckExtension(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is var extension && Extensions.Contains(extension)
            ? extension
            : throw new CaptureRigException(
                $"{path}: CaptureRig cannot write this kind of picture. "
                    + $"End the name with {string.Join(", ", Extensions)}."
            );

    /// <summary>Reads a mask's values as they were painted, without any colour conversion. Alpha is straight.</summary>
    internal static Image LoadPainted(string path) => Decode(InputFile.ReadBytes(path), path, null, painted: true);

    internal static Image Decode(byte[] file, string name, Action<string>? warn, bool painted = false)
    {
        ImageFormat format = ImageHeader.Read(file, name).Check(name).Format;
        if (format == ImageFormat.Exr)
            return ExrImage.Read(file, name);
        if (format == ImageFormat.Raw)
        {
            byte[] tiff = RawDeveloper.Develop(file, name, forViewing: true);
            using var developed = new PictureReader(tiff, ImageHeader.Read(tiff, "").Check(name).Format, name)
            {
                Space = ColourSpace.Linear,
            };
            return developed.Light(warn).Crediting(CreditReader.Read(file));
        }
        if (Video.Animation.IsIn(file, format))
            warn?.Invoke($"{name} is animated, and only its first frame is used here.");
        using var reader = new PictureReader(file, format, name);
        return painted ? reader.Painted() : reader.Light(warn).Crediting(CreditReader.Read(file));
    }

    /// <param name="image">The picture.</param>
    /// <param name="extension">The format.</param>
    /// <param name="bits">8 or 16.</param>
    /// <param name="data">The values are not light, and are stored without the sRGB curve.</param>
    internal static byte[] Encode(Image image, string extension, int bits, bool data = false) =>
        CreditWriter.Add(
            new PictureWriter(image, extension, bits, data ? Coding.Codes : Coding.Light).Encode(),
            image.Credits
        );
}
