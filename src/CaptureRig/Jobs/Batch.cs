using System.Diagnostics.CodeAnalysis;
using CaptureRig.Delivery;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;
using CaptureRig.Shots;

namespace CaptureRig.Jobs;

/// <summary>One picture of a run: where it comes from and where its result goes.</summary>
internal sealed record BatchItem(string Input, string Output)
{
    /// <summary>The one of its separate objects that the result is of, if each gets its own.</summary>
    public int? Object { get; init; }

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

/// <summary>For a job that takes shots: a folder of them is a batch too.</summary>
/// <param name="Names">How to name a batch's results, if not as their inputs are.</param>
/// <param name="Object">The one that every result shows, if it is only one.</param>
/// <param name="CountObjects">Null unless each of an input's objects gets a result of its own.</param>
internal sealed record ShotBatch(NamePattern? Names, int? Object = null, Func<string, int>? CountObjects = null);

/// <summary>
/// Does a job on one picture, or on a folder of them into a folder. One bad picture does not stop the rest.
/// </summary>
internal static class Batch
{
    /// <param name="journal">Where progress and failures go.</param>
    /// <param name="request">Says where the results go.</param>
    /// <param name="input">A picture or a folder.</param>
    /// <param name="others">The other inputs, which must not be written over.</param>
    /// <param name="work">Makes one result.</param>
    /// <param name="shots">Null if the job takes no shots.</param>
    public static FilesResult Run(
        Journal journal,
        PictureRequest request,
        string input,
        IReadOnlyList<string?> others,
        Action<BatchItem> work,
        ShotBatch? shots = null
    )
    {
        string output = request.Output;
        OutputGuard.Check(
            Path.TrimEndingDirectorySeparator(output),
            [.. others.Append(input).OfType<string>().Select(Path.TrimEndingDirectorySeparator)]
        );
        bool isOne = !Directory.Exists(input) || (shots is not null && Shot.Exists(input));
        if (isOne && shots?.CountObjects is null)
        {
            ImageFile.CheckExtension(output);
            work(new(input, output));
            return journal.Wrote(output);
        }
        List<string> inputs =
            isOne ? [input]
            : shots is not null && ShotMatte.ShotsIn(input) is [_, ..] found ? found
            : PictureFolder.List(input, journal.Skip);
        if (File.Exists(output))
            throw new CaptureRigException($"{output} is a file, but a folder of pictures gives a folder. Name one.");
        List<BatchItem> items = shots?.Names is { } pattern
            ? Named(journal, inputs, shots, pattern, output)
            :
            [
                .. inputs.Zip(OwnNames(inputs, request.Extension), (each, name) =>
                    new BatchItem(each, Path.Combine(output, name))
                ),
            ];
        int written = RunAll(journal, items, work);
        return journal.Close(new FilesResult(written), $"Wrote {written} of {items.Count} pictures to {output}.");
    }

    private static List<BatchItem> Named(
        Journal journal,
        List<string> inputs,
        ShotBatch shots,
        NamePattern pattern,
        string folder
    )
    {
        IEnumerable<int?> ObjectsIn(string input)
        {
            if (shots.CountObjects is null)
                return [null];
            int count = 0;
            journal.Attempt(() => count = shots.CountObjects(input));
            return Enumerable.Range(1, count).Cast<int?>();
        }

        var pictures = (
            from input in inputs.Index()
            from number in ObjectsIn(input.Item)
            select (
                Input: input.Item,
                Object: number,
                Title: new Titled(ShotMatte.NameOf(input.Item), input.Index + 1, number ?? shots.Object)
            )
        ).ToList();
        string[] names = pattern.Apply(pictures.ConvertAll(picture => picture.Title));
        return
        [
            .. pictures.Zip(names, (picture, name) =>
                new BatchItem(picture.Input, Path.Combine(folder, name)) { Object = picture.Object }
            ),
        ];
    }

    /// <summary>Pictures that differ only in their extension keep it.</summary>
    private static string[] OwnNames(List<string> inputs, string extension)
    {
        var stems = inputs.ToLookup(ShotMatte.NameOf, StringComparer.OrdinalIgnoreCase);
        string NameOf(string input) =>
            stems[ShotMatte.NameOf(input)].Count() > 1 ? Path.GetFileName(input) : ShotMatte.NameOf(input);
        return [.. inputs.Select(input => NameOf(input) + extension)];
    }

    private static int RunAll(Journal journal, List<BatchItem> pictures, Action<BatchItem> work)
    {
        int written = 0;
        foreach (var (index, picture) in pictures.Index())
        {
            journal.Cancel.ThrowIfCancellationRequested();
            if (journal.Attempt(() => work(picture with { Output = OutputGuard.Check(picture.Output) })) is null)
                written++;
            journal.Progress?.Report(new("Pictures", index + 1, pictures.Count));
        }
        return written;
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
