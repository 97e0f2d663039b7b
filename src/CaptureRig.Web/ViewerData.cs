using System.IO.Compression;
using CaptureRig.Mattes;

namespace CaptureRig.Web;

/// <summary>
/// A matte as <c>page/viewer/matte.js</c> reads it. Both always ship together, so this is not a stored format.
/// </summary>
internal static class ViewerData
{
    /// <summary>Gzipped and little-endian: the size and counts, then each object pixel followed by its lobes.</summary>
    public static byte[] Pack(Matte matte)
    {
        matte = matte.Reduced();
        using var packed = new MemoryStream();
        using (
            var writer = new BinaryWriter(
                new BufferedStream(new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
            )
        )
        {
            void Halves(params ReadOnlySpan<float> values)
            {
                foreach (float value in values)
                    writer.Write((Half)Math.Clamp(value, -65504, 65504));
            }

            Array.ForEach(
                [
                    matte.Width,
                    matte.Height,
                    matte.Rows.Sum(row => row.Pixels.Length),
                    matte.Rows.Sum(row => row.AllLobes.Length),
                    matte.Error is null ? 0 : 1,
                ],
                writer.Write
            );
            for (int y = 0; y < matte.Height; y++)
            {
                foreach (ObjectPixel pixel in matte.Rows[y].Pixels)
                {
                    writer.Write(y * matte.Width + pixel.X);
                    Halves(
                        pixel.Foreground.X,
                        pixel.Foreground.Y,
                        pixel.Foreground.Z,
                        pixel.Confidence,
                        matte.Error?.Samples[y * matte.Width + pixel.X] ?? 0,
                        pixel.LobeCount
                    );
                    foreach (var (t, source, footprint, _) in matte.Rows[y].LobesOf(pixel))
                    {
                        writer.Write(source.X - pixel.X);
                        writer.Write(source.Y - y);
                        Halves(t.X, t.Y, t.Z, footprint.Major, footprint.Minor, footprint.Angle);
                    }
                }
            }
        }
        return packed.ToArray();
    }
}
