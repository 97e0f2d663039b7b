using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using CaptureRig.Numerics;

namespace CaptureRig.Imaging.Formats.Exr;

/// <summary>Packs bits into bytes, the lowest first.</summary>
internal sealed class BitWriter
{
    private byte[] bytes = [];
    private int length;

    /// <summary>Those that do not fill a byte yet, and how many they are.</summary>
    private ulong pending;
    private int pendingBits;

    public ReadOnlySpan<byte> Bytes => bytes.AsSpan(0, length);

    public void Clear() => (length, pending, pendingBits) = (0, 0, 0);

    /// <summary>It must come before so many bytes are written.</summary>
    public void MakeRoom(int more)
    {
        if (length + more + sizeof(ulong) > bytes.Length)
            Array.Resize(ref bytes, length + more + more / 2 + sizeof(ulong));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(int value, int count)
    {
        pending |= (ulong)(uint)value << pendingBits;
        pendingBits += count;
        Flush(bytes, ref length, ref pending, ref pendingBits);
    }

    /// <summary>A symbol, and some bits after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write((int Symbol, int Extra, int Bits) value, HuffmanCode code) =>
        Write(
            code.Codes[value.Symbol] | value.Extra << code.Lengths[value.Symbol],
            code.Lengths[value.Symbol] + value.Bits
        );

    /// <summary>Symbols, in a code of at most 14 bits.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Write(ReadOnlySpan<byte> symbols, HuffmanCode code)
    {
        const int AtOnce = 4;
        var (lengths, codes) = code;
        var (end, word, used) = (length, pending, pendingBits);
        for (; symbols.Length >= AtOnce; symbols = symbols[AtOnce..])
        {
            int afterFirst = lengths[symbols[0]];
            int afterSecond = afterFirst + lengths[symbols[1]];
            int afterThird = afterSecond + lengths[symbols[2]];
            ulong four =
                codes[symbols[0]]
                | (ulong)codes[symbols[1]] << afterFirst
                | (ulong)codes[symbols[2]] << afterSecond
                | (ulong)codes[symbols[3]] << afterThird;
            word |= four << used;
            used += afterThird + lengths[symbols[3]];
            Flush(bytes, ref end, ref word, ref used);
        }
        (length, pending, pendingBits) = (end, word, used);
        foreach (byte symbol in symbols)
            Write(codes[symbol], lengths[symbol]);
    }

    public void FillByte() => Write(0, -pendingBits & 7);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Flush(byte[] bytes, ref int end, ref ulong word, ref int used)
    {
        BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(end), word);
        end += used >> 3;
        word >>= used & ~7;
        used &= 7;
    }
}
