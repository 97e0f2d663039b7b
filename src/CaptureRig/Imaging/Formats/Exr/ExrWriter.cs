using System.Buffers;
using System.Collections.Concurrent;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using CaptureRig.Files;
using CaptureRig.Numerics;

namespace CaptureRig.Imaging.Formats.Exr;

/// <summary>What a file is to hold.</summary>
/// <param name="Display">The whole picture, which starts at zero.</param>
/// <param name="Data">The part of it that is stored.</param>
/// <param name="Channels">In any order.</param>
internal sealed record ExrLayout(ExrWindow Display, ExrWindow Data, IReadOnlyList<ExrChannel> Channels)
{
    public IReadOnlyDictionary<string, string> Texts { get; init; } = new Dictionary<string, string>();
}

/// <summary>Writes ZIP-compressed scan-line OpenEXR.</summary>
internal sealed class ExrWriter
{
    private const int BlockRows = 16;

    private readonly ExrLayout layout;
    private readonly Action<int, float[][]> row;

    /// <summary>The channels' indices in the file's order, which is by name.</summary>
    private readonly int[] order;
    private readonly ConcurrentBag<float[][]> spareRows = [];

    /// <summary>Reused: fresh buffers would be three times a large file's size in garbage.</summary>
    private readonly ConcurrentBag<MemoryStream> spareBlocks = [];

    private ExrWriter(ExrLayout layout, Action<int, float[][]> row)
    {
        this.layout = layout;
        this.row = row;
        order =
        [
            .. Enumerable.Range(0, layout.Channels.Count).OrderBy(i => layout.Channels[i].Name, StringComparer.Ordinal),
        ];
    }

    public static void Write(
        string path,
        int width,
        int height,
        IReadOnlyList<ExrChannel> channels,
        Action<int, float[][]> row
    )
    {
        var whole = new ExrWindow(0, 0, width, height);
        Write(path, new(whole, whole, channels), row);
    }

    /// <summary>
    /// Asks for each row of the data window, from several threads, as one zeroed array of the picture's width for each
    /// channel in the layout's order.
    /// </summary>
    public static void Write(
        string path,
        ExrLayout layout,
        Action<int, float[][]> row,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    ) => AtomicFile.Write(path, stream => new ExrWriter(layout, row).WriteTo(stream, progress, cancel));

    private void WriteTo(Stream stream, IProgress<Progression>? progress, CancellationToken cancel)
    {
        stream.Write(ExrHeader.Write(layout, order.Select(i => layout.Channels[i])));
        long table = stream.Position;
        long[] offsets = new long[(layout.Data.Height + BlockRows - 1) / BlockRows];
        stream.Write(MemoryMarshal.AsBytes(offsets.AsSpan()));
        var blocks = Cores.Ahead(Enumerable.Range(0, offsets.Length), Pack, spareBlocks.Add, int.MaxValue, cancel);
        foreach (var (block, bytes) in blocks.Index())
        {
            offsets[block] = stream.Position;
            stream.Write(MemoryMarshal.AsBytes<int>([layout.Data.Top + block * BlockRows, (int)bytes.Length]));
            bytes.WriteTo(stream);
            progress?.Report(new("Writing", block + 1, offsets.Length));
        }
        stream.Position = table;
        stream.Write(MemoryMarshal.AsBytes(offsets.AsSpan()));
    }

    private MemoryStream Pack(int index)
    {
        MemoryStream packed = spareBlocks.TryTake(out MemoryStream? spare) ? spare : new();
        var (left, top, width, height) = layout.Data;
        int rows = Math.Min(BlockRows, height - index * BlockRows);
        if (!spareRows.TryTake(out float[][]? values))
            values = [.. layout.Channels.Select(_ => new float[layout.Display.Width])];
        byte[] block = ArrayPool<byte>.Shared.Rent(rows * width * layout.Channels.Sum(channel => channel.Bytes));
        int length = 0;
        for (int line = 0; line < rows; line++)
        {
            row(top + index * BlockRows + line, values);
            foreach (int channel in order)
                length += Drain(values[channel].AsSpan(left, width), layout.Channels[channel], block.AsSpan(length));
        }
        ExrZip.Pack(block.AsSpan(0, length), packed);
        ArrayPool<byte>.Shared.Return(block);
        spareRows.Add(values);
        return packed;
    }

    /// <summary>Moves values into the block, and leaves zeros. Most of a matte's row is zero, and needs no work.</summary>
    /// <returns>The bytes that they take.</returns>
    private static int Drain(Span<float> values, ExrChannel channel, Span<byte> bytes)
    {
        int length = values.Length * channel.Bytes;
        bytes[..length].Clear();
        Span<int> bits = MemoryMarshal.Cast<float, int>(values);
        if (bits.IndexOfAnyExcept(0) is not (>= 0 and var first))
            return length;
        values = values[first..(bits.LastIndexOfAnyExcept(0) + 1)];
        bytes = bytes[(first * channel.Bytes)..];
        if (channel.Type == ExrType.Half)
        {
            TensorPrimitives.Clamp(values, (float)Half.MinValue, (float)Half.MaxValue, values);
            TensorPrimitives.ConvertToHalf(values, MemoryMarshal.Cast<byte, Half>(bytes));
        }
        else
            MemoryMarshal.AsBytes(values).CopyTo(bytes);
        values.Clear();
        return length;
    }
}
