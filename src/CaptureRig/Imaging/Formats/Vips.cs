using CaptureRig.Files;
using NetVips;
using VipsImage = NetVips.Image;

namespace CaptureRig.Imaging.Formats;

/// <summary>
/// Opens pictures with libvips, and passes pixels to and from it. Only the loader of the format that was recognised is
/// ever run.
/// </summary>
internal static unsafe class Vips
{
    public const string HeicProgram = "heif-convert";
    private const string HevcPlugin = "libheif-plugin-libde265";

    static Vips()
    {
        if (!ModuleInitializer.VipsInitialized)
            throw ModuleInitializer.Exception;
        // Each picture is used once; and faults are worded here, so the library's own remarks would only confuse.
        Cache.Max = 0;
        Log.SetLogHandler("VIPS", Enums.LogLevelFlags.All, (_, _, _) => { });
    }

    public static string HowToInstallHeic =>
        "HEIC and HIF files need it. "
        + new Package(
            "libheif-examples",
            "libheif",
            "Put libheif's heif-convert.exe on the PATH, or export JPEGs."
        ).HowToInstall
        + (Platform.Current == Platform.Linux ? $" Ubuntu and Debian 13 also need {HevcPlugin}." : "");

    public static string Version =>
        string.Join('.', Enumerable.Range(0, 3).Select(part => NetVips.NetVips.Version(part)));

    /// <summary>Reads the header alone; null if that cannot be done.</summary>
    public static VipsImage? TryOpen(byte[] file, ImageFormat format)
    {
        try
        {
            return Open(file, format, Enums.Access.Sequential);
        }
        catch (VipsException)
        {
            return null;
        }
    }

    /// <summary>The file's own samples, in memory and not yet turned upright.</summary>
    public static VipsImage Decode(byte[] file, ImageFormat format, string name)
    {
        if (format == ImageFormat.Heic)
            return DecodeHeic(file, name);
        if (format == ImageFormat.Bmp)
            return DecodeBmp(file, name);
        try
        {
            return Load(file, format);
        }
        catch (VipsException error)
            when (error.Message.Contains("labq", StringComparison.Ordinal) && LabMark(file) is { } mark)
        {
            return Decoding(name, () => LoadLab(file, mark));
        }
        catch (VipsException) when (format == ImageFormat.Tiff)
        {
            // Such as tiles in separate planes.
            byte[] plain = OpenImageIO.Convert(file, name, ".tif", "is a TIFF of an unusual kind, or damaged", input =>
                [input, "--scanline", "--planarconfig", "contig", "--compression", "none"]
            );
            return Decoding(name, () => Load(plain, format));
        }
        catch (VipsException)
        {
            throw Undecodable(name);
        }
    }

    public static T Decoding<T>(string name, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (VipsException)
        {
            throw Undecodable(name);
        }
    }

    public static CaptureRigException Undecodable(string name) =>
        new(
            $"{name} cannot be decoded: it is damaged, or of an unusual kind. Copy it again, or save it as an 8-bit or 16-bit RGB picture."
        );

    /// <summary>An Exif field's value, without the description that libvips adds; empty if there is none.</summary>
    public static string Text(this VipsImage picture, string field) =>
        picture.Contains(field) && picture.Get(field) is string text ? text.Split(" (")[0] : "";

    public static byte[]? IccProfile(this VipsImage picture) =>
        picture.Contains("icc-profile-data") ? (byte[])picture.Get("icc-profile-data") : null;

    /// <summary>Applies an operation, and lets go of its input, which the result keeps alive for as long as it must.</summary>
    public static VipsImage Then(this VipsImage input, Func<VipsImage, VipsImage> operation)
    {
        VipsImage result = operation(input);
        if (!ReferenceEquals(result, input))
            input.Dispose();
        return result;
    }

    /// <summary>Computes a picture into memory that is exactly its size.</summary>
    public static void CopyTo<T>(this VipsImage picture, Span<T> samples)
        where T : unmanaged
    {
        fixed (T* first = samples)
        {
            using var target = VipsImage.NewFromMemory(
                (nint)first,
                (ulong)samples.Length * (ulong)sizeof(T),
                picture.Width,
                picture.Height,
                picture.Bands,
                picture.Format
            );
            picture.Write(target);
        }
    }

    /// <summary>Lends samples to libvips for the time of some work, without copying them.</summary>
    public static TResult Lend<T, TResult>(
        Span<T> samples,
        int width,
        int height,
        Enums.BandFormat format,
        Func<VipsImage, TResult> work
    )
        where T : unmanaged
    {
        fixed (T* first = samples)
        {
            using var lent = VipsImage.NewFromMemory(
                (nint)first,
                (ulong)samples.Length * (ulong)sizeof(T),
                width,
                height,
                samples.Length / width / height,
                format
            );
            return work(lent);
        }
    }

    private static VipsImage Load(byte[] file, ImageFormat format) =>
        Open(file, format, Enums.Access.Sequential).Then(opened => opened.CopyMemory());

