using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using CaptureRig.Files;
using CaptureRig.Numerics;

namespace CaptureRig.Imaging.Formats;

/// <summary>Writes ZIP-compressed scan-line OpenEXR.</summary>
internal static class ExrWriter
{
    private const int BlockRows = 16,
        BlocksAtOnce = 32;

    /// <summary>Asks for each row, from several threads, as one zeroed array per channel in the order given.</summary>
    public static void Write(
        string path,
        int width,
        int height,
        IReadOnlyList<ExrChannel> channels,
        Action<int, float[][]> row,
        IReadOnlyDictionary<string, string>? texts = null
    ) => AtomicFile.Write(path, stream =>
        {
            int[] order =
            [
                .. Enumerable.Range(0, channels.Count).OrderBy(i => channels[i].Name, StringComparer.Ordinal),
            ];
            stream.Write(
                ExrHeader.Write(
                    width,
                    height,
                    order.Select(i => channels[i]),
                    texts ?? new Dictionary<string, string>()
                )
            );
            long table = stream.Position;
            long[] offsets = new long[(height + BlockRows - 1) / BlockRows];
            stream.Write(MemoryMarshal.AsBytes(offsets.AsSpan()));
            foreach (int[] batch in Enumerable.Range(0, offsets.Length).Chunk(BlocksAtOnce))
            {
                byte[][] packed = new byte[batch.Length][];
                Cores.For(batch.Length, i =>
                    packed[i] = PackBlock(
                        batch[i] * BlockRows,
                        Math.Min(BlockRows, height - batch[i] * BlockRows),
                        width,
                        channels,
                        order,
                        row
                    )
                );
                foreach (var (block, bytes) in batch.Zip(packed))
                {
                    offsets[block] = stream.Position;
                    stream.Write(MemoryMarshal.AsBytes<int>([block * BlockRows, bytes.Length]));
                    stream.Write(bytes);
                }
            }
            stream.Position = table;
            stream.Write(MemoryMarshal.AsBytes(offsets.AsSpan()));
        });

    private static byte[] PackBlock(
        int top,
        int rows,
        int width,
        IReadOnlyList<ExrChannel> channels,
        int[] order,
        Action<int, float[][]> row
    )
    {
        float[][] values = [.. channels.Select(_ => new float[width])];
        byte[] block = ArrayPool<byte>.Shared.Rent(rows * width * channels.Sum(c => c.Bytes));
        int at = 0;
        for (int y = top; y < top + rows; y++)
        {
            row(y, values);
            foreach (int c in order)
            {
                var bytes = block.AsSpan(at, width * channels[c].Bytes);
                if (channels[c].Type == ExrType.Half)
                    ToHalves(values[c], MemoryMarshal.Cast<byte, Half>(bytes));
                else
                    MemoryMarshal.AsBytes(values[c].AsSpan()).CopyTo(bytes);
                Array.Clear(values[c]);
                at += bytes.Length;
            }
        }
        byte[] packed = ExrZip.Pack(block.AsSpan(0, at));
        ArrayPool<byte>.Shared.Return(block);
        return packed;
    }

    /// <summary>Most of a matte's row is zero, and needs no converting.</summary>
    private static void ToHalves(Span<float> values, Span<Half> halves)
    {
        halves.Clear();
        Span<int> bits = MemoryMarshal.Cast<float, int>(values);
        if (bits.IndexOfAnyExcept(0) is not (>= 0 and var first))
            return;
        values = values[first..(bits.LastIndexOfAnyExcept(0) + 1)];
        TensorPrimitives.Clamp(values, (float)Half.MinValue, (float)Half.MaxValue, values);
        TensorPrimitives.ConvertToHalf(values, halves[first..]);
    }
}
