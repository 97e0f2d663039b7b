using System.Buffers;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using CaptureRig.Numerics;

namespace CaptureRig.Imaging.Formats.Exr;

/// <summary>OpenEXR's ZIP and RLE blocks. Both split even bytes from odd ones and store differences first.</summary>
internal static class ExrZip
{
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
        Accumulate(deltas.AsSpan(0, block.Length));
        Interleave(deltas.AsSpan(0, block.Length), block);
        ArrayPool<byte>.Shared.Return(deltas);
    }

    /// <summary>A running sum, in which each difference has an offset of 128. Within a vector it doubles its reach four times.</summary>
    [MethodImpl(Kernel.Hot)]
    private static void Accumulate(Span<byte> deltas)
    {
        const byte Offset = 128;
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector128<byte> Later(Vector128<byte> values, byte by) =>
            Vector128.Shuffle(values, Vector128<byte>.Indices - Vector128.Create(by));
        Span<Vector128<byte>> vectors = MemoryMarshal.Cast<byte, Vector128<byte>>(deltas);
        var carried = Vector128.Create(Offset);
        foreach (ref Vector128<byte> vector in vectors)
        {
            Vector128<byte> sums = vector ^ Vector128.Create(Offset);
            if (sums == Vector128<byte>.Zero)
            {
                vector = carried;
                continue;
            }
            sums += Later(sums, 1);
            sums += Later(sums, 2);
            sums += Later(sums, 4);
            sums += Later(sums, 8);
            vector = sums + carried;
            carried = Vector128.Shuffle(vector, Vector128.Create((byte)15));
        }
        byte value = carried[0];
        foreach (ref byte delta in deltas[(vectors.Length * Vector128<byte>.Count)..])
            delta = value = (byte)(value + delta - Offset);
    }

    /// <summary>The first half are the even bytes.</summary>
    [MethodImpl(Kernel.Hot)]
    private static void Interleave(ReadOnlySpan<byte> split, Span<byte> block)
    {
        int half = (split.Length + 1) / 2;
        var evens = MemoryMarshal.Cast<byte, Vector<byte>>(split[..half]);
        var odds = MemoryMarshal.Cast<byte, Vector<byte>>(split[half..]);
        var words = MemoryMarshal.Cast<byte, Vector<ushort>>(block);
        for (int n = 0; n < odds.Length; n++)
        {
            words[2 * n] = Vector.WidenLower(evens[n]) | Vector.WidenLower(odds[n]) << 8;
            words[2 * n + 1] = Vector.WidenUpper(evens[n]) | Vector.WidenUpper(odds[n]) << 8;
        }
        for (int to = 2 * odds.Length * Vector<byte>.Count; to < block.Length; to++)
            block[to] = split[to / 2 + to % 2 * half];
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
