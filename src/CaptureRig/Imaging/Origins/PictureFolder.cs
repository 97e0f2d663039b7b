using CaptureRig.Files;
using CaptureRig.Imaging.Formats;

namespace CaptureRig.Imaging.Origins;

internal static class PictureFolder
{
    private static readonly string[] Extensions =
    [
        ".png",
        ".jpg",
        ".jpeg",
        ".tif",
        ".tiff",
        ".exr",
        ".webp",
        ".bmp",
        ".heic",
        ".heif",
        ".hif",
        ".avif",
        ".gif",
    ];

    /// <summary>By name as well as by content, so that a damaged picture is reported and not passed over.</summary>
    public static List<string> Pictures(string folder) =>
        [.. InputFile.List(folder).Where(path => IsNamedAsPicture(path) || ImageHeader.IsPicture(path))];

    public static bool IsNamedAsPicture(string path) =>
        Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>At least one picture. All other files are told of.</summary>
    public static List<string> List(string folder, Action<string> tell)
    {
        List<string> pictures = Pictures(folder);
        foreach (string other in InputFile.List(folder).Except(pictures))
            tell($"Skipped {other}: not a picture.");
        return pictures.Count > 0
            ? pictures
            : throw new CaptureRigException($"{folder} holds no pictures. Check the path.");
    }
}
