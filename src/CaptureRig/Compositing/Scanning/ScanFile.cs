using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Formats.Exr;
using CaptureRig.Mattes;

namespace CaptureRig.Compositing.Scanning;

/// <summary>A shadow scan as an OpenEXR ST-map, with its version in the header.</summary>
internal static class ScanFile
{
    private const string VersionKey = "capturerig:scan",
        Version = "1";

    private static readonly string[] Channels = ["R", "G", "B", "confidence.Y"];

    public static void CheckName(string path)
    {
        if (!path.EndsWith(".exr", StringComparison.OrdinalIgnoreCase))
            throw new CaptureRigException($"{path}: a scan is an OpenEXR file. End the name with .exr.");
    }

    public static void Write(ShadowScan scan, string path)
    {
        var (steps, confidence) = scan;
        void Fill(int y, float[][] rows)
        {
            for (int x = 0; x < steps.Width; x++)
            {
                int pixel = y * steps.Width + x;
                Vector2 st = StMap.FromPixel(new Vector2(x, y) + steps.Xy[pixel], steps.Width, steps.Height);
                rows[0][x] = st.X;
                rows[1][x] = st.Y;
                // Blender's Map UV node multiplies by blue.
                rows[2][x] = 1;
                rows[3][x] = confidence.Samples[pixel];
            }
        }

        var whole = new ExrWindow(0, 0, steps.Width, steps.Height);
        var layout = new ExrLayout(whole, whole, [.. Channels.Select(name => new ExrChannel(name, ExrType.Float))])
        {
            Texts = new Dictionary<string, string> { [VersionKey] = Version },
        };
        ExrWriter.Write(path, layout, Fill);
    }

    public static ShadowScan Read(string path)
    {
        byte[] bytes = InputFile.ReadBytes(path);
        if (ImageHeader.Read(bytes, path).Check(path).Format != ImageFormat.Exr)
            throw NoScan(path);
        ExrReader file = ExrFile.Open(new MemoryStream(bytes), path);
        if (!file.Header.Texts.TryGetValue(VersionKey, out string? version) || !file.Has("R") || !file.Has("G"))
            throw NoScan(path);
        if (version != Version)
            throw new CaptureRigException($"{path} is a scan from a later release of CaptureRig. Update it.");
        var scan = new ShadowScan(new(file.Width, file.Height, 2), new(file.Width, file.Height, 1));
        file.ReadRows(Channels, (y, rows) =>
        {
            for (int x = 0; x < file.Width; x++)
                scan.Steps.Xy[y * file.Width + x] =
                    StMap.ToPixel(new(rows[0][x], rows[1][x]), file.Width, file.Height) - new Vector2(x, y);
            rows[3].CopyTo(scan.Confidence.Samples, y * file.Width);
        });
        return scan;
    }

    private static CaptureRigException NoScan(string path) =>
        new($"{path} is not a shadow scan. Give the file that \"shadow scan\" wrote.");
}
