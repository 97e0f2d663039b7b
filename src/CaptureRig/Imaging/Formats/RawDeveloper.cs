using System.Collections.Concurrent;
using System.IO.Hashing;
using CaptureRig.Files;

namespace CaptureRig.Imaging.Formats;

/// <summary>Develops camera RAW to a linear 16-bit TIFF through LibRaw's <c>dcraw_emu</c>.</summary>
internal static class RawDeveloper
{
    public const string Program = "dcraw_emu";

    /// <summary>Bytes. The RAW files that have no signature are of old cameras, and LibRaw knows them by their lengths.</summary>
    private const long SmallestUnsigned = 60_000,
        LargestUnsigned = 128 << 20;

    /// <summary>How LibRaw reports data that it cannot decode. It then goes on, and may write noise and exit with 0.</summary>
    private static readonly string[] Complaints = ["data corrupted", "Corrupt data", "Unexpected end of file"];

    private static readonly ConcurrentDictionary<ulong, bool> Recognised = [];

    public static string HowToInstall =>
        "RAW files need LibRaw. "
        + new Package(
            "libraw-bin",
            "libraw",
            "Get it from libraw.org, and put its dcraw_emu.exe on the PATH."
        ).HowToInstall;

    public static bool MayLackSignature(long length) => length is >= SmallestUnsigned and <= LargestUnsigned;

    /// <summary>Whether LibRaw reads a file that has no signature that is known here.</summary>
    public static bool Recognises(byte[] file) =>
        MayLackSignature(file.Length)
        && ExternalProgram.IsInstalled(Program)
        && Recognised.GetOrAdd(XxHash3.HashToUInt64(file), _ => Run(file, ["-h"]).Tiff is not null);

    /// <param name="file">The RAW file's bytes.</param>
    /// <param name="name">What to call it in a message.</param>
    /// <param name="forViewing">
    /// White-balanced, upright sRGB; otherwise the sensor's own channels, to measure with.
    /// </param>
    public static byte[] Develop(byte[] file, string name, bool forViewing)
    {
        // Demosaicing misjudges edges unless the channels are about equal on white. LibRaw's own balance is for daylight,
        // which is a monitor's white; and unlike the camera's, it is the same in every photograph.
        string[] look = forViewing ? ["-w", "-o", "1"] : ["-o", "0", "-t", "0"];
        // Without "-c 0" the scale follows each picture's brightest pixel, and equal exposures would differ.
        var (tiff, words) = Run(file, ["-4", "-c", "0", "-H", "0", .. look]);
        return tiff
            ?? throw new CaptureRigException(
                $"{name}: LibRaw could not develop it ({words}). Either it is damaged, or this LibRaw does not know the camera's "
                    + "compression. Set the camera to RAW + JPEG or to uncompressed RAW, update LibRaw, or convert the files to DNG."
            );
    }

    /// <returns>No picture if it failed.</returns>
    private static (byte[]? Tiff, string Words) Run(byte[] file, string[] options)
    {
        // A copy under a plain name cannot be taken for an option, and needs no particular code page.
        using var scratch = new ScratchFolder();
        var (input, output) = (scratch["in.raw"], scratch["out.tiff"]);
        File.WriteAllBytes(input, file);
        ProgramResult result = ExternalProgram.Run(
            [Program, .. options, "-T", "-Z", output, input],
            TimeSpan.FromMinutes(3),
            HowToInstall
        );
        bool complains = Complaints.Any(phrase => result.Output.Contains(phrase, StringComparison.Ordinal));
        // Old versions exit with 0 when they fail, so the output is what counts.
        bool isSound = result.ExitCode == 0 && !complains && new FileInfo(output) is { Exists: true, Length: > 0 };
        return (
            isSound ? File.ReadAllBytes(output) : null,
            result.LastWords.Replace(input, "the file", StringComparison.Ordinal)
        );
    }
}
