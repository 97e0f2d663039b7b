using System.Buffers.Binary;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace CaptureRig.Imaging.Formats.Exr;

/// <summary>Packs one ZIP block after another, as <see cref="ExrZip"/> unpacks them. Zeros cost next to no time.</summary>
internal sealed class ExrZipPacker
{
    /// <summary>Deflate with the largest window, and the check bits of that (RFC 1950).</summary>
    private const int ZlibHeader = 0x0178;

    private const byte NoChange = 128;

    private readonly Plane evens = new(),
        odds = new();
    private readonly BitWriter bits = new();

    private ushort[] shifted = [];
    private byte[] split = [];
    private int size;

    public void Clear()
    {
        size = 0;
        evens.Clear();
        odds.Clear();
    }

    public void AddZeros(int bytes)
    {
        size += bytes;
        evens.AddZeros(bytes / 2);
        odds.AddZeros(bytes / 2);
    }

    /// <param name="bytes">Of whole values.</param>
    /// <param name="areFloats">Whether those have 32 bits, as an ST-map's ramps do.</param>
    public void Add(ReadOnlySpan<byte> bytes, bool areFloats)
    {
        var words = MemoryMarshal.Cast<byte, ushort>(bytes);
        if (shifted.Length < words.Length)
            (shifted, split) = (new ushort[2 * words.Length], new byte[2 * words.Length]);
        size += bytes.Length;
        TensorPrimitives.ConvertTruncating<ushort, byte>(words, split);
        evens.Add(split.AsSpan(0, words.Length), areFloats);
        TensorPrimitives.ShiftRightLogical<ushort>(words, 8, shifted);
        TensorPrimitives.ConvertTruncating<ushort, byte>(shifted.AsSpan(0, words.Length), split);
        odds.Add(split.AsSpan(0, words.Length), areFloats);
    }

    /// <summary>The packed block; or the block itself if that is no larger, as the format requires.</summary>
    public byte[] Finish()
    {
        bits.Clear();
        bits.MakeRoom(sizeof(int));
        bits.Write(ZlibHeader, 16);
        Adler32 checksum = evens
            .WriteTo(bits, before: NoChange, isLast: false)
            .After(odds.WriteTo(bits, before: evens.Last, isLast: true));
        bits.FillByte();
        bits.Write((int)BinaryPrimitives.ReverseEndianness(checksum.Value), 32);
        byte[] packed = [.. bits.Bytes];
        if (packed.Length < size)
            return packed;
        byte[] plain = new byte[size];
        ExrZip.Unpack(packed, plain, runLength: false);
        return plain;
    }

    /// <summary>The differences between a plane's bytes. The first is kept back until it is known what comes before it.</summary>
    private sealed class Plane
    {
        /// <summary>A stored block's header, for one byte: that length, and its complement.</summary>
        private const int OneStoredByte = unchecked((int)0xFFFE_0001);

        private readonly DeflateBlock block = new();
        private byte[] changes = [];
        private byte? first;

        public byte Last { get; private set; }

        public void Clear()
        {
            block.Clear();
            first = null;
        }

        public void AddZeros(int count)
        {
            int known = count > 0 && (first is null || Last != 0) ? 1 : 0;
            if (known > 0)
                Add([0], searches: false);
            block.Add(NoChange, count - known);
        }

        public void Add(ReadOnlySpan<byte> bytes, bool searches)
        {
            if (changes.Length < bytes.Length)
                changes = new byte[2 * bytes.Length];
            Span<byte> own = changes.AsSpan(0, bytes.Length);
            own[0] = (byte)(bytes[0] - Last);
            TensorPrimitives.Subtract(bytes[1..], bytes[..^1], own[1..]);
            TensorPrimitives.Xor<byte>(own, NoChange, own);
            own = first is null ? own[1..] : own;
            if (searches)
                block.AddSearching(own);
            else
                block.Add(own);
            first ??= bytes[0];
            Last = bytes[^1];
        }

        public Adler32 WriteTo(BitWriter bits, byte before, bool isLast)
        {
            byte opening = (byte)(first!.Value - before + NoChange);
            bits.MakeRoom(sizeof(long));
            bits.Write(0, 3);
            bits.FillByte();
            bits.Write(OneStoredByte, 32);
            bits.Write(opening, 8);
            block.WriteTo(bits, isLast);
            return default(Adler32).After(opening, 1).After(block.Checksum);
        }
    }
}
