using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Formats.Exr;
using CaptureRig.Mattes;
using CaptureRig.Numerics;

namespace CaptureRig.Decoding;

/// <summary>For each pixel of another rig's photographs, the display pixel that lights it.</summary>
/// <param name="Sources">In display pixels.</param>
/// <param name="Confidence">Up to 1; 0 where the source is unknown.</param>
/// <param name="DisplayWidth">The patterns' width.</param>
/// <param name="DisplayHeight">Their height.</param>
internal sealed record SourceMap(Image Sources, Image Confidence, int DisplayWidth, int DisplayHeight)
{
    /// <summary>Fewer known pixels than this share are chance.</summary>
    private const double FewestKnown = 0.002;

    private static readonly string[] Channels = ["R", "G", "B", "stmap.R", "stmap.G", "confidence.Y"];

    public int Width => Sources.Width;

    public int Height => Sources.Height;

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public double DecodedShare =>
        Statistics.Spread(Sources.Area).Average(pixel => Confidence.Samples[pixel] > 0 ? 1 : 0);

    public static void CheckName(string path)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is not (".FLO" or ".EXR"))
            throw new CaptureRigException(
                $"{path}: the map is a flow file or an ST-map. End the name with .flo or .exr."
            );
    }

    public static CaptureRigException SomethingElse(string folder) =>
        new(
            $"{folder}: the photographs do not show these patterns. "
                + "Check that both are of the same capture, and that the names of both sort in show order."
        );

    public SourceMap RequireDecoded(string folder) => DecodedShare >= FewestKnown ? this : throw SomethingElse(folder);

    /// <summary>Null where nothing lights it.</summary>
    public Vector2? Source(int x, int y) => Confidence.Samples[y * Width + x] > 0 ? Sources.Xy[y * Width + x] : null;

    public void Save(string path)
    {
        if (path.EndsWith(".flo", StringComparison.OrdinalIgnoreCase))
            FlowFile.Write(path, Width, Height, Source);
        else
            ExrWriter.Write(
                path,
                Width,
                Height,
                [.. Channels.Select(name => new ExrChannel(name, ExrType.Float))],
                FillRow
            );
    }

    private void FillRow(int y, float[][] rows)
    {
        for (int x = 0; x < Width; x++)
        {
            if (Source(x, y) is not { } source)
                continue;
            Vector2 st = StMap.FromPixel(source, DisplayWidth, DisplayHeight);
            // Blue is 1 because Blender's Map UV node multiplies by it.
            ReadOnlySpan<float> values = [st.X, st.Y, 1, st.X, st.Y, Confidence.Samples[y * Width + x]];
            for (int channel = 0; channel < values.Length; channel++)
                rows[channel][x] = values[channel];
        }
    }
}
