using CaptureRig.Imaging.Formats.Exr;
using CaptureRig.Imaging.Origins;
using CaptureRig.Numerics;
using NetVips;
using static System.Buffers.Binary.BinaryPrimitives;
using VipsImage = NetVips.Image;

namespace CaptureRig.Imaging.Formats;

/// <summary>A decoded picture file, upright, and the colour space that it declares.</summary>
internal sealed class PictureReader : IDisposable
{
    /// <summary>Bytes from a file's start, among which it names its colour space.</summary>
    private const int HeadBytes = 1 << 16;

    private readonly byte[] file;
    private readonly ImageFormat format;
    private readonly string name;
    private readonly VipsImage decoded;

    /// <param name="file">Its bytes.</param>
    /// <param name="format">Any but OpenEXR and RAW.</param>
    /// <param name="name">What to call it in a message.</param>
    /// <param name="upright">Whether to apply its orientation.</param>
    public PictureReader(byte[] file, ImageFormat format, string name, bool upright = true)
    {
        this.file = file;
        this.format = format;
        this.name = name;
        decoded = Vips.Decode(file, format, name).Then(stored => upright ? stored.Autorot() : stored);
        Space = Declared();
    }

    /// <summary>The space of <see cref="Codes"/>, where there is no profile.</summary>
    public ColourSpace Space { get; init; }

    public bool IsFloat => decoded.Format is Enums.BandFormat.Float or Enums.BandFormat.Double && !IsLab;

    public int Bits => decoded.Format == Enums.BandFormat.Uchar && !IsLab ? 8 : 16;

    public bool HasAlpha => decoded.Bands > ColourBands && !Unlabelled.IsSelection;

    /// <summary>
    /// Whether a TIFF has a channel that is not marked as alpha. From Photoshop that is a saved selection, and other
    /// programs mean it as alpha.
    /// </summary>
    private (bool Exists, bool IsSelection) Unlabelled =>
        format == ImageFormat.Tiff
        && decoded.Bands > ColourBands
        && TiffDirectory.Read(file) is { HasUnlabelledChannel: true } fields
            ? (true, fields.Software.Contains("Photoshop", StringComparison.Ordinal))
            : default;

    private bool IsLab => decoded.Interpretation is Enums.Interpretation.Lab or Enums.Interpretation.Labs;

    private bool IsCmyk => decoded.Interpretation == Enums.Interpretation.Cmyk;

    private int ColourBands =>
        IsCmyk ? 4
        : decoded.Bands < 3 ? 1
        : 3;

    /// <summary>The value of full alpha, and of white.</summary>
    private double Top =>
        decoded.Format switch
        {
            Enums.BandFormat.Uchar => byte.MaxValue,
            Enums.BandFormat.Ushort => ushort.MaxValue,
            Enums.BandFormat.Uint => uint.MaxValue,
            Enums.BandFormat.Short => short.MaxValue,
            _ => 1,
        };

    /// <summary>Red, green and blue without alpha, in <see cref="Bits"/> or as floats. CMYK and Lab become sRGB.</summary>
    public VipsImage Codes()
    {
        VipsImage colours = Colours();
        if (IsLab)
            return colours.Then(lab => lab.Colourspace(Enums.Interpretation.Rgb16));
        if (IsCmyk)
            return colours.Then(inks =>
                UsableProfile(warn: null) is null
                    ? Unprinted(inks)
                    : inks.IccTransform("srgb", embedded: true, intent: Enums.Intent.Relative, depth: Bits)
            );
        return colours.Then(ToUsualDepth).Then(codes => codes.Bands == 1 ? codes.Bandjoin(codes, codes) : codes);
    }

    /// <summary>The values as they were painted, from 0 to 1 and with straight alpha.</summary>
    public Image Painted() => Vips.Decoding(name, () => WithAlpha(FromCodes(ColourSpace.Linear), premultiply: false));

    /// <summary>Premultiplied linear light, with its provenance.</summary>
    public Image Light(Action<string>? warn) => Vips.Decoding(name, () =>
        {
            Provenance origin = new(
                Bits,
                decoded.Xres > 1 ? (decoded.Xres, decoded.Yres) : Provenance.Usual.PixelsPerMillimetre
            );
            if (Unlabelled is { Exists: true, IsSelection: false })
                warn?.Invoke(
                    $"{name} has a channel that is not marked as transparency, and was taken for it. If that is a saved selection, save the picture without it."
                );
            byte[]? profile = UsableProfile(warn);
            bool isPlain = profile is null || Profiles.IsLikeSrgb(profile);
            Image light = WithAlpha(isPlain ? FromCodes(Space) : FromProfile(), premultiply: true);
            light.Origin = ColourBands != 3 || IsFloat ? origin : WithProfile(origin, profile, isPlain);
            return light;
        });

    public void Dispose() => decoded.Dispose();

    private Provenance WithProfile(Provenance origin, byte[]? profile, bool isPlain)
    {
        if (isPlain && (Space == ColourSpace.Standard || Space.IsHdr || Space.ToSrgb.IsIdentity))
            return origin with { Profile = profile, IsHdr = Space.IsHdr };
        var (bytes, kind, called) = (file, format, name);
        return origin with
        {
            Profile = profile ?? IccWriter.Write(Space, "As the background"),
            Reopen = () => new(bytes, kind, called),
        };
    }

