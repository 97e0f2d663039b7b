using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using CaptureRig.Numerics;
using static System.Buffers.Binary.BinaryPrimitives;

namespace CaptureRig.Imaging.Formats;

/// <summary>Reads flat OpenEXR files, scan lines or tiles, a band of rows at a time.</summary>
internal sealed class ExrReader(byte[] file, string name)
{
    /// <summary>Deflate, the tightest of the codecs, expands at most 1,032 times.</summary>
    private const long MostExpansion = 1100;

    public ExrHeader Header { get; } = ReadHeader(new MemoryStream(file), name);

    public int Width => Header.Display.Width;

    public int Height => Header.Display.Height;

    public static ExrHeader ReadHeader(Stream stream, string name) => Guard(name, () => ExrHeader.Read(stream, name));

    public bool Has(string channel) => Header.Channels.Any(c => c.Name == channel);

    /// <summary>
    /// Hands over each row of the display window that has data, from several threads, with one array per channel
    /// asked for. Absent channels, pixels outside the data window and non-finite values are zero.
    /// </summary>
    public void ReadRows(IReadOnlyList<string> channels, Action<int, float[][]> row)
    {
        var (data, (blockWidth, blockHeight)) = (Header.Data, Header.Block);
        int across = (data.Width + blockWidth - 1) / blockWidth;
        int pixelBytes = Header.Channels.Sum(c => c.Bytes);
        int[] slots = [.. channels.Select(wanted => Header.Channels.FindIndex(c => c.Name == wanted))];
        int[] offsets = [.. slots.Select(slot => Header.Channels.Take(slot).Sum(c => c.Bytes))];
        Cores.Ranges(
            (data.Height + blockHeight - 1) / blockHeight,
            Math.Max(1, 32 / blockHeight),
            (firstBand, endBand) =>
            {
                float[][] values = [.. channels.Select(_ => new float[Width])];
                for (int band = firstBand; band < endBand; band++)
                {
                    int rows = Math.Min(blockHeight, data.Height - band * blockHeight);
                    int Columns(int tile) => Math.Min(blockWidth, data.Width - tile * blockWidth);
                    byte[][] blocks = Guard(name, () =>
                        Enumerable
                            .Range(0, across)
                            .Select(tile =>
                                ReadBlock(band * across + tile, tile, band, Columns(tile), rows, pixelBytes)
                            )
                            .ToArray()
                    );
                    for (int line = 0; line < rows; line++)
                    {
                        int y = data.Top + band * blockHeight + line - Header.Display.Top;
                        if (y < 0 || y >= Height)
                            continue;
                        for (int tile = 0; tile < across; tile++)
                        {
                            int left = data.Left + tile * blockWidth - Header.Display.Left;
                            int from = Math.Max(left, 0);
                            int count = Math.Min(left + Columns(tile), Width) - from;
                            for (int c = 0; c < slots.Length && count > 0; c++)
                            {
                                if (slots[c] >= 0 && Header.Channels[slots[c]] is var channel)
                                    Widen(
                                        blocks[tile]
                                            .AsSpan(
                                                (line * pixelBytes + offsets[c]) * Columns(tile)
                                                    + (from - left) * channel.Bytes,
                                                count * channel.Bytes
                                            ),
                                        channel.Type,
                                        values[c].AsSpan(from, count)
                                    );
                            }
                        }
                        row(y, values);
                    }
                    Array.ForEach(blocks, block => ArrayPool<byte>.Shared.Return(block));
                }
            }
        );
    }

    private static void Widen(ReadOnlySpan<byte> bytes, ExrType type, Span<float> values)
    {
        if (type == ExrType.Half)
            TensorPrimitives.ConvertToSingle(MemoryMarshal.Cast<byte, Half>(bytes), values);
        else if (type == ExrType.Float)
            MemoryMarshal.Cast<byte, float>(bytes).CopyTo(values);
        else
            TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, uint>(bytes), values);
        if (TensorPrimitives.IsFiniteAll<float>(values))
            return;
        foreach (ref float value in values)
            value = float.IsFinite(value) ? value : 0;
    }

    /// <summary>Every offset and length in the file is checked by the span that it indexes.</summary>
    private static T Guard<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error
                    is IOException
                        or InvalidDataException
                        or ArgumentException
                        or IndexOutOfRangeException
                        or OverflowException
            )
        {
            throw new CaptureRigException(
                $"{name} is a damaged or cut-off OpenEXR file. Copy or write it again.",
                error
            );
        }
    }

    private byte[] ReadBlock(int index, int tile, int band, int columns, int rows, int pixelBytes)
    {
        int at = checked((int)ReadInt64LittleEndian(file.AsSpan(Header.Length + 8 * index)));
        var place = MemoryMarshal.Cast<byte, int>(file.AsSpan(at, Header.IsTiled ? 20 : 8));
        if (
            !place[..^1]
                .SequenceEqual(Header.IsTiled ? [tile, band, 0, 0] : [Header.Data.Top + band * Header.Block.Height])
        )
            throw new InvalidDataException();
        var packed = new ArraySegment<byte>(file, at + 4 * place.Length, place[^1]);
        int size = checked(columns * rows * pixelBytes);
        if (size > packed.Count * MostExpansion || packed.Count > size)
            throw new InvalidDataException();
        // Pooled, as all blocks are: fresh ones add a tenth to compositing's time, and a fifth to its memory.
        byte[] block = ArrayPool<byte>.Shared.Rent(size);
        if (packed.Count == size)
            packed.CopyTo(block);
        else if (Header.Compression == ExrCompression.Piz)
            ExrPiz.Unpack(packed, block.AsSpan(0, size), Header.Channels, columns, rows);
        else
            ExrZip.Unpack(packed, block.AsSpan(0, size), Header.Compression == ExrCompression.Rle);
        return block;
    }
}
