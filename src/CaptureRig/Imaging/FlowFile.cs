using System.Runtime.InteropServices;
using CaptureRig.Files;

namespace CaptureRig.Imaging;

/// <summary>Middlebury <c>.flo</c>: for each pixel, its source minus its own position.</summary>
internal static class FlowFile
{
    /// <summary>The format takes anything above 1e9 as unknown.</summary>
    public const float Unknown = 1e10f;

    /// <summary>Writes the flow to each pixel's source, which is null where it is unknown.</summary>
    public static void Write(string path, int width, int height, Func<int, int, Vector2?> source) => AtomicFile.Write(path, stream =>
    {
        stream.Write("PIEH"u8);
        stream.Write(MemoryMarshal.AsBytes<int>([width, height]));
        var row = new Vector2[width];
        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++)
                row[x] = source(x, y) - new Vector2(x, y) ?? new(Unknown);
            stream.Write(MemoryMarshal.AsBytes(row.AsSpan()));
        }
    });
}
