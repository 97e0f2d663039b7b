using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Imaging;

/// <summary>
/// Reads and writes ordinary pictures, converting to and from premultiplied linear light at the file.
/// </summary>
public static class ImageFile
{
    private static readonly string[] Extensions = [".png", ".exr", ".tif", ".tiff", ".jpg", ".jpeg"];

    static ImageFile() => Cv2.SetLogLevel(LogLevel.SILENT);

    /// <summary>
    /// Reads JPEG, PNG, TIFF, WebP, BMP, OpenEXR or camera RAW as upright RGB or RGBA with sRGB's primaries.
    /// </summary>
    /// <param name="path">The file, recognised by its content.</param>
    /// <param name="warn">Told when the file's colour profile cannot be converted and sRGB is assumed.</param>
    public static Image Load(string path, Action<string>? warn = null) =>
        Decode(InputFile.ReadBytes(path), path, warn).Image;

    /// <summary>
    /// Writes by extension: premultiplied linear <c>.exr</c>, or straight-alpha sRGB <c>.png</c>, <c>.tif</c> or
    /// <c>.jpg</c>.
    /// </summary>
    /// <param name="image">The picture.</param>
    /// <param name="path">The file, written whole or not at all.</param>
    /// <param name="bits">8 or 16, for PNG and TIFF.</param>
    public static void Save(this Image image, string path, int bits = 8)
    {
        if (CheckExtension(path) == ".exr")
            ExrImage.Write(image, path);
        else
            AtomicFile.Write(path, Encode(image, CheckExtension(path), bits));
    }

    /// <summary>Writes a PNG from sRGB codes with straight alpha.</summary>
    internal static void SaveCodes(Image codes, string path, int bits)
    {
        Image premultiplied = Image.FromRgba(codes.Width, codes.Height, (x, y) =>
            codes.Premultiplied(x, y) * new Vector4(new Vector3(codes.Alpha(y * codes.Width + x)), 1)
        );
        AtomicFile.Write(path, Encode(premultiplied, ".png", bits, data: true));
    }

