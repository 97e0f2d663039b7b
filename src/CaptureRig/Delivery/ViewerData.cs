using System.IO.Compression;
using CaptureRig.Mattes;

namespace CaptureRig.Delivery;

/// <summary>
/// A matte as <c>page/viewer/matte.js</c> reads it. Both always ship together, so this is not a stored format.
/// </summary>
internal static class ViewerData
{
    private const float LargestHalf = 65504;

    /// <summary>Gzipped and little-endian: the size and counts, then each object pixel followed by its lobes.</summary>
    /// <param name="shown">The matte.</param>
    /// <param name="isNear">Whether it stays on this computer, where squeezing it takes longer than sending it.</param>
    public static byte[] Pack(LiveLook shown, bool isNear = false)
    {
        Matte matte = shown.Matte;
        using var packed = new MemoryStream();
        using (
            var writer = new BinaryWriter(
                new BufferedStream(
                    new GZipStream(
                        packed,
                        isNear ? CompressionLevel.NoCompression : CompressionLevel.Fastest,
                        leaveOpen: true
                    )
                )
            )
        )
        {
            writer.Write(matte.Width);
            writer.Write(matte.Height);
            writer.Write(matte.Rows.Sum(row => row.Pixels.Length));
            writer.Write(matte.Rows.Sum(row => row.AllLobes.Length));
            writer.Write(matte.Error is null ? 0 : 1);
            writer.Write(shown.Light is { } light ? 1 + (int)light : 0);
            for (int y = 0; y < matte.Height; y++)
            {
                foreach (ref readonly ObjectPixel pixel in matte.Rows[y].Pixels)
                    WritePixel(writer, shown, pixel, y);
            }
        }
        return packed.ToArray();
    }

    private static void WritePixel(BinaryWriter writer, LiveLook shown, in ObjectPixel pixel, int y)
    {
        Matte matte = shown.Matte;
        int index = y * matte.Width + pixel.X;
        Vector3 own = pixel.Foreground;
        writer.Write(index);
        WriteHalves(writer, own.X, own.Y, own.Z, pixel.Confidence, matte.Error?.Samples[index] ?? 0, pixel.LobeCount);
        if (shown.Light is not null)
        {
            Span<byte> strays = stackalloc byte[LiveLook.BytesPerPixel];
            shown.WriteStrays(pixel, y, strays);
            writer.Write(strays);
        }
        foreach (var (through, source, footprint, _) in matte.Rows[y].LobesOf(pixel))
        {
            writer.Write(source.X - pixel.X);
            writer.Write(source.Y - y);
            WriteHalves(writer, through.X, through.Y, through.Z, footprint.Major, footprint.Minor, footprint.Angle);
        }
    }

    private static void WriteHalves(BinaryWriter writer, params ReadOnlySpan<float> values)
    {
        Span<Half> halves = stackalloc Half[values.Length];
        for (int n = 0; n < values.Length; n++)
            halves[n] = (Half)float.ClampNative(values[n], -LargestHalf, LargestHalf);
        writer.Write(System.Runtime.InteropServices.MemoryMarshal.AsBytes(halves));
    }
}