    /// <summary>Where a TIFF's directory has the low byte of "Photometric: CIE Lab", in either byte order.</summary>
    private static int? LabMark(ReadOnlySpan<byte> tiff) =>
        tiff.IndexOf<byte>([6, 1, 3, 0, 1, 0, 0, 0, 8, 0]) is >= 0 and var little ? little + 8
        : tiff.IndexOf<byte>([1, 6, 0, 3, 0, 0, 0, 1, 0, 8]) is >= 0 and var big ? big + 9
        : null;

    /// <summary>libvips 8.18 cannot open 8-bit Lab, so its bytes are read as if they were RGB. The last two have a sign.</summary>
    private static VipsImage LoadLab(byte[] tiff, int mark)
    {
        const byte Rgb = 2;
        byte[] relabelled = [.. tiff];
        relabelled[mark] = Rgb;
        using VipsImage bytes = Load(relabelled, ImageFormat.Tiff);
        using VipsImage isNegative = bytes.RelationalConst(
            Enums.OperationRelational.More,
            [byte.MaxValue, sbyte.MaxValue, sbyte.MaxValue]
        );
        using VipsImage wrap = isNegative.Linear([256.0 / byte.MaxValue], [0]);
        return bytes
            .Linear([100.0 / byte.MaxValue, 1, 1], [0])
            .Then(lab => lab.Subtract(wrap))
            .Then(lab => lab.Copy(interpretation: Enums.Interpretation.Lab));
    }

    private static VipsImage Open(byte[] file, ImageFormat format, Enums.Access access)
    {
        const Enums.FailOn Strictness = Enums.FailOn.Error;
        return format switch
        {
            // Cameras write JPEGs that libjpeg grumbles at, and a cut-off one has been refused by now.
            ImageFormat.Jpeg => VipsImage.JpegloadBuffer(file, access: access, failOn: Enums.FailOn.Truncated),
            ImageFormat.Png => VipsImage.PngloadBuffer(file, access: access, failOn: Strictness, unlimited: true),
            ImageFormat.Tiff => VipsImage.TiffloadBuffer(file, access: access, failOn: Strictness, unlimited: true),
            ImageFormat.WebP => VipsImage.WebploadBuffer(file, access: access, failOn: Strictness),
            ImageFormat.Gif => VipsImage.GifloadBuffer(file, access: access, failOn: Strictness),
            ImageFormat.Heic or ImageFormat.Avif => VipsImage.HeifloadBuffer(
                file,
                access: access,
                failOn: Strictness,
                unlimited: true
            ),
            _ => throw new ArgumentOutOfRangeException(nameof(format)),
        };
    }

    /// <summary>The packaged libvips has no HEVC decoder, for its patents. The program turns the picture upright.</summary>
    private static VipsImage DecodeHeic(byte[] file, string name)
    {
        using var scratch = new ScratchFolder();
        File.WriteAllBytes(scratch["in.heic"], file);
        ProgramResult result = ExternalProgram.Run(
            [HeicProgram, scratch["in.heic"], scratch["out.png"]],
            TimeSpan.FromMinutes(5),
            $"{name} is a HEIC file. {HowToInstallHeic}"
        );
        // A file of several pictures gives out-1.png and so on.
        string? first = new[] { scratch["out.png"], scratch["out-1.png"] }.FirstOrDefault(File.Exists);
        if (result.ExitCode != 0 || first is null)
            throw HeicFailure(name, result);
        return Decoding(name, () => Load(File.ReadAllBytes(first), ImageFormat.Png))
            .Then(png => png.Mutate(turned => turned.Set(GValue.GIntType, "orientation", 1)));
    }

    private static CaptureRigException HeicFailure(string name, ProgramResult result)
    {
        bool Says(params string[] phrases) =>
            phrases.Any(phrase => result.Output.Contains(phrase, StringComparison.OrdinalIgnoreCase));
        // The first is what libheif says before 1.18, of a whole photograph from iOS 18.
        string wayOut =
            Says("Too many auxiliary image references")
                ? "The file is sound, but needs libheif 1.18 or later, which Debian 12 has in its backports. Install that, or export it as a JPEG."
            : Says("No decoding plugin", "Unsupported codec", "has not been built in")
                ? $"The file is sound, but libheif lacks its decoder. {new Package(HevcPlugin, "libheif", "Export it as a JPEG.").HowToInstall}"
            : "If it opens elsewhere, install a newer libheif or export it as a JPEG. If not, copy it again.";
        return new($"{HeicProgram} could not decode {name}, and said: \"{result.LastWords}\". {wayOut}");
    }

    private static VipsImage DecodeBmp(byte[] file, string name)
    {
        using OpenCvSharp.Mat codes = PhotographDecoder.WithOpenCv(file, name, OpenCvSharp.ImreadModes.Unchanged);
        return Decoding(name, () => Load(codes.ImEncode(".png"), ImageFormat.Png));
    }
}
