using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using CaptureRig.Files;
using CaptureRig.Imaging.Origins;
using CaptureRig.Numerics;

namespace CaptureRig.Imaging.Formats;

internal enum PsdBlend
{
    Normal,
    Multiply,
    Screen,
}

/// <summary>A rectangle of a picture. Its pixels are codes and straight alpha, from 0 to 1.</summary>
internal sealed record PsdLayer(string Name, int Left, int Top, int Width, int Height, Func<int, int, Vector4> Pixel)
{
    public PsdBlend Blend { get; init; }

    public bool IsVisible { get; init; } = true;
}

/// <summary>Writes layered 16-bit RGB, as Adobe's "Photoshop File Formats Specification" lays it out.</summary>
internal sealed class PsdWriter(Stream file, Provenance origin)
{
    public const int LongestSide = 30_000;

    private const short Depth = 16,
        RgbMode = 3,
        Raw = 0,
        ZipWithPrediction = 3;

    /// <summary>Red, green, blue and transparency, as the format numbers them.</summary>
    private static readonly short[] ChannelIds = [0, 1, 2, -1];

    /// <param name="path">The file.</param>
    /// <param name="layers">From the bottom up.</param>
    /// <param name="flattened">The whole picture, for programs that do not read layers.</param>
    /// <param name="origin">The codes' space, the resolution and the credits.</param>
    public static void Write(string path, IReadOnlyList<PsdLayer> layers, PsdLayer flattened, Provenance origin)
    {
        if (Math.Max(flattened.Width, flattened.Height) > LongestSide)
            throw new CaptureRigException(
                $"{path}: a PSD has at most {LongestSide} pixels a side. Use a smaller background."
            );
        AtomicFile.Write(path, stream => new PsdWriter(stream, origin).WriteAll(layers, flattened));
    }

    /// <summary>Each channel's 16-bit codes.</summary>
    private static ushort[][] Planes(PsdLayer layer)
    {
        ushort[][] planes = Array.ConvertAll(ChannelIds, _ => LargeArray.Of<ushort>(layer.Width * layer.Height));
        Cores.Rows(layer.Height, y =>
        {
            for (int x = 0; x < layer.Width; x++)
            {
                Vector4 codes =
                    Vector4.Clamp(layer.Pixel(x, y), default, Vector4.One) * ushort.MaxValue + new Vector4(0.5f);
                for (int channel = 0; channel < planes.Length; channel++)
                    planes[channel][y * layer.Width + x] = (ushort)codes[channel];
            }
        });
        return planes;
    }

    private static Span<byte> BigEndian(ushort[] plane)
    {
        BinaryPrimitives.ReverseEndianness(plane, plane);
        return System.Runtime.InteropServices.MemoryMarshal.AsBytes(plane.AsSpan());
    }

