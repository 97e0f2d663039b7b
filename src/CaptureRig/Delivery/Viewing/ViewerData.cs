using System.IO.Compression;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Delivery.Viewing;

/// <summary>
/// A matte as <c>page/viewer/matte.js</c> reads it. Both always ship together, so this is not a stored format.
/// </summary>
internal static class ViewerData
{
    private const float LargestHalf = 65504;

    /// <summary>In place of a tint: the pixel is not revised.</summary>
    private const float OnStand = -1;

    /// <summary>Gzipped and little-endian: the size and counts, then each object pixel followed by its lobes.</summary>
    /// <param name="shown">The matte.</param>
    /// <param name="isNear">Whether it stays on this computer, where squeezing it takes longer than sending it.</param>
    public static byte[] Pack(LiveLook shown, bool isNear = false)
    {
        using var packed = new MemoryStream();
        var squeezed = new GZipStream(
            packed,
            isNear ? CompressionLevel.NoCompression : CompressionLevel.Fastest,
            leaveOpen: true
        );
        using (var writer = new BinaryWriter(new BufferedStream(squeezed)))
            Write(writer, shown);
        return packed.ToArray();
    }

    private static void Write(BinaryWriter writer, LiveLook shown)
    {
        MatteRows matte = shown.Matte;
        // A turned object and its shadow may pass the matte's edges.
        Box window = Box.Union(new(0, 0, matte.Width, matte.Height), matte.Reach)!.Value;
        var rows = new MatteRow[window.Height];
        Array.Fill(rows, new());
        matte.Visit((y, row) => rows[y - window.Y] = row.Copy());
        int[] header =
        [
            window.Width,
            window.Height,
            rows.Sum(row => row.Pixels.Length),
            rows.Sum(row => row.AllLobes.Length),
            matte.HasError ? 1 : 0,
            shown.Light is { } light ? 1 + (int)light : 0,
            shown.Guide is null ? 0 : 1,
            window.X,
            window.Y,
            matte.Width,
            matte.Height,
        ];
        Array.ForEach(header, writer.Write);
        Array.ForEach([shown.Turn.Degrees, shown.Turn.Pivot.X, shown.Turn.Pivot.Y], writer.Write);
        foreach (var (down, row) in rows.Index())
        {
            foreach (ref readonly ObjectPixel pixel in row.Pixels)
            {
                writer.Write(down * window.Width + pixel.X - window.X);
                WritePixel(writer, shown, pixel, window.Y + down, row.LobesOf(pixel));
            }
        }
    }

    private static void WritePixel(
        BinaryWriter writer,
        LiveLook shown,
        in ObjectPixel pixel,
        int y,
        ReadOnlySpan<Lobe> lobes
    )
    {
        Vector3 own = pixel.Foreground;
        WriteHalves(writer, own.X, own.Y, own.Z, pixel.Confidence, (float)pixel.Error, pixel.LobeCount);
        if (shown.Guide is { } guide)
            WriteHalves(writer, guide.GlintIn(pixel, y), pixel.OnStand ? OnStand : guide.TintAt(pixel.X, y));
        if (shown.Light is not null)
        {
            Span<byte> strays = stackalloc byte[LiveLook.BytesPerPixel];
            shown.WriteStrays(pixel, y, strays);
            writer.Write(strays);
        }
        foreach (var (through, source, footprint, _) in lobes)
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
