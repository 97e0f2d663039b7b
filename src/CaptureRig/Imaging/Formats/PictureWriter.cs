using System.Runtime.CompilerServices;
using CaptureRig.Files;
using CaptureRig.Imaging.Origins;
using CaptureRig.Numerics;
using NetVips;
using VipsImage = NetVips.Image;

namespace CaptureRig.Imaging.Formats;

/// <summary>What a picture's samples are.</summary>
internal enum Coding
{
    /// <summary>Premultiplied linear light.</summary>
    Light,

    /// <summary>Values from 0 to 1 with straight alpha, to be stored as they are.</summary>
    Codes,
}

/// <summary>Encodes PNG, TIFF and JPEG with straight alpha, tagged with a profile and a resolution.</summary>
internal sealed class PictureWriter(Image image, string extension, int bits, Coding coding)
{
    private const int JpegQuality = 95;

    private readonly Provenance origin = (coding == Coding.Light ? image.Origin : null) ?? Provenance.Usual;

    private OutputSpace Space => field ??= origin.Coding;

    private bool IsJpeg => extension is ".jpg" or ".jpeg";

    private bool IsDeep => bits > 8 && !IsJpeg;

    private int Channels =>
        image.Channels == 1 ? 1
        : image.Channels == 4 && !IsJpeg ? 4
        : 3;

    public byte[] Encode() => IsDeep ? Encode<ushort>(Enums.BandFormat.Ushort) : Encode<byte>(Enums.BandFormat.Uchar);

    private byte[] Encode<T>(Enums.BandFormat format)
        where T : unmanaged, IBinaryInteger<T>, IMinMaxValue<T>
    {
        T[] codes = Quantise<T>();
        if (origin.Reopen is not null && Channels > 1)
            ToOwnProfile(codes, format);
        return Vips.Lend(codes.AsSpan(), image.Width, image.Height, format, Save);
    }

    private Vector4 Straight(int pixel)
    {
        float alpha = Channels == 4 ? Math.Clamp(image.Alpha(pixel), 0, 1) : 1;
        return new(
            coding == Coding.Codes || alpha == 1 ? image.Colour(pixel)
                : alpha > 0 ? image.Colour(pixel) / alpha
                : default,
            alpha
        );
    }

    private T[] Quantise<T>()
        where T : unmanaged, IBinaryInteger<T>, IMinMaxValue<T>
    {
        int length = image.Width * Channels;
        T[] codes = LargeArray.Of<T>(image.Height * length);
        Cores.Ranges(image.Height, 16, (from, to) =>
        {
            float[] values = new float[length];
            for (int y = from; y < to; y++)
            {
                ReadValues(y, values);
                Round(values, codes.AsSpan(y * length, length));
            }
        });
        return codes;
    }

