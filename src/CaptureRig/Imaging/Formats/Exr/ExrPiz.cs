using System.Runtime.InteropServices;
using static System.Buffers.Binary.BinaryPrimitives;

namespace CaptureRig.Imaging.Formats.Exr;

/// <summary>
/// Undoes OpenEXR's PIZ: Huffman codes, over a Haar wavelet, over the ranks of the 16-bit values in use.
/// </summary>
internal static class ExrPiz
{
    private const int LongestCode = 58;

    public static void Unpack(ReadOnlySpan<byte> packed, Span<byte> block, ExrBlockShape shape)
    {
        int first = ReadUInt16LittleEndian(packed);
        int last = ReadUInt16LittleEndian(packed[2..]);
        var present = packed.Slice(4, Math.Max(0, last - first + 1));
        List<ushort> values = [0];
        for (int bit = first == 0 ? 1 : 0; bit < present.Length * 8; bit++)
        {
            if ((present[bit / 8] >> bit % 8 & 1) != 0)
                values.Add((ushort)(first * 8 + bit));
        }
        packed = packed[(4 + present.Length)..];
        ushort[] planes = new ushort[block.Length / 2];
        DecodeHuffman(packed.Slice(4, ReadInt32LittleEndian(packed)), planes);

        int[] starts = new int[shape.Channels.Count];
        int start = 0;
        foreach (var (n, channel) in shape.Channels.Index())
        {
            var (width, height, parts) = (shape.ColumnsOf(channel), shape.RowsOf(channel), channel.Bytes / 2);
            Span<ushort> plane = planes.AsSpan(starts[n] = start, width * height * parts);
            for (int part = 0; part < parts && !plane.IsEmpty; part++)
                UndoWavelet(plane[part..], width, height, parts, narrow: values.Count <= 1 << 14);
            start += plane.Length;
        }
        Span<ushort> words = MemoryMarshal.Cast<byte, ushort>(block);
        int next = 0;
        foreach (var (channel, _, bytes) in shape.Lines())
        {
            for (int word = 0; word < bytes / 2; word++)
                words[next++] = values[planes[starts[channel]++]];
        }
    }

    private static void DecodeHuffman(ReadOnlySpan<byte> packed, Span<ushort> output)
    {
        int lowest = ReadInt32LittleEndian(packed);
        int repeat = ReadInt32LittleEndian(packed[4..]);
        if (lowest < 0 || repeat > 1 << 16)
            throw new InvalidDataException();
        var bits = new BitReader(packed[20..]);
        List<int>[] symbols = [.. Enumerable.Range(0, LongestCode + 1).Select(_ => new List<int>())];
        for (int symbol = lowest; symbol <= repeat; )
        {
            // Lengths past the longest code stand for runs of unused symbols.
            int length = bits.Take(6);
            if (length <= LongestCode)
                symbols[length].Add(symbol++);
            else
                symbol += length == 63 ? bits.Take(8) + 6 : length - LongestCode + 1;
        }
        long[] firstCode = new long[LongestCode + 1];
        for (int length = LongestCode - 1; length > 0; length--)
            firstCode[length] = (firstCode[length + 1] + symbols[length + 1].Count) >> 1;

        bits.Align();
        for (int at = 0; at < output.Length; )
        {
            long code = 0;
            int length = 0;
            do code = code << 1 | (long)bits.Take(1);
            while (code < firstCode[++length] || symbols[length].Count == 0);
            int symbol = symbols[length][(int)(code - firstCode[length])];
            int count = symbol == repeat ? bits.Take(8) : 1;
            output.Slice(at, count).Fill(symbol == repeat ? output[at - 1] : (ushort)symbol);
            at += count;
        }
    }

    private static void UndoWavelet(Span<ushort> plane, int width, int height, int stride, bool narrow)
    {
        for (int step = (1 << BitOperations.Log2((uint)Math.Min(width, height))) / 2; step >= 1; step /= 2)
        {
            int right = step * stride;
            int down = step * stride * width;
            for (int y = 0; y + step <= height; y += 2 * step)
            {
                for (int x = 0; x + step <= width; x += 2 * step)
                {
                    int at = (y * width + x) * stride;
                    bool across = x + 2 * step <= width;
                    bool below = y + 2 * step <= height;
                    if (below)
                        Split(ref plane[at], ref plane[at + down], narrow);
                    if (below && across)
                    {
                        Split(ref plane[at + right], ref plane[at + right + down], narrow);
                        Split(ref plane[at + down], ref plane[at + right + down], narrow);
                    }
                    if (across)
                        Split(ref plane[at], ref plane[at + right], narrow);
                }
            }
        }
    }

    /// <summary>
    /// From a mean and a difference back to two values: signed if they fit 14 bits, otherwise modulo 2^16.
    /// </summary>
    private static void Split(ref ushort mean, ref ushort difference, bool narrow)
    {
        int second = narrow ? (short)mean - ((short)difference >> 1) : mean - (difference >> 1);
        mean = (ushort)(second + difference - (narrow ? 0 : 0x8000));
        difference = (ushort)second;
    }

    private ref struct BitReader(ReadOnlySpan<byte> bytes)
    {
        private readonly ReadOnlySpan<byte> bytes = bytes;
        private long position;

        public int Take(int count)
        {
            int value = 0;
            for (; count > 0; count--, position++)
                value = value << 1 | bytes[(int)(position >> 3)] >> (7 - (int)(position & 7)) & 1;
            return value;
        }

        public void Align() => position = (position + 7) & ~7;
    }
}
