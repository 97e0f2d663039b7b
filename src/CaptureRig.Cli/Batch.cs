using System.Diagnostics.CodeAnalysis;
using CaptureRig.Delivery;
using CaptureRig.Imaging;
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
        string stem = ShotMatte.NameOf(Input);
        bool IsNamesake(string other) =>
            Path.GetFileNameWithoutExtension(other).Equals(stem, StringComparison.OrdinalIgnoreCase);
        return PictureFolder.Pictures(path).FirstOrDefault(IsNamesake)
            ?? throw new CaptureRigException(
                $"{path} has no picture named like {Input}. Give each picture a companion of the same name."
            );
    }
}

/// <summary>For a command that takes shots: a folder of them is a batch too.</summary>
/// <param name="Names">How to name a batch's results, if not as their inputs are.</param>
internal sealed record ShotBatch(NamePattern? Names);

/// <summary>
/// Runs a command on one picture, or on a folder of them into a folder. One bad picture does not stop the rest.
/// </summary>
internal static class Batch
{
    /// <param name="terminal">Where progress and errors go.</param>
    /// <param name="input">A picture or a folder.</param>
    /// <param name="output">The same kind.</param>
    /// <param name="extension">What results in a folder end with.</param>
    /// <param name="others">The other inputs, which must not be written over.</param>
    /// <param name="work">Makes one result.</param>
    /// <param name="shots">Null if the command takes no shots.</param>
    public static void Run(
        Terminal terminal,
        string input,
        string output,
        string extension,
        IReadOnlyList<string?> others,
        Action<BatchItem> work,
        ShotBatch? shots = null
    )
    {
        OutputGuard.Check(
            Path.TrimEndingDirectorySeparator(output),
            [.. others.Append(input).OfType<string>().Select(Path.TrimEndingDirectorySeparator)]
        );
        if (!Directory.Exists(input) || (shots is not null && Shot.Exists(input)))
        {
            ImageFile.CheckExtension(output);
            work(new(input, output));
            terminal.Say($"Wrote {output}.");
            return;
        }
        List<string> inputs =
            shots is not null && ShotMatte.ShotsIn(input) is [_, ..] found
                ? found
                : PictureFolder.List(input, terminal.Tell);
        if (File.Exists(output))
            throw new CaptureRigException($"{output} is a file, but a folder of pictures gives a folder. Name one.");
        string[] names = shots?.Names?.Apply(inputs.ConvertAll(ShotMatte.NameOf)) ?? OwnNames(inputs, extension);
        RunAll(
            terminal,
            [.. inputs.Zip(names, (each, name) => new BatchItem(each, Path.Combine(output, name)))],
            output,
            work
        );
    }

    /// <summary>Pictures that differ only in their extension keep it.</summary>
    private static string[] OwnNames(List<string> inputs, string extension)
    {
        var stems = inputs.ToLookup(ShotMatte.NameOf, StringComparer.OrdinalIgnoreCase);
        string NameOf(string input) =>
            stems[ShotMatte.NameOf(input)].Count() > 1 ? Path.GetFileName(input) : ShotMatte.NameOf(input);
        return [.. inputs.Select(input => NameOf(input) + extension)];
    }

    private static void RunAll(Terminal terminal, List<BatchItem> pictures, string output, Action<BatchItem> work)
    {
        int written = terminal.Track(progress =>
        {
            int done = 0;
            foreach (var (index, picture) in pictures.Index())
            {
                terminal.Cancel.ThrowIfCancellationRequested();
                if (terminal.Attempt(() => work(picture with { Output = OutputGuard.Check(picture.Output) })) is null)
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
