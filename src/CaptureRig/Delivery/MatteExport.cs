using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Mattes;

namespace CaptureRig.Delivery;

/// <summary>Writes a matte's parts as files for programs that do not read its layers.</summary>
internal static class MatteExport
{
    public static readonly IReadOnlyDictionary<string, Action<Matte, string>> Files = new Dictionary<
        string,
        Action<Matte, string>
    >
    {
        ["alpha.png"] = (matte, path) => SaveData(matte.Alpha(), path, 16),
        ["cutout.png"] = (matte, path) => matte.Cutout().Save(path, 16),
        ["foreground.exr"] = (matte, path) => matte.Foreground().Save(path),
        ["transmittance.png"] = (matte, path) => matte.Transmittance().Save(path, 16),
        ["transmittance.exr"] = (matte, path) => matte.Transmittance().Save(path),
        ["confusion.png"] = (matte, path) => SaveData(matte.Confusion(), path, 8),
        ["confidence.png"] = (matte, path) => SaveData(matte.Confidence(), path, 8),
        ["stmap.exr"] = (matte, path) => matte.StCoordinates().Save(path),
        ["coverage.png"] = (matte, path) =>
            SaveData(Image.FromValues(matte.Width, matte.Height, (x, y) => matte.IsClear(x, y) ? 0 : 1), path, 8),
        ["blender.py"] = SaveScript,
        ["composite.nk"] = SaveScript,
        ["flow.flo"] = (matte, path) => FlowFile.Write(path, matte.Width, matte.Height, matte.Source),
    };

    private static void SaveScript(Matte matte, string path) =>
        AtomicFile.WriteText(
            path,
            EmbeddedText
                .Read(typeof(MatteExport), Path.GetFileName(path))
                .Replace("@WIDTH@", $"{matte.Width}", StringComparison.Ordinal)
                .Replace("@HEIGHT@", $"{matte.Height}", StringComparison.Ordinal)
        );

    private static void SaveData(Image image, string path, int bits) =>
        AtomicFile.Write(path, ImageFile.Encode(image, ".png", bits, data: true));
}