    internal static string CheckExtension(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is var extension && Extensions.Contains(extension)
            ? extension
            : throw new CaptureRigException(
                $"{path}: CaptureRig cannot write this kind of picture. "
                    + $"End the name with {string.Join(", ", Extensions)}."
            );

    /// <summary>Reads a mask's values as they were painted, without any colour conversion. Alpha is straight.</summary>
    internal static Image LoadPainted(string path) =>
        Decode(InputFile.ReadBytes(path), path, null, painted: true).Image;

    internal static (Image Image, int Bits) Decode(byte[] file, string name, Action<string>? warn, bool painted = false)
    {
        var header = ImageHeader.Read(file, name).Check(name);
        if (header.Format == ImageFormat.Exr)
            return (ExrImage.Read(file, name), 16);
        bool raw = header.Format == ImageFormat.Raw;
        if (raw)
            header = ImageHeader.Read(file = RawDeveloper.Develop(file, name, forViewing: true), name).Check(name);
        using Mat codes = DecodeCodes(file, name, ImreadModes.Unchanged);
        // OpenCV turns a TIFF upright by itself.
        Orient(codes, header.Format == ImageFormat.Tiff ? 1 : header.Exif.Orientation);
        int bits = 8 * codes.ElemSize1();
        ColourSpace? space = painted || raw || bits == 32 ? ColourSpace.Linear : ColourSpace.Of(header);
        if (space is null)
            warn?.Invoke(
                $"{name} has a colour profile that CaptureRig cannot convert, so it is read as sRGB and its "
                    + "colours may be off. Convert it to sRGB in an editor."
            );
        // libtiff hands 8-bit straight alpha over premultiplied.
        bool codedPremultiplied =
            header.Format == ImageFormat.Tiff
            && (header.Exif.AssociatedAlpha || (bits == 8 && header.Exif.UnassociatedAlpha));
        return (
            ToLight(codes, space ?? ColourSpace.Standard, codedPremultiplied, premultiply: !painted),
            Math.Min(bits, 16)
        );
    }

    internal static Mat DecodeCodes(ReadOnlySpan<byte> file, string name, ImreadModes mode)
    {
        Mat? codes = null;
        try
        {
            codes = Cv2.ImDecode(file, mode);
            if (
                !codes.Empty()
                && codes.Channels() != 2
                && codes.Depth() is MatType.CV_8U or MatType.CV_16U or MatType.CV_32F
            )
                return codes;
        }
        catch (OpenCVException)
        {
            // Worded below, as an empty result is.
        }
        codes?.Dispose();
        throw new CaptureRigException(
            $"{name} cannot be decoded: it is damaged, or of an unusual kind. "
                + "Copy it again, or save it as an 8-bit or 16-bit RGB picture."
        );
    }

    /// <param name="image">The picture.</param>
    /// <param name="extension">The format.</param>
    /// <param name="bits">8 or 16.</param>
    /// <param name="data">The values are not light, and are stored without the sRGB curve.</param>
    internal static byte[] Encode(Image image, string extension, int bits, bool data = false)
    {
        bool jpeg = extension is ".jpg" or ".jpeg";
        bool deep = bits > 8 && !jpeg;
        int channels =
            image.Channels == 1 ? 1
            : image.Channels == 4 && !jpeg ? 4
            : 3;
        int width = image.Width;
        using var codes = new Mat(image.Height, width, deep ? MatType.CV_16UC(channels) : MatType.CV_8UC(channels));
        Cores.Rows(image.Height, y =>
        {
            Span<ushort> words = codes.AsSpan<ushort>(deep ? image.Area * channels : 0);
            Span<byte> bytes = codes.AsSpan<byte>(image.Area * channels);
            for (int i = y * width; i < (y + 1) * width; i++)
            {
                float alpha = channels == 4 ? Math.Clamp(image.Alpha(i), 0, 1) : 1;
                Vector3 straight = alpha > 0 ? image.Colour(i) / alpha : default;
                Vector3 c = data ? straight.Clip() : Srgb.EncodeClipped(straight);
                Vector4 code = new Vector4(c.Z, c.Y, c.X, alpha) * (deep ? 65535 : 255) + new Vector4(0.5f);
                for (int k = 0; k < channels; k++)
                {
                    if (deep)
                        words[i * channels + k] = (ushort)code[k];
                    else
                        bytes[i * channels + k] = (byte)code[k];
                }
            }
        });
        return jpeg ? codes.ImEncode(extension, [(int)ImwriteFlags.JpegQuality, 95]) : codes.ImEncode(extension);
    }

    private static Image ToLight(Mat codes, ColourSpace space, bool codedPremultiplied, bool premultiply)
    {
        int channels = codes.Channels();
        int size = codes.ElemSize1();
        int top = size == 1 ? 255 : 65535;
        var image = new Image(codes.Width, codes.Height, channels == 4 ? 4 : 3, zeroed: false);
        float[][] tables = [.. space.Curves.Select(curve => Srgb.Table(size == 4 ? 2 : top + 1, curve))];
        bool convert = !space.ToSrgb.IsIdentity;
        Cores.Rows(image.Height, y =>
        {
            int length = image.Area * channels;
            Span<byte> bytes = codes.AsSpan<byte>(length);
            Span<ushort> words = codes.AsSpan<ushort>(size == 2 ? length : 0);
            Span<float> floats = codes.AsSpan<float>(size == 4 ? length : 0);
            for (int i = y * image.Width; i < (y + 1) * image.Width; i++)
            {
                int at = i * channels;
                float alpha =
                    channels < 4 ? 1
                    : size == 4 ? floats[at + 3]
                    : (size == 1 ? bytes[at + 3] : words[at + 3]) / (float)top;
                Vector3 colour = default;
                for (int c = 0; c < 3; c++)
                {
                    int from = channels == 1 ? at : at + 2 - c;
                    int code =
                        size == 1 ? bytes[from]
                        : size == 2 ? words[from]
                        : 0;
                    if (codedPremultiplied && alpha > 0)
                        code = (int)Math.Min(top, code / alpha + 0.5f);
                    colour[c] =
                        size != 4 ? tables[c][code]
                        : float.IsFinite(floats[from]) ? floats[from]
                        : 0;
                }
                colour = convert ? Vector3.Transform(colour, space.ToSrgb) : colour;
                if (channels == 4)
                    image.Rgba[i] = new(
                        premultiply && !(size == 4 && codedPremultiplied) ? colour * alpha : colour,
                        alpha
                    );
                else
                    image.Rgb[i] = colour;
            }
        });
        return image;
    }

    private static void Orient(Mat codes, int orientation)
    {
        if (orientation >= 5)
            Cv2.Transpose(codes, codes);
        if (orientation is not (1 or 5))
            Cv2.Flip(
                codes,
                codes,
                (orientation % 4) switch
                {
                    2 => FlipMode.Y,
                    3 => FlipMode.XY,
                    _ => FlipMode.X,
                }
            );
    }
}
