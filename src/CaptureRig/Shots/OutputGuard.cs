using CaptureRig.Files;
using CaptureRig.Imaging.Formats;

namespace CaptureRig.Shots;

/// <summary>
/// Refuses an output path that would cost the user a photograph, a shot or an input. Earlier results may be replaced.
/// </summary>
internal static class OutputGuard
{
    public static string Check(string path, params IEnumerable<string?> inputs)
    {
        string Real(string p) =>
            new FileInfo(p) is { Exists: true, LinkTarget: not null } link
                ? link.ResolveLinkTarget(true)!.FullName
                : Path.GetFullPath(p);
        string full = Real(path);
        var comparison = Platform.Current.TellsCase ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        if (inputs.Any(input => !string.IsNullOrEmpty(input) && Real(input).Equals(full, comparison)))
            throw new CaptureRigException(
                $"{path} is one of the inputs, and will not be replaced. Choose another name for the result."
            );
        DirectoryInfo? parent = Directory.GetParent(Path.TrimEndingDirectorySeparator(full));
        if (
            Shot.Exists(full)
            || (
                parent?.Parent is { } shot
                && Shot.Exists(shot.FullName)
                && parent.Name is Shot.PhotosName or ShotWriter.RejectedName
            )
        )
            throw new CaptureRigException(
                $"{path} is {(Shot.Exists(full) ? "a shot" : "among a shot's photographs")}, and will not be "
                    + "written over. Choose another place for the result."
            );
        if (
            File.Exists(full)
            && ImageHeader.Sniff(full) is not (ImageFormat.Unknown or ImageFormat.Exr)
            && ImageHeader.Read(InputFile.ReadBytes(full), full)
                is { Format: ImageFormat.Raw }
                    or { FromCamera: true }
                    or { Taken: not null }
        )
        {
            throw new CaptureRigException(
                $"{path} is a camera's photograph, and will not be replaced. Choose another name for the result."
            );
        }
        return path;
    }
}
