using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using CaptureRig.Numerics;

namespace CaptureRig.Imaging.Formats.Exr;

/// <summary>Reads flat OpenEXR files, scan lines or tiles, a band of rows at a time.</summary>
/// <param name="file">It stays the caller's to dispose.</param>
/// <param name="header">Of its only part.</param>
/// <param name="name">What to call it in a message.</param>
internal sealed class ExrReader(Stream file, ExrHeader header, string name)
{
    private readonly ExrBlocks packed = new(file, header);

    public ExrHeader Header => header;

    public int Width => Header.Display.Width;

    public int Height => Header.Display.Height;

    /// <summary>The columns of the display window that have data.</summary>
    public Range Columns
    {
        get
        {
            int left = Header.Data.Left - Header.Display.Left;
            return Math.Clamp(left, 0, Width)..Math.Clamp(left + Header.Data.Width, 0, Width);
        }
    }

    public static List<ExrHeader> ReadHeaders(Stream stream, string name) =>
        Guard(name, () => ExrHeader.ReadAll(stream, name));

    public static void ZeroNonFinite(Span<float> values)
    {
        if (values.IsEmpty || TensorPrimitives.IsFiniteAll<float>(values))
            return;
        foreach (ref float value in values)
            value = float.IsFinite(value) ? value : 0;
    }

    public bool Has(string channel) => Header.Channels.Any(c => c.Name == channel);

    /// <summary>
    /// Hands over each row of the display window that has data, from several threads, with one array per channel
    /// asked for. Absent channels, pixels outside the data window and non-finite values are zero.
    /// </summary>
    public void ReadRows(IReadOnlyList<string> channels, Action<int, float[][]> row, Func<int, bool>? isWanted = null)
    {
        const int RowsAtOnce = 32;
        if (Header.IsSubsampled)
            throw new CaptureRigException(
                $"{name} has subsampled channels, which only a picture's colours may be. Save it with all channels at full size."
            );
        Wanted?[] wanted = [.. channels.Select(Find)];
        using var rows = new ThreadLocal<float[][]>(() => [.. channels.Select(_ => new float[Width])]);
        void ReadBands(int first, int end)
        {
            for (int band = first; band < end; band++)
                ReadBand(band, wanted, rows.Value!, row, isWanted);
        }

        int bands = (Header.Data.Height + Header.Block.Height - 1) / Header.Block.Height;
        Cores.Ranges(bands, Math.Max(1, RowsAtOnce / Header.Block.Height), ReadBands);
    }

    /// <summary>Each channel of a file of scan lines by itself, over the data window and at its own resolution.</summary>
    public Dictionary<string, Image> ReadPlanes() => Guard(name, () =>
        {
            var (_, _, width, height) = Header.Data;
            Image[] planes =
            [
                .. Header.Channels.Select(channel => new Image(
                    Math.Max(1, width / channel.Sampling.X),
                    Math.Max(1, height / channel.Sampling.Y),
                    1
                )),
            ];
            for (int band = 0, top = 0; top < height; band++, top += Header.Block.Height)
            {
                var shape = new ExrBlockShape(Header.Channels, width, top, Math.Min(Header.Block.Height, height - top));
                ReadOnlySpan<byte> rest = packed.Read(band, tile: 0, band, width, shape.Rows);
                foreach (var (n, y, bytes) in shape.Lines())
                {
                    ExrChannel channel = Header.Channels[n];
                    Widen(
                        rest[..bytes],
                        channel.Type,
                        planes[n].Samples.AsSpan(y / channel.Sampling.Y * planes[n].Width, planes[n].Width)
                    );
                    rest = rest[bytes..];
                }
            }
            return Header.Channels.Select(channel => channel.Name).Zip(planes).ToDictionary();
        });

    private Wanted? Find(string channel) =>
        Header.Channels.FindIndex(other => other.Name == channel) is var slot and >= 0
            ? new(Header.Channels[slot], Header.Channels.Take(slot).Sum(before => before.Bytes))
            : null;

    private int ColumnsOf(int tile) => Math.Min(Header.Block.Width, Header.Data.Width - tile * Header.Block.Width);

    private void ReadBand(
        int band,
        Wanted?[] wanted,
        float[][] values,
        Action<int, float[][]> row,
        Func<int, bool>? isWanted
    )
    {
        int across = (Header.Data.Width + Header.Block.Width - 1) / Header.Block.Width;
        int rows = Math.Min(Header.Block.Height, Header.Data.Height - band * Header.Block.Height);
        int pixelBytes = Header.Channels.Sum(channel => channel.Bytes);
        byte[] Read(int tile) =>
            Guard(name, () => packed.Read(band * across + tile, tile, band, ColumnsOf(tile), rows));
        int top = Header.Data.Top + band * Header.Block.Height - Header.Display.Top;
        if (isWanted is not null && !Enumerable.Range(top, rows).Any(y => (uint)y < Height && isWanted(y)))
            return;
        byte[][] blocks = [.. Enumerable.Range(0, across).Select(Read)];
        for (int line = 0; line < rows; line++)
        {
            int y = top + line;
            if (y < 0 || y >= Height || isWanted?.Invoke(y) == false)
                continue;
            for (int tile = 0; tile < across; tile++)
                ReadLine(blocks[tile].AsSpan(line * pixelBytes * ColumnsOf(tile)), tile, wanted, values);
            row(y, values);
        }
        Array.ForEach(blocks, block => ArrayPool<byte>.Shared.Return(block));
    }

    private void ReadLine(ReadOnlySpan<byte> line, int tile, Wanted?[] wanted, float[][] values)
    {
        int left = Header.Data.Left + tile * Header.Block.Width - Header.Display.Left;
        int from = Math.Max(left, 0);
        int count = Math.Min(left + ColumnsOf(tile), Width) - from;
        for (int n = 0; n < wanted.Length && count > 0; n++)
        {
            if (wanted[n] is not var (channel, bytesBefore))
                continue;
            int start = bytesBefore * ColumnsOf(tile) + (from - left) * channel.Bytes;
            Widen(line.Slice(start, count * channel.Bytes), channel.Type, values[n].AsSpan(from, count));
        }
    }

    private static void Widen(ReadOnlySpan<byte> bytes, ExrType type, Span<float> values)
    {
        // Most of a matte is zero.
        int size = bytes.Length / Math.Max(1, values.Length);
        int first = bytes.IndexOfAnyExcept((byte)0) is >= 0 and var at ? at / size : values.Length;
        int end = first < values.Length ? bytes.LastIndexOfAnyExcept((byte)0) / size + 1 : first;
        values[..first].Clear();
        values[end..].Clear();
        values = values[first..end];
        bytes = bytes[(first * size)..(end * size)];
        if (type == ExrType.Half)
            TensorPrimitives.ConvertToSingle(MemoryMarshal.Cast<byte, Half>(bytes), values);
        else if (type == ExrType.Float)
            MemoryMarshal.Cast<byte, float>(bytes).CopyTo(values);
        else
            TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, uint>(bytes), values);
        ZeroNonFinite(values);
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

    /// <summary>A channel, and the bytes of a pixel's channels that come before it.</summary>
    private sealed record Wanted(ExrChannel Channel, int BytesBefore);
}