    /// <summary>A row as it is to be stored, from 0 to 1.</summary>
    private void ReadValues(int y, Span<float> values)
    {
        if (coding == Coding.Light && image.Channels == 3 && Space == OutputSpace.Standard)
        {
            image.Samples.AsSpan(y * values.Length, values.Length).CopyTo(values);
            Srgb.EncodeClipped(values);
            return;
        }
        int channels = Channels;
        for (int x = 0; x < image.Width; x++)
        {
            Vector4 straight = Straight(y * image.Width + x);
            Vector3 colour =
                coding == Coding.Codes
                    ? straight.AsVector3().Clip()
                    : Space.Encode(Space.Convert(straight.AsVector3()));
            var value = new Vector4(colour, straight.W);
            for (int channel = 0; channel < channels; channel++)
                values[x * channels + channel] = value[channel];
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void Round<T>(ReadOnlySpan<float> values, Span<T> codes)
        where T : unmanaged, IBinaryInteger<T>, IMinMaxValue<T>
    {
        float top = float.CreateTruncating(T.MaxValue);
        for (int i = 0; i < codes.Length; i++)
            codes[i] = T.CreateTruncating(float.ConvertToIntegerNative<int>(values[i] * top + 0.5f));
    }

    /// <summary>Replaces the colours' sRGB codes with those of the profile that the picture came with.</summary>
    private void ToOwnProfile<T>(T[] codes, Enums.BandFormat format)
        where T : unmanaged
    {
        using var scratch = new ScratchFolder();
        File.WriteAllBytes(scratch["own.icc"], origin.Profile!);
        Image light =
            image.Channels == 3
                ? image
                : Image.FromColours(image.Width, image.Height, (x, y) => Straight(y * image.Width + x).AsVector3());
        T[] own = LargeArray.Of<T>(light.Samples.Length);
        Vips.Lend(light.Data, light.Width, light.Height, Enums.BandFormat.Float, lent =>
        {
            using VipsImage converted = lent.Copy(interpretation: Enums.Interpretation.Scrgb)
                .Then(linear => linear.Colourspace(Enums.Interpretation.Xyz))
                .Then(xyz =>
                    xyz.IccExport(
                        pcs: Enums.PCS.Xyz,
                        intent: Enums.Intent.Relative,
                        outputProfile: scratch["own.icc"],
                        depth: IsDeep ? 16 : 8
                    )
                );
            converted.CopyTo(own.AsSpan());
            return true;
        });
        KeepUnchanged(own, format);
        for (int pixel = 0; pixel < image.Area; pixel++)
            own.AsSpan(3 * pixel, 3).CopyTo(codes.AsSpan(pixel * Channels));
    }

    private void KeepUnchanged<T>(T[] colours, Enums.BandFormat format)
        where T : unmanaged
    {
        using PictureReader source = origin.Reopen!();
        using VipsImage codes = source.Codes();
        if ((codes.Width, codes.Height, codes.Format) != (image.Width, image.Height, format))
            return;
        T[] original = LargeArray.Of<T>(colours.Length);
        codes.CopyTo(original.AsSpan());
        Image before = source.Light(warn: null);
        Cores.Rows(image.Height, y =>
        {
            for (int pixel = y * image.Width; pixel < (y + 1) * image.Width; pixel++)
            {
                if (before.Colour(pixel) == image.Colour(pixel))
                    original.AsSpan(3 * pixel, 3).CopyTo(colours.AsSpan(3 * pixel));
            }
        });
    }

    private byte[] Save(VipsImage codes)
    {
        var kind = (Channels == 1, IsDeep) switch
        {
            (true, true) => Enums.Interpretation.Grey16,
            (true, false) => Enums.Interpretation.Bw,
            (false, true) => Enums.Interpretation.Rgb16,
            _ => Enums.Interpretation.Srgb,
        };
        byte[] profile = Channels == 1 ? IccWriter.Grey : origin.Profile ?? IccWriter.Srgb;
        using VipsImage tagged = codes
            .Copy(interpretation: kind, xres: origin.PixelsPerMillimetre.X, yres: origin.PixelsPerMillimetre.Y)
            .Then(copy =>
                copy.Mutate(own =>
                {
                    own.Set(GValue.BlobType, "icc-profile-data", profile);
                    // Exif has a number only for sRGB. Anything else is "uncalibrated", which libvips writes by default.
                    if (Channels > 1 && Profiles.IsLikeSrgb(profile))
                        own.Set(GValue.RefStrType, "exif-ifd2-ColorSpace", "1");
                })
            );
        return extension switch
        {
            ".png" => tagged.PngsaveBuffer(
                compression: 1,
                filter: Enums.ForeignPngFilter.Sub,
                keep: Enums.ForeignKeep.Icc
            ),
            // Only with its Exif does libvips give a JPEG a resolution.
            ".jpg" or ".jpeg" => tagged.JpegsaveBuffer(
                q: JpegQuality,
                keep: Enums.ForeignKeep.Icc | Enums.ForeignKeep.Exif
            ),
            _ => tagged.TiffsaveBuffer(
                compression: Enums.ForeignTiffCompression.Lzw,
                resunit: Enums.ForeignTiffResunit.Inch,
                keep: Enums.ForeignKeep.Icc
            ),
        };
    }
}
