using CaptureRig.Files;

namespace CaptureRig.Imaging.Formats;

/// <summary>Has <c>oiiotool</c> rewrite the few kinds of OpenEXR and TIFF that no packaged library reads.</summary>
internal static class OpenImageIO
{
    public const string Program = "oiiotool";

    public static string HowToInstall =>
        new Package("openimageio-tools", "openimageio", "Put OpenImageIO's oiiotool.exe on the PATH.").HowToInstall;

    /// <param name="file">The file's bytes.</param>
    /// <param name="name">What to call it in a message.</param>
    /// <param name="extension">Its format's.</param>
    /// <param name="kind">What is unusual about it, as a predicate of its name.</param>
    /// <param name="arguments">Given the file's path, says what to read and how to write it.</param>
    public static byte[] Convert(
        byte[] file,
        string name,
        string extension,
        string kind,
        Func<string, IEnumerable<string>> arguments
    )
    {
        // Under a plain name, it cannot be taken for an option or a pattern of frames.
        using var scratch = new ScratchFolder();
        string input = scratch[$"in{extension}"];
        string output = scratch[$"out{extension}"];
        File.WriteAllBytes(input, file);
        ProgramResult result = ExternalProgram.Run(
            [Program, "--no-autopremult", .. arguments(input), "-o", output],
            TimeSpan.FromMinutes(5),
            $"{name} {kind}, and needs it. {HowToInstall}"
        );
        return result.ExitCode == 0 && File.Exists(output)
            ? File.ReadAllBytes(output)
            : throw new CaptureRigException(
                $"{name} {kind}, and {Program} cannot read it either ({Complaint(result).Replace(input, "the file", StringComparison.Ordinal)}). "
                    + "If it opens elsewhere, save it there as plain RGB. If not, copy it again."
            );
    }

    /// <summary>Without the command line that it repeats.</summary>
    private static string Complaint(ProgramResult result) =>
        (result with { Output = result.Output.Split("Full command line")[0] }).LastWords;
}