    /// <summary>Each code less the one to its left, deflated.</summary>
    private static byte[] Pack(ushort[] plane, int width)
    {
        for (int start = 0; start < plane.Length; start += width)
        {
            for (int at = start + width - 1; at > start; at--)
                plane[at] -= plane[at - 1];
        }
        using var packed = new MemoryStream();
        using (var deflate = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
            deflate.Write(BigEndian(plane));
        return packed.ToArray();
    }

    private static byte[][] Pack(PsdLayer layer)
    {
        ushort[][] planes = Planes(layer);
        byte[][] packed = new byte[planes.Length][];
        Cores.For(planes.Length, channel => packed[channel] = Pack(planes[channel], layer.Width));
        return packed;
    }

    private void WriteAll(IReadOnlyList<PsdLayer> layers, PsdLayer flattened)
    {
        const short FormatVersion = 1,
            Colours = 3;
        Text("8BPS");
        Shorts(FormatVersion, 0, 0, 0, Colours);
        Ints(flattened.Height, flattened.Width);
        Shorts(Depth, RgbMode);
        // No palette.
        Ints(0);
        Section(WriteResources);
        Section(() =>
        {
            // Photoshop keeps 16-bit layers in a tagged block, after an empty layer list and an empty global mask.
            Ints(0, 0);
            Text("8BIMLr16");
            Section(() => WriteLayers(layers), alignment: 4);
        });
        Shorts(Raw);
        foreach (ushort[] plane in Planes(flattened)[..Colours])
            file.Write(BigEndian(plane));
    }

    private void WriteResources()
    {
        const short Resolution = 1005,
            IccProfile = 1039,
            Exif = 1058,
            NoName = 0;
        void Resource(short kind, byte[] bytes)
        {
            Text("8BIM");
            Shorts(kind, NoName);
            Section(() => file.Write(bytes), alignment: 2);
        }

        Resource(Resolution, [.. PerInch(origin.PixelsPerMillimetre.X), .. PerInch(origin.PixelsPerMillimetre.Y)]);
        Resource(IccProfile, (origin.Space ?? OutputSpace.Standard).Profile);
        if (!origin.Credits.IsEmpty)
            Resource(Exif, CreditWriter.Exif(TiffFile.Empty, origin.Credits));
    }

    /// <summary>Pixels to the inch in 16.16 bits, then the units in which that and the size are shown.</summary>
    private static byte[] PerInch(double perMillimetre)
    {
        const byte Inches = 1;
        byte[] bytes = [0, 0, 0, 0, 0, Inches, 0, Inches];
        BinaryPrimitives.WriteInt32BigEndian(bytes, (int)Math.Round(perMillimetre * 25.4 * 65536));
        return bytes;
    }

    private void WriteLayers(IReadOnlyList<PsdLayer> layers)
    {
        byte[][][] channels = [.. layers.Select(Pack)];
        Shorts((short)layers.Count);
        foreach (var (layer, packed) in layers.Zip(channels))
            WriteRecord(layer, packed);
        foreach (byte[] packed in channels.SelectMany(layer => layer))
        {
            Shorts(ZipWithPrediction);
            file.Write(packed);
        }
    }

    private void WriteRecord(PsdLayer layer, byte[][] channels)
    {
        const byte Opaque = 255,
            Hidden = 2;
        Ints(layer.Top, layer.Left, layer.Top + layer.Height, layer.Left + layer.Width);
        Shorts((short)channels.Length);
        foreach (var (id, packed) in ChannelIds.Zip(channels))
        {
            Shorts(id);
            Ints(sizeof(short) + packed.Length);
        }
        Text("8BIM");
        Text(
            layer.Blend switch
            {
                PsdBlend.Multiply => "mul ",
                PsdBlend.Screen => "scrn",
                _ => "norm",
            }
        );
        file.Write([Opaque, 0, layer.IsVisible ? (byte)0 : Hidden, 0]);
        Section(() =>
        {
            // No mask, and no blending ranges.
            Ints(0, 0);
            WriteName(layer.Name);
        });
    }

    /// <summary>Once in ASCII for old readers, and once in Unicode.</summary>
    private void WriteName(string name)
    {
        byte[] plain = Encoding.ASCII.GetBytes(name[..Math.Min(name.Length, byte.MaxValue)]);
        file.Write([(byte)plain.Length, .. plain, .. new byte[-(plain.Length + 1) & 3]]);
        Text("8BIMluni");
        Section(
            () =>
            {
                Ints(name.Length);
                file.Write(Encoding.BigEndianUnicode.GetBytes(name));
            },
            alignment: 4
        );
    }

    /// <summary>Writes something after its length.</summary>
    private void Section(Action write, int alignment = 1)
    {
        Ints(0);
        long start = file.Position;
        write();
        file.Write(new byte[(start - file.Position) & (alignment - 1)]);
        long end = file.Position;
        file.Position = start - sizeof(int);
        Ints(checked((int)(end - start)));
        file.Position = end;
    }

    private void Text(string text) => file.Write(Encoding.ASCII.GetBytes(text));

    private void Shorts(params ReadOnlySpan<short> values)
    {
        foreach (short value in values)
            file.Write([(byte)(value >> 8), (byte)value]);
    }

    private void Ints(params ReadOnlySpan<int> values)
    {
        foreach (int value in values)
            Shorts((short)(value >> 16), (short)value);
    }
}
