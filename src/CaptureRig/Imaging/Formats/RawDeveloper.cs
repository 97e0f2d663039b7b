using CaptureRig.Files;

namespace CaptureRig.Imaging.Formats;

/// <summary>Develops camera RAW to a linear 16-bit TIFF through LibRaw's <c>dcraw_emu</c>.</summary>
internal static class RawDeveloper
{
    public const string Program = "dcraw_emu";
    public const string HowToInstall =
        "RAW files need LibRaw: on Debian, run \"sudo apt-get install libraw-bin\"; "
        + "elsewhere put dcraw_emu on the PATH.";

    /// <param name="file">The RAW file's bytes.</param>
    /// <param name="name">What to call it in a message.</param>
    /// <param name="forViewing">
    /// White-balanced, upright sRGB; otherwise the sensor's own channels, to measure with.
    /// </param>
    public static byte[] Develop(byte[] file, string name, bool forViewing)
    {
        // A copy under a plain name cannot be taken for an option, and needs no particular code page.
        using var scratch = new ScratchFolder();
        File.WriteAllBytes(scratch["in.raw"], file);
        // Demosaicing misjudges edges unless the channels are about equal on white. LibRaw's own balance is for daylight,
        // which is a monitor's white; and unlike the camera's, it is the same in every photograph.
        string[] look = forViewing ? ["-w", "-o", "1"] : ["-o", "0", "-t", "0"];
        // Without "-c 0" the scale follows each picture's brightest pixel, and equal exposures would differ.
        var result = ExternalProgram.Run(
            [Program, "-4", "-c", "0", "-H", "0", .. look, "-T", "-Z", scratch["out.tiff"], scratch["in.raw"]],
            TimeSpan.FromMinutes(3),
            HowToInstall
        );
        // Old versions exit with 0 when they fail, so the output is what counts.
        return result.ExitCode == 0 && new FileInfo(scratch["out.tiff"]) is { Exists: true, Length: > 0 }
            ? File.ReadAllBytes(scratch["out.tiff"])
            : throw new CaptureRigException(
                $"{name}: LibRaw could not develop it "
                    + $"({result.LastWords.Replace(scratch["in.raw"], "the file", StringComparison.Ordinal)}). "
                    + "Copy it again, update LibRaw, or convert it to DNG."
            );
    }
}
