using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using static System.Buffers.Binary.BinaryPrimitives;

namespace CaptureRig.Imaging.Formats.Exr;

/// <summary>Reads and unpacks the blocks of one OpenEXR part, from any thread.</summary>
internal sealed class ExrBlocks(Stream file, ExrHeader header)
{
    /// <summary>Deflate, the tightest of the codecs, expands at most 1,032 times.</summary>
    private const long MostExpansion = 1100;

    /// <returns>A pooled array, which starts with the block's bytes.</returns>
    public byte[] Read(int index, int tile, int band, int columns, int rows)
    {
        var shape = new ExrBlockShape(header.Channels, columns, band * header.Block.Height, rows);
        int size = shape.Bytes;
        ArraySegment<byte> packed = ReadPacked(
            index,
            header.IsTiled ? [tile, band, 0, 0] : [header.Data.Top + band * header.Block.Height],
            size
        );
        // Pooled, as all blocks are: fresh ones add a tenth to compositing's time, and a fifth to its memory.
        byte[] block = ArrayPool<byte>.Shared.Rent(size);
        if (packed.Count == size)
            packed.CopyTo(block);
        else if (header.Compression == ExrCompression.Piz)
            ExrPiz.Unpack(packed, block.AsSpan(0, size), shape);
        else
            ExrZip.Unpack(packed, block.AsSpan(0, size), header.Compression == ExrCompression.Rle);
        ArrayPool<byte>.Shared.Return(packed.Array!);
        return block;
    }

    /// <param name="index">The block's place in the table of offsets.</param>
    /// <param name="place">The coordinates that it must start with.</param>
    /// <param name="size">Its bytes once unpacked.</param>
    private ArraySegment<byte> ReadPacked(int index, ReadOnlySpan<int> place, int size)
    {
        Span<byte> offset = stackalloc byte[sizeof(long)];
        Span<int> head = stackalloc int[place.Length + 1];
        lock (file)
        {
            file.Position = header.Length + (long)offset.Length * index;
            file.ReadExactly(offset);
            file.Position = ReadInt64LittleEndian(offset);
            file.ReadExactly(MemoryMarshal.AsBytes(head));
            int length = head[^1];
            bool isPossible = length <= size && size <= length * MostExpansion && length <= file.Length - file.Position;
            if (!head[..^1].SequenceEqual(place) || !isPossible)
                throw new InvalidDataException();
            var packed = new ArraySegment<byte>(ArrayPool<byte>.Shared.Rent(length), 0, length);
            file.ReadExactly(packed);
            return packed;
        }
    }
}

/// <summary>A block holds its rows one after another, and in each those channels that have samples there.</summary>
/// <param name="Channels">In the file's order.</param>
/// <param name="Columns">Of pixels.</param>
/// <param name="Top">Its first row, from the data window's.</param>
/// <param name="Rows">Of pixels.</param>
internal sealed record ExrBlockShape(IReadOnlyList<ExrChannel> Channels, int Columns, int Top, int Rows)
{
    public int Bytes => Channels.Sum(channel => checked(ColumnsOf(channel) * RowsOf(channel) * channel.Bytes));

    public int ColumnsOf(ExrChannel channel) => Columns / channel.Sampling.X;

    public int RowsOf(ExrChannel channel) => Enumerable.Range(Top, Rows).Count(y => y % channel.Sampling.Y == 0);

    /// <summary>Each channel's samples of each row, in the order in which they are stored.</summary>
    public IEnumerable<(int Channel, int Row, int Bytes)> Lines() =>
        from y in Enumerable.Range(Top, Rows)
        from channel in Channels.Index()
        where y % channel.Item.Sampling.Y == 0
        select (channel.Index, y, ColumnsOf(channel.Item) * channel.Item.Bytes);
}
