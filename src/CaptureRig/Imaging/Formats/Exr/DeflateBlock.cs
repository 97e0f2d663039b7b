using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using CaptureRig.Numerics;

namespace CaptureRig.Imaging.Formats.Exr;

/// <summary>
/// One block of a deflate stream (RFC 1951). Nine tenths of a matte are runs of zeros, which this is told of at once.
/// zlib has to be shown every byte of them, and takes four times as long.
/// </summary>
internal sealed class DeflateBlock
{
    /// <summary>The bytes of a float are split between two planes, so an even one repeats at this distance.</summary>
    private const int Distance = 2;

    private const int Chunk = 16;

    private const int EndSymbol = 256;

    /// <summary>Bits. Four such codes, and what is left of a byte, fit in one word.</summary>
    private const int LongestCode = 14;

    private const int HashBits = 13;

    private readonly List<DeflateRepeat> repeats = [];

    /// <summary>By a hash of four bytes, where they last began. A stale place does no harm, since it is checked.</summary>
    private readonly int[] seen = new int[1 << HashBits];

    private byte[] literals = new byte[1 << 16];
    private int count;

    /// <summary>The last two bytes, the later one high; negative until there are two.</summary>
    private int last = -1;

    public Adler32 Checksum { get; private set; }

    public void Clear()
    {
        repeats.Clear();
        Array.Clear(seen);
        count = 0;
        last = -1;
        Checksum = default;
    }

    /// <summary>Looks only for runs, which is all that noisy values have.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Add(ReadOnlySpan<byte> bytes)
    {
        Checksum = Checksum.After(bytes);
        MakeRoom(bytes.Length);
        int done = Math.Min(Distance, bytes.Length);
        AddLiterals(bytes[..done]);
        for (; done + Chunk <= bytes.Length; done += Chunk)
        {
            var chunk = Vector128.Create(bytes[done..]);
            if (chunk == Vector128.Create(bytes[(done - Distance)..]))
                AddRepeat(Chunk, Distance);
            else
            {
                chunk.CopyTo(literals, count);
                count += Chunk;
            }
        }
        AddLiterals(bytes[done..]);
        last = bytes.Length >= Distance ? MemoryMarshal.Read<ushort>(bytes[^Distance..]) : -1;
    }

    /// <summary>Also looks for what came earlier among these bytes, as the low bytes of a ramp do.</summary>
    [MethodImpl(Kernel.Hot)]
    public void AddSearching(ReadOnlySpan<byte> bytes)
    {
        const uint Scatter = 0x9E3779B1;
        Checksum = Checksum.After(bytes);
        MakeRoom(bytes.Length);
        int done = 0;
        while (done + sizeof(uint) <= bytes.Length)
        {
            uint four = MemoryMarshal.Read<uint>(bytes[done..]);
            ref int place = ref seen[four * Scatter >> 32 - HashBits];
            int earlier = place;
            place = done;
            if (
                (uint)(done - earlier - 1) < DeflateRepeat.Furthest
                && MemoryMarshal.Read<uint>(bytes[earlier..]) == four
            )
            {
                int length = bytes[done..].CommonPrefixLength(bytes[earlier..]);
                AddRepeat(length, done - earlier);
                done += length;
            }
            else
                literals[count++] = bytes[done++];
        }
        AddLiterals(bytes[done..]);
        last = -1;
    }

    public void Add(byte value, int times)
    {
        bool goesOn = last == (value << 8 | value);
        int spelt =
            times < Chunk ? times
            : goesOn ? 0
            : Distance;
        Checksum = Checksum.After(value, times);
        MakeRoom(spelt);
        literals.AsSpan(count, spelt).Fill(value);
        count += spelt;
        if (times > spelt)
            AddRepeat(times - spelt, Distance);
        last = goesOn || times >= Distance ? value << 8 | value : -1;
    }

    [MethodImpl(Kernel.Hot)]
    public void WriteTo(BitWriter bits, bool isLast)
    {
        const int MostBytesOfPart = 6;
        var (code, distances) = Codes();
        bits.MakeRoom(2 * count + MostBytesOfPart * repeats.Sum(repeat => repeat.MostParts) + DeflateRepeat.Symbols);
        WriteHeader(bits, code, distances, isLast);
        int done = 0;
        foreach (DeflateRepeat repeat in CollectionsMarshal.AsSpan(repeats))
        {
            bits.Write(literals.AsSpan(done..repeat.After), code);
            for (int left = repeat.Length; left > 0; left -= DeflateRepeat.PartOf(left))
            {
                bits.Write(DeflateRepeat.LengthSymbol(DeflateRepeat.PartOf(left)), code);
                bits.Write(repeat.DistanceSymbol, distances);
            }
            done = repeat.After;
        }
        bits.Write(literals.AsSpan(done..count), code);
        bits.Write((EndSymbol, 0, 0), code);
    }

    /// <summary>Section 3.2.7, with each code length in four bits.</summary>
    private static void WriteHeader(BitWriter bits, HuffmanCode code, HuffmanCode distances, bool isLast)
    {
        const int OwnCodes = 2,
            LengthSymbols = 19,
            Unused = 3;
        bits.Write(isLast ? 1 : 0, 1);
        bits.Write(OwnCodes, 2);
        bits.Write(DeflateRepeat.Symbols - DeflateRepeat.FirstLengthSymbol, 5);
        bits.Write(DeflateRepeat.DistanceSymbols - 1, 5);
        bits.Write(LengthSymbols - 4, 4);
        for (int symbol = 0; symbol < LengthSymbols; symbol++)
            bits.Write(symbol < Unused ? 0 : 4, 3);
        bits.Write([.. code.Lengths, .. distances.Lengths], HuffmanCode.Of([.. Enumerable.Repeat<byte>(4, 16)]));
    }

    [MethodImpl(Kernel.Hot)]
    private (HuffmanCode Symbols, HuffmanCode Distances) Codes()
    {
        // Every byte gets a code, so a sample of them will do. A prime step falls in with no pattern.
        const int Step = 7;
        int[] symbols = new int[DeflateRepeat.Symbols];
        int[] distances = [1, 1, .. new int[DeflateRepeat.DistanceSymbols - 2]];
        symbols.AsSpan(0, EndSymbol + 1).Fill(1);
        for (int at = 0; at < count; at += Step)
            symbols[literals[at]] += Step;
        foreach (DeflateRepeat repeat in CollectionsMarshal.AsSpan(repeats))
        {
            for (int left = repeat.Length; left > 0; left -= DeflateRepeat.PartOf(left))
            {
                symbols[DeflateRepeat.LengthSymbol(DeflateRepeat.PartOf(left)).Symbol]++;
                distances[repeat.DistanceSymbol.Symbol]++;
            }
        }
        return (HuffmanCode.For(symbols, LongestCode), HuffmanCode.For(distances, LongestCode));
    }

    private void MakeRoom(int more)
    {
        if (count + more > literals.Length)
            Array.Resize(ref literals, 2 * (count + more));
    }

    private void AddLiterals(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(literals.AsSpan(count));
        count += bytes.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddRepeat(int length, int distance)
    {
        if (
            CollectionsMarshal.AsSpan(repeats) is [.., var before] all
            && before.After == count
            && before.Distance == distance
        )
            all[^1].Length += length;
        else
            repeats.Add(new(count, length, distance));
    }
}
