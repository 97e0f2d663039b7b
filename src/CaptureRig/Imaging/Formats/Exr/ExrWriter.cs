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
    private readonly ConcurrentBag<(float[][] Rows, Half[] Halves, ExrZipPacker Packer)> spares = [];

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
        var blocks = Cores.Ahead(Enumerable.Range(0, offsets.Length), Pack, _ => { }, int.MaxValue, cancel);
        foreach (var (block, bytes) in blocks.Index())
        {
            offsets[block] = stream.Position;
            stream.Write(MemoryMarshal.AsBytes<int>([layout.Data.Top + block * BlockRows, bytes.Length]));
            stream.Write(bytes);
            progress?.Report(new("Writing", block + 1, offsets.Length));
        }
        stream.Position = table;
        stream.Write(MemoryMarshal.AsBytes(offsets.AsSpan()));
    }

    private byte[] Pack(int index)
    {
        var (left, top, width, height) = layout.Data;
        if (!spares.TryTake(out var spare))
            spare = ([.. layout.Channels.Select(_ => new float[layout.Display.Width])], new Half[width], new());
        spare.Packer.Clear();
        for (int line = index * BlockRows; line < Math.Min(height, (index + 1) * BlockRows); line++)
        {
            row(top + line, spare.Rows);
            foreach (int channel in order)
                Drain(spare.Rows[channel].AsSpan(left, width), layout.Channels[channel], spare.Halves, spare.Packer);
        }
        byte[] packed = spare.Packer.Finish();
        spares.Add(spare);
        return packed;
    }

    /// <summary>Moves values into the block, and leaves zeros. Most of a matte's row is zero, and needs no work.</summary>
    private static void Drain(Span<float> values, ExrChannel channel, Span<Half> halves, ExrZipPacker packer)
    {
        while (!values.IsEmpty)
        {
            var (zeros, length) = FirstStretch(MemoryMarshal.Cast<float, int>(values));
            packer.AddZeros(zeros * channel.Bytes);
            Span<float> stretch = values.Slice(zeros, length);
            if (length > 0)
                packer.Add(Stored(stretch, channel, halves[..length]), areFloats: channel.Type != ExrType.Half);
            stretch.Clear();
            values = values[(zeros + length)..];
        }
    }

    /// <summary>The zeros that a row begins with, and the values from there up to the next long gap.</summary>
    private static (int Zeros, int Length) FirstStretch(ReadOnlySpan<int> values)
    {
        const int Gap = 64;
        if (values.IndexOfAnyExcept(0) is not (>= 0 and var first))
            return (values.Length, 0);
        int end = first + Gap;
        while (end + Gap <= values.Length && values.Slice(end, Gap).ContainsAnyExcept(0))
            end += Gap;
        return (first, (end + Gap > values.Length ? values.Length : end) - first);
    }

    private static ReadOnlySpan<byte> Stored(Span<float> values, ExrChannel channel, Span<Half> halves)
    {
        channel.Precision?.Round(values);
        if (channel.Type != ExrType.Half)
            return MemoryMarshal.AsBytes(values);
        TensorPrimitives.Clamp(values, (float)Half.MinValue, (float)Half.MaxValue, values);
        TensorPrimitives.ConvertToHalf(values, halves);
        return MemoryMarshal.AsBytes(halves);
    }
}
