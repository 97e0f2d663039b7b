using CaptureRig.Imaging.Formats.Exr;
using CaptureRig.Imaging.Origins;
using OpenCvSharp;

namespace CaptureRig.Imaging.Formats;

/// <summary>Decodes a photograph's own codes, for measuring. Profiles are passed over, since the response is measured.</summary>
internal static class PhotographDecoder
{
    /// <summary>Pixels along the longer side that a glance needs.</summary>
    private const int GlanceSide = 1400;

    static PhotographDecoder() => Cv2.SetLogLevel(LogLevel.SILENT);

    /// <param name="file">The file's bytes.</param>
    /// <param name="name">What to call it in a message.</param>
    /// <param name="glance">Only brightness and a small size are wanted, which a JPEG gives faster.</param>
    public static Photograph Decode(byte[] file, string name, bool glance = false)
    {
        ImageHeader header = ImageHeader.Read(file, name).Check(name);
        return header.Format switch
        {
            ImageFormat.Exr => new(ToBgr(ExrImage.Read(file, name).ToRgb()), name),
            ImageFormat.Raw => OfRaw(file, name, header.Orientation),
            ImageFormat.Jpeg or ImageFormat.Png or ImageFormat.Bmp => new(
                WithOpenCv(file, name, ModeFor(header, glance)),
                name
            )
            {
                OrientationCode = header.Orientation,
            },
            _ => new(WithVips(file, header.Format, name), name),
        };
    }

    /// <summary>At half its size, which takes a third of the time. Null unless it is a JPEG.</summary>
    public static Photograph? DecodeHalf(byte[] file, string name)
    {
        ImageHeader header = ImageHeader.Read(file, name).Check(name);
        if (header.Format != ImageFormat.Jpeg)
            return null;
        var half = new Photograph(WithOpenCv(file, name, ImreadModes.ReducedColor2), name);
        return new(half, (int)header.Width, (int)header.Height) { OrientationCode = header.Orientation };
    }

    /// <summary>Only the brightness, in the file's own depth.</summary>
    public static Mat DecodeGrey(byte[] file, string name)
    {
        if (ImageHeader.Read(file, name).Check(name).Format is ImageFormat.Jpeg or ImageFormat.Png or ImageFormat.Bmp)
            return WithOpenCv(file, name, ImreadModes.AnyDepth);
        using Photograph colours = Decode(file, name);
        return colours.Codes.CvtColor(ColorConversionCodes.BGR2GRAY);
    }

    /// <summary>It decodes straight into the matrix that is measured from, and can shrink a JPEG as it does.</summary>
    public static Mat WithOpenCv(byte[] file, string name, ImreadModes mode)
    {
        try
        {
            Mat codes = Cv2.ImDecode(file, mode == ImreadModes.Unchanged ? mode : mode | ImreadModes.IgnoreOrientation);
            return codes.Empty() ? throw Vips.Undecodable(name) : codes;
        }
        catch (OpenCVException)
        {
            throw Vips.Undecodable(name);
        }
    }

    private static ImreadModes ModeFor(ImageHeader header, bool glance) =>
        !glance || header.Format != ImageFormat.Jpeg
            ? ImreadModes.AnyDepth | ImreadModes.Color
            : (Math.Max(header.Width, header.Height) / GlanceSide) switch
            {
                >= 8 => ImreadModes.ReducedGrayscale8,
                >= 4 => ImreadModes.ReducedGrayscale4,
                >= 2 => ImreadModes.ReducedGrayscale2,
                _ => ImreadModes.Grayscale,
            };

    private static Photograph OfRaw(byte[] file, string name, int orientation)
    {
        byte[] tiff = RawDeveloper.Develop(file, name, forViewing: false);
        ImageHeader.Read(tiff, "").Check(name);
        Mat codes = WithOpenCv(tiff, name, ImreadModes.AnyDepth | ImreadModes.Color);
        Saturation.RaiseToTop(codes);
        return new(codes, name, linear: true) { OrientationCode = orientation };
    }

    /// <summary>These come upright. HDR is too far from any camera's curve to be measured as one, so it is recoded.</summary>
    private static Mat WithVips(byte[] file, ImageFormat format, string name)
    {
        using var reader = new PictureReader(file, format, name);
        using NetVips.Image codes = reader.Codes();
        var mat = new Mat(
            codes.Height,
            codes.Width,
            reader.IsFloat ? MatType.CV_32FC3
                : reader.Bits == 8 ? MatType.CV_8UC3
                : MatType.CV_16UC3
        );
        Vips.Decoding(name, () =>
        {
            codes.CopyTo(mat.AsSpan<byte>(checked(codes.Width * codes.Height * mat.ElemSize())));
            return true;
        });
        Cv2.CvtColor(mat, mat, ColorConversionCodes.RGB2BGR);
        if (reader.Space.IsHdr)
            StandardRange.Recode(mat, reader.Space, StandardRange.UsualPeak);
        return mat;
    }

    private static Mat ToBgr(Image image)
    {
        var mat = new Mat(image.Height, image.Width, MatType.CV_32FC3);
        image.Samples.CopyTo(mat.AsSpan<float>(image.Samples.Length));
        Cv2.CvtColor(mat, mat, ColorConversionCodes.RGB2BGR);
        return mat;
    }
}
