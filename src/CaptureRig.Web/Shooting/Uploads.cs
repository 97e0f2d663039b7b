using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Jobs;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using Microsoft.AspNetCore.Http;

namespace CaptureRig.Web;

/// <summary>
/// Photographs and videos on their way from a phone into a shot. The files under one name are one attempt, and each is
/// streamed to disk by itself.
/// </summary>
internal sealed class Uploads(ShotShelf shelf, Bin bin, Notices notices)
{
    /// <summary>Bytes of one shot's uploads together: a sequence of large RAW files, or minutes of 4K.</summary>
    public const long Limit = 64L << 30;

    /// <summary>In an attempt that could not be imported, the reason.</summary>
    private const string RefusalName = ".refused";

    /// <summary>Where a shot keeps what was uploaded and did not become one of its photographs.</summary>
    private const string KeptName = "uploaded";

    public static string FolderIn(ShotShelf shelf) => Shot.Inside(shelf.Root, ".uploads");

    public static string AskFor(Shot shot) =>
        $"Add photographs of {(shot.Missing.Count == 1 ? "frame" : "frames")} {FrameList.Format(shot.Missing)} under Unfinished.";

    /// <summary>The attempts that are waiting, but for those that are being imported.</summary>
    public JsonArray Describe(Func<string, bool> isBusy) =>
        [
            .. from folder in Directory.Exists(FolderIn(shelf))
                ? Directory.GetDirectories(FolderIn(shelf)).Order().ToArray()
                : []
            let name = Path.GetFileName(folder)
            let files = FilesIn(folder)
            where files.Length > 0 && !isBusy(name)
            select new JsonObject
            {
                ["name"] = name,
                ["files"] = JsonField.Array(files.Select(file => file.Name)),
                ["refused"] = IsRefused(folder) ? File.ReadAllText(Path.Combine(folder, RefusalName)) : null,
            },
        ];

    /// <summary>The files that have arrived whole, with their sizes, so that a page can send only the rest.</summary>
    public JsonObject Arrived(string shot) =>
        IsRefused(FolderOf(shot))
            ? []
            : new(FilesOf(shot).Select(file => KeyValuePair.Create(file.Name, (JsonNode?)file.Length)));

    /// <summary>Makes ready for some files. Others of an earlier attempt go to the bin, unless these are to join them.</summary>
    public JsonObject Begin(string shot, IReadOnlyCollection<string> files, bool adds)
    {
        ShotFolderFor(shot);
        string folder = FolderOf(shot);
        if (adds && IsRefused(folder))
            File.Delete(Path.Combine(folder, RefusalName));
        else if (!adds && FilesOf(shot).Any(file => !files.Contains(file.Name)))
            bin.Take(folder);
        return Arrived(shot);
    }

    public void Discard(string shot) =>
        bin.Take(
            Directory.Exists(FolderOf(shot))
                ? FolderOf(shot)
                : throw new Refusal(404, "There is no upload of that name.")
        );

    /// <summary>A new shot's, or that of one which lacks frames.</summary>
    public string ShotFolderFor(string name) =>
        shelf.Find(name) is not { } folder ? shelf.NewFolder(name)
        : Shot.Open(folder).IsComplete
            ? throw new Refusal(
                409,
                $"\"{name}\" is a finished shot, and will not be replaced. Upload these under another name."
            )
        : folder;

