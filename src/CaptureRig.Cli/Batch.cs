using System.Diagnostics.CodeAnalysis;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Shots;

namespace CaptureRig.Cli;

/// <summary>One picture of a run: where it comes from and where its result goes.</summary>
internal sealed record BatchItem(string Input, string Output)
{
    /// <summary>
    /// The file that goes with this picture: the one named, or from a folder the one of the same name, whatever its
    /// extension.
    /// </summary>
    [return: NotNullIfNotNull(nameof(path))]
    public string? Companion(string? path)
    {
        if (!Directory.Exists(path))
            return path;
        string stem = Path.GetFileNameWithoutExtension(Input);
        bool IsNamesake(string other) =>
            Path.GetFileNameWithoutExtension(other).Equals(stem, StringComparison.OrdinalIgnoreCase);
        return Batch.Pictures(path).FirstOrDefault(IsNamesake)
            ?? throw new CaptureRigException(
                $"{path} has no picture named like {Input}. Give each picture a companion of the same name."
            );
    }
}

/// <summary>
/// Runs a command on one picture, or on a folder of them into a folder. One bad picture does not stop the rest.
/// </summary>
internal static class Batch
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
    ];

    /// <summary>By name as well as by content, so that a damaged picture is reported and not passed over.</summary>
    public static List<string> Pictures(string folder) =>
        [
            .. InputFile
                .List(folder)
                .Where(path =>
                    Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase)
                    || ImageHeader.IsPicture(path)
                ),
        ];

    /// <param name="terminal">Where progress and errors go.</param>
    /// <param name="input">A picture or a folder.</param>
    /// <param name="output">The same kind.</param>
    /// <param name="extension">What results in a folder end with.</param>
    /// <param name="others">The other inputs, which must not be written over.</param>
    /// <param name="work">Makes one result.</param>
    public static void Run(
        Terminal terminal,
        string input,
        string output,
        string extension,
        IReadOnlyList<string?> others,
        Action<BatchItem> work
    )
    {
        OutputGuard.Check(
            Path.TrimEndingDirectorySeparator(output),
            [.. others.Append(input).OfType<string>().Select(Path.TrimEndingDirectorySeparator)]
        );
        if (!Directory.Exists(input))
        {
            ImageFile.CheckExtension(output);
            work(new(input, output));
            terminal.Say($"Wrote {output}.");
            return;
        }
        RunFolder(terminal, input, output, extension, work);
    }

    private static void RunFolder(
        Terminal terminal,
        string input,
        string output,
        string extension,
        Action<BatchItem> work
    )
    {
        List<string> pictures = Pictures(input);
        if (pictures.Count == 0)
            throw new CaptureRigException($"{input} holds no pictures. Check the path.");
        if (File.Exists(output))
            throw new CaptureRigException($"{output} is a file, but a folder of pictures gives a folder. Name one.");
        var stems = pictures.ToLookup(Path.GetFileNameWithoutExtension, StringComparer.OrdinalIgnoreCase);
        string TargetOf(string picture)
        {
            string stem = Path.GetFileNameWithoutExtension(picture);
            string name = stems[stem].Count() > 1 ? Path.GetFileName(picture) : stem;
            return OutputGuard.Check(Path.Combine(output, name + extension));
        }

        int written = terminal.Track(progress =>
        {
            int done = 0;
            foreach (var (index, picture) in pictures.Index())
            {
                terminal.Cancel.ThrowIfCancellationRequested();
                if (terminal.Attempt(() => work(new(picture, TargetOf(picture)))) is null)
                    done++;
                progress.Report(new("Pictures", index + 1, pictures.Count));
            }
            return done;
        });
        terminal.Say($"Wrote {written} of {pictures.Count} pictures to {output}.");
    }

    /// <summary>The library speaks of pictures by their parts. This adds which files they were.</summary>
    public static T Naming<T>(IEnumerable<string?> files, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (CaptureRigException error)
        {
            string[] unnamed =
            [
                .. files.OfType<string>().Where(file => !error.Message.Contains(file, StringComparison.Ordinal)),
            ];
            if (unnamed.Length == 0)
                throw;
            throw new CaptureRigException($"{string.Join(", ", unnamed)}: {error.Message}", error);
        }
    }
}
