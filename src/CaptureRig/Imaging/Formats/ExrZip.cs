using System.Buffers;
using System.IO.Compression;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace CaptureRig.Imaging.Formats;

/// <summary>OpenEXR's ZIP and RLE blocks. Both split even bytes from odd ones and store differences first.</summary>
internal static class ExrZip
{
    /// <summary>Fills a stream with the packed block, or the block itself if that is smaller, as the format requires.</summary>
    public static void Pack(ReadOnlySpan<byte> block, MemoryStream packed)
    {
        int half = block.Length / 2;
        byte[] buffer = ArrayPool<byte>.Shared.Rent(2 * block.Length);
        Span<byte> split = buffer.AsSpan(0, block.Length);
        Span<byte> deltas = buffer.AsSpan(block.Length, block.Length);
        var words = MemoryMarshal.Cast<byte, ushort>(block);
        var shifted = MemoryMarshal.Cast<byte, ushort>(deltas);
        TensorPrimitives.ConvertTruncating(words, split[..half]);
        TensorPrimitives.ShiftRightLogical(words, 8, shifted);
        TensorPrimitives.ConvertTruncating<ushort, byte>(shifted, split[half..]);
        TensorPrimitives.Subtract<byte>(split[1..], split[..^1], deltas[1..]);
        TensorPrimitives.Xor<byte>(deltas, 128, deltas);
        deltas[0] = split[0];
        packed.SetLength(0);
        using (
            var deflate = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = 1 }, leaveOpen: true)
        )
            deflate.Write(deltas);
        ArrayPool<byte>.Shared.Return(buffer);
        if (packed.Length < block.Length)
            return;
        packed.SetLength(0);
        packed.Write(block);
    }

    public static void Unpack(ArraySegment<byte> packed, Span<byte> block, bool runLength)
    {
        byte[] deltas = ArrayPool<byte>.Shared.Rent(block.Length);
        if (runLength)
            ExpandRuns(packed, deltas.AsSpan(0, block.Length));
        else
        {
            using var inflate = new ZLibStream(
                new MemoryStream(packed.Array!, packed.Offset, packed.Count),
                CompressionMode.Decompress
            );
            inflate.ReadExactly(deltas, 0, block.Length);
            // Reading on to the end is what checks the stream's checksum.
            if (inflate.ReadByte() >= 0)
                throw new InvalidDataException();
        }
        byte value = 128;
        for (int start = 0, i = 0; start < 2; start++)
        {
            for (int to = start; to < block.Length; to += 2)
                block[to] = value = (byte)(value + deltas[i++] - 128);
        }
        ArrayPool<byte>.Shared.Return(deltas);
    }

    private static void ExpandRuns(ReadOnlySpan<byte> packed, Span<byte> rest)
    {
        while (!packed.IsEmpty)
        {
            int count = (sbyte)packed[0];
            if (count < 0)
                packed.Slice(1, -count).CopyTo(rest[..-count]);
            else
                rest[..(count + 1)].Fill(packed[1]);
            packed = packed[(count < 0 ? 1 - count : 2)..];
            rest = rest[(count < 0 ? -count : count + 1)..];
        }
        if (!rest.IsEmpty)
            throw new InvalidDataException();
    }
}
