using System.Runtime.InteropServices;
using CaptureRig.Files;
using CaptureRig.Numerics;

namespace CaptureRig.Imaging.Formats;

/// <summary>Middlebury <c>.flo</c>: for each pixel, its source minus its own position.</summary>
internal static class FlowFile
{
    /// <summary>The format takes anything above 1e9 as unknown.</summary>
    public const float Unknown = 1e10f;

    private const int RowsAtOnce = 128;

    /// <summary>Writes the flow to each pixel's source, which is null where it is unknown.</summary>
    public static void Write(string path, int width, int height, Func<int, int, Vector2?> source) =>
        AtomicFile.Write(path, stream =>
        {
            stream.Write("PIEH"u8);
            stream.Write(MemoryMarshal.AsBytes<int>([width, height]));
            var rows = new Vector2[width * RowsAtOnce];
            for (int top = 0; top < height; top += RowsAtOnce)
            {
                Cores.Rows(Math.Min(RowsAtOnce, height - top), y =>
                {
                    for (int x = 0; x < width; x++)
                        rows[y * width + x] = source(x, top + y) is { } at
                            ? at - new Vector2(x, top + y)
                            : new(Unknown);
                });
                stream.Write(MemoryMarshal.AsBytes(rows.AsSpan(0, width * Math.Min(RowsAtOnce, height - top))));
            }
        });
}