    private ColourSpace Declared()
    {
        ReadOnlySpan<byte> head = file.AsSpan(0, Math.Min(file.Length, HeadBytes));
        if (IsFloat)
            return ColourSpace.Linear;
        if (format == ImageFormat.Png && head.IndexOf("IDAT"u8) is >= 0 and var data)
            head = head[..data];
        if (
            format == ImageFormat.Png
            && head.IndexOf("\0\0\0\u0004cICP"u8) is >= 0 and var chunk
            && chunk + 10 <= head.Length
        )
            return CodePoints.SpaceOf(head[chunk + 8], head[chunk + 9]);
        if (decoded.IccProfile() is not null)
            return ColourSpace.Standard;
        if (
            format is ImageFormat.Heic or ImageFormat.Avif
            && head.IndexOf("colrnclx"u8) is >= 0 and var box
            && box + 12 <= head.Length
        )
            return CodePoints.SpaceOf(ReadUInt16BigEndian(head[(box + 8)..]), ReadUInt16BigEndian(head[(box + 10)..]));
        // Cameras mark Adobe RGB this way, instead of with a profile.
        if (decoded.Text("exif-ifd4-InteroperabilityIndex") == "R03")
            return ColourSpace.AdobeRgb;
        return format == ImageFormat.Png ? ColourSpace.OfPng(head) : ColourSpace.Standard;
    }

    /// <summary>libvips would put a profile of its own in place of one that does not fit, without a word.</summary>
    private byte[]? UsableProfile(Action<string>? warn)
    {
        const int KindAt = 16,
            SignatureAt = 36;
        if (decoded.IccProfile() is not { } profile || Space != ColourSpace.Standard || IsLab)
            return null;
        ReadOnlySpan<byte> kind =
            IsCmyk ? "CMYK"u8
            : ColourBands == 1 ? "GRAY"u8
            : "RGB "u8;
        bool isWhole =
            profile.Length > SignatureAt
            && profile.AsSpan(SignatureAt).StartsWith("acsp"u8)
            && ReadUInt32BigEndian(profile) <= profile.Length;
        if (isWhole && profile.AsSpan(KindAt).StartsWith(kind))
            return profile;
        warn?.Invoke(
            $"{name} has a colour profile that is damaged or does not fit it, so it is read as sRGB and its colours may be off. Convert it to sRGB in an editor."
        );
        return null;
    }

    private VipsImage Colours() => decoded.ExtractBand(0, n: ColourBands);

    /// <summary>Without a profile, inks are taken as the plain opposites of light, as programs that write none do.</summary>
    private VipsImage Unprinted(VipsImage inks)
    {
        using VipsImage left = inks.Linear([-1 / Top], [1]);
        using VipsImage black = left[3];
        double top = Bits == 8 ? byte.MaxValue : ushort.MaxValue;
        return left.ExtractBand(0, n: 3)
            .Then(colours => colours.Multiply(black))
            .Then(light => light.Linear([top], [0.5]))
            .Then(codes => codes.Cast(Bits == 8 ? Enums.BandFormat.Uchar : Enums.BandFormat.Ushort));
    }

    private VipsImage ToUsualDepth(VipsImage codes) =>
        IsFloat ? codes.Cast(Enums.BandFormat.Float)
        : codes.Format is Enums.BandFormat.Uchar or Enums.BandFormat.Ushort ? codes
        : codes.Linear([ushort.MaxValue / Top], [0.5]).Then(scaled => scaled.Cast(Enums.BandFormat.Ushort));

    private Image FromProfile()
    {
        using VipsImage linear = Colours().Then(Profiles.Linear);
        return Floats(linear);
    }

    private Image FromCodes(ColourSpace space)
    {
        using VipsImage codes = Codes();
        if (IsFloat)
            return Floats(codes);
        using VipsImage table = VipsImage.NewFromMemoryCopy<float>(
            Srgb.Table(1 << Bits, space.Curve),
            1 << Bits,
            1,
            1,
            Enums.BandFormat.Float
        );
        using VipsImage mapped = codes.Maplut(table);
        Image light = Floats(mapped);
        if (space.IsHdr || !space.ToSrgb.IsIdentity)
            light.Change(space.Finisher());
        return light;
    }

    private static Image Floats(VipsImage picture)
    {
        var image = new Image(picture.Width, picture.Height, picture.Bands, zeroed: false);
        picture.CopyTo(image.Data);
        Cores.Ranges(image.Samples.Length, 1 << 20, (from, to) =>
            ExrReader.ZeroNonFinite(image.Samples.AsSpan(from..to))
        );
        return image;
    }

    private Image WithAlpha(Image colours, bool premultiply)
    {
        if (!HasAlpha)
            return colours;
        using VipsImage band = decoded[ColourBands].Then(alpha => alpha.Cast(Enums.BandFormat.Float));
        Image alphas = Floats(band);
        float top = (float)Top;
        Vector4 Joined(int x, int y)
        {
            float alpha = alphas.Samples[y * alphas.Width + x] / top;
            return new(colours.Colour(x, y) * (premultiply ? alpha : 1), alpha);
        }

        return Image.FromRgba(colours.Width, colours.Height, Joined);
    }
}