    public async Task Receive(string shot, string name, Stream body, long? length, CancellationToken cancel)
    {
        ShotFolderFor(shot);
        if (IsRefused(FolderOf(shot)))
            bin.Take(FolderOf(shot));
        string path = Shot.Inside(FolderOf(shot), ShotShelf.CheckedName(name, "A file's name", longest: 200));
        if (length is null)
            throw new Refusal(411, "An upload must say how long it is.");
        if (length + FilesOf(shot).Sum(file => file.Length) > Limit)
            throw new Refusal(
                413,
                $"{name} takes \"{shot}\" past the limit of {Limit >> 30} GB. Upload one sequence at a time."
            );
        if (File.Exists(path))
            throw new Refusal(
                409,
                $"\"{shot}\" has another {name} already, which will not be replaced. Rename the file."
            );
        string partial = Path.Combine(Path.GetDirectoryName(path)!, $".{Guid.NewGuid():N}{PartialFiles.Suffix}");
        try
        {
            await Store(body, partial, cancel);
            Renaming.Move(partial, path, replace: false);
        }
        catch (Exception error)
            when (error
                    is BadHttpRequestException
                        or OperationCanceledException
                        or Microsoft.AspNetCore.Connections.ConnectionResetException
            )
        {
            string message =
                $"The upload of {name} broke off. The files before it are kept: choose the same ones again to go on.";
            notices.PostError(message, shot);
            throw new Refusal(400, message);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw AtomicFile.Failure(path, error);
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }

    /// <returns>What the operator should know of it.</returns>
    public IReadOnlyList<Warning> Import(
        string shot,
        Rig rig,
        string folder,
        IProgress<Progression> progress,
        CancellationToken cancel
    )
    {
        string source = FolderOf(shot);
        string Plain(string text) =>
            text.Replace(source + Path.DirectorySeparatorChar, "", StringComparison.Ordinal)
                .Replace(source, "The upload", StringComparison.Ordinal);
        ImportResult report;
        try
        {
            report = ImportJob.Run(
                new()
                {
                    Source = source,
                    Rig = rig,
                    Output = folder,
                    Resume = true,
                },
                progress,
                cancel
            );
        }
        catch (CaptureRigException error)
        {
            if (Directory.Exists(source))
                AtomicFile.WriteText(Path.Combine(source, RefusalName), Plain(error.Message));
            throw new CaptureRigException(Plain(error.Message), error);
        }
        PutAway(shot, report.Shot);
        var skipped = report.Skipped.Select(line => new Warning(WarningKind.Skipped, $"Skipped {line}"));
        Warning[] remarks =
        [
            .. report.Warnings.Concat(skipped).Select(warning => warning with { Text = Plain(warning.Text) }),
        ];
        return report.Shot.IsComplete
            ? remarks
            : throw new Setback(
                $"\"{shot}\" lacks {Plural.Of(report.Shot.Missing.Count, "frame")}. {AskFor(report.Shot)}",
                remarks
            );
    }

    private static async Task Store(Stream body, string path, CancellationToken cancel)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        await using var file = new FileStream(path, FileMode.CreateNew);
        await body.CopyToAsync(file, cancel);
        file.Flush(flushToDisk: true);
    }

    /// <summary>A file that the shot now holds byte for byte is only a second copy. All others move into the shot.</summary>
    private void PutAway(string name, Shot shot)
    {
        HashSet<string> held = [.. shot.Photos.Select(photo => photo.Sha256)];
        foreach (FileInfo file in FilesOf(name))
        {
            string checksum;
            using (FileStream stream = file.OpenRead())
                checksum = Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(stream));
            string kept = Shot.Inside(shot.Folder, KeptName, $"{checksum[..8]}-{file.Name}");
            if (held.Contains(checksum) || File.Exists(kept))
                file.Delete();
            else
                file.MoveTo(
                    Path.Combine(
                        Directory.CreateDirectory(Path.GetDirectoryName(kept)!).FullName,
                        Path.GetFileName(kept)
                    )
                );
        }
    }

    private static bool IsRefused(string folder) => File.Exists(Path.Combine(folder, RefusalName));

    private static FileInfo[] FilesIn(string folder) =>
        Directory.Exists(folder)
            ? [.. new DirectoryInfo(folder).GetFiles().Where(file => file.Name[0] != '.').OrderBy(file => file.Name)]
            : [];

    private string FolderOf(string shot) => Shot.Inside(FolderIn(shelf), ShotShelf.CheckedName(shot));

    private FileInfo[] FilesOf(string shot) => FilesIn(FolderOf(shot));
}
