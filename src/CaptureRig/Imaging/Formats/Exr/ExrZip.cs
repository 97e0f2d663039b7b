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
    /// <summary>Bytes. A part goes through all steps while it is still in the processor's cache.</summary>
    private const int PartLength = 1 << 17;

    /// <summary>What each difference has added to it.</summary>
    private const byte Offset = 128;

    public static void Unpack(ArraySegment<byte> packed, Span<byte> block, bool runLength)
    {
        using Stream deltas = runLength ? Expanded(packed, block.Length) : Inflated(packed);
        int half = (block.Length + 1) / 2;
        byte[] evens = ArrayPool<byte>.Shared.Rent(half);
        byte[] odds = ArrayPool<byte>.Shared.Rent(PartLength);
        byte sum = Offset;
        for (int first = 0; first < half; first += PartLength)
            sum = ReadSums(deltas, sum, evens.AsSpan(first, Math.Min(PartLength, half - first)));
        for (int first = 0; first < half; first += PartLength)
        {
            Span<byte> part = block[(2 * first)..Math.Min(2 * (first + PartLength), block.Length)];
            sum = ReadSums(deltas, sum, odds.AsSpan(0, part.Length / 2));
            Interleave(evens.AsSpan(first), odds.AsSpan(0, part.Length / 2), part);
        }
        // Reading on to the end is what checks the stream's checksum.
        if (deltas.ReadByte() >= 0)
            throw new InvalidDataException();
        ArrayPool<byte>.Shared.Return(evens);
        ArrayPool<byte>.Shared.Return(odds);
    }

    private static ZLibStream Inflated(ArraySegment<byte> packed) =>
        new(new MemoryStream(packed.Array!, packed.Offset, packed.Count), CompressionMode.Decompress);

    private static MemoryStream Expanded(ReadOnlySpan<byte> packed, int length)
    {
        byte[] deltas = new byte[length];
        ExpandRuns(packed, deltas);
        return new(deltas);
    }

    /// <summary>Fills a part with the running sum of the next differences. Within a vector it doubles its reach four times.</summary>
    /// <returns>The last sum.</returns>
    [MethodImpl(Kernel.Hot)]
    private static byte ReadSums(Stream deltas, byte before, Span<byte> part)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector128<byte> Later(Vector128<byte> values, byte by) =>
            Vector128.Shuffle(values, Vector128<byte>.Indices - Vector128.Create(by));
        deltas.ReadExactly(part);
        Span<Vector128<byte>> vectors = MemoryMarshal.Cast<byte, Vector128<byte>>(part);
        var carried = Vector128.Create(before);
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
        foreach (ref byte delta in part[(vectors.Length * Vector128<byte>.Count)..])
            delta = value = (byte)(value + delta - Offset);
        return value;
    }

    [MethodImpl(Kernel.Hot)]
    private static void Interleave(ReadOnlySpan<byte> evens, ReadOnlySpan<byte> odds, Span<byte> part)
    {
        var low = MemoryMarshal.Cast<byte, Vector<byte>>(evens);
        var high = MemoryMarshal.Cast<byte, Vector<byte>>(odds);
        var words = MemoryMarshal.Cast<byte, Vector<ushort>>(part);
        for (int n = 0; n < high.Length; n++)
        {
            words[2 * n] = Vector.WidenLower(low[n]) | Vector.WidenLower(high[n]) << 8;
            words[2 * n + 1] = Vector.WidenUpper(low[n]) | Vector.WidenUpper(high[n]) << 8;
        }
        for (int to = 2 * high.Length * Vector<byte>.Count; to < part.Length; to++)
            part[to] = to % 2 == 0 ? evens[to / 2] : odds[to / 2];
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
