using CaptureRig.Files;
using CaptureRig.Patterns;

namespace CaptureRig.Shots;

/// <summary>
/// The only writer of a shot, holding its lock. A photograph reaches the disk before the manifest names it, and the
/// manifest is replaced in one step, so the shot is valid at every moment. Nothing here deletes or replaces a
/// photograph.
/// </summary>
internal sealed class ShotWriter : IDisposable
{
    public const string RejectedName = "rejected";
    private const string IncomingName = "incoming",
        LockName = ".lock";
    private readonly FileStream lockFile;
    private readonly Lock gate = new();

    private ShotWriter(FileStream lockFile, Shot shot)
    {
        this.lockFile = lockFile;
        Shot = shot;
    }

    public Shot Shot { get; private set; }

    /// <summary>Called after each change on disk: the moments at which a kill could leave the shot.</summary>
    public Action? Changed { get; set; }

    /// <summary>Refuses a folder that a new shot may not take, before any work is done.</summary>
    public static void RequireFree(string folder)
    {
        if (Shot.Exists(folder))
        {
            TakeLock(folder).Dispose();
            throw new CaptureRigException(
                $"{folder} already holds a shot, which will not be replaced. "
                    + "Choose another folder, or add `Resume` to finish it."
            );
        }
        if (
            File.Exists(folder)
            || (
                Directory.Exists(folder)
                && Directory.EnumerateFileSystemEntries(folder).Any(entry => !Path.GetFileName(entry).StartsWith('.'))
            )
        )
            throw new CaptureRigException(
                $"{folder} is not empty, and a shot needs a folder of its own. Choose a new one."
            );
    }

    public static ShotWriter Create(string folder, Sequence sequence, string camera) =>
        Locked(
            folder,
            () => RequireFree(folder),
            lockFile =>
            {
                if (Shot.Exists(folder))
                    throw new CaptureRigException(
                        $"{folder} was taken by another shoot just now. Choose another folder."
                    );
                var writer = new ShotWriter(lockFile, new(folder, sequence, camera, DateTime.UtcNow, []));
                writer.Commit(writer.Shot);
                return writer;
            }
        );

    /// <summary>
    /// Opens a shot to add to it. A frame whose photograph has been changed or lost counts as missing again.
    /// </summary>
    public static ShotWriter Resume(string folder, Action<string> tell) =>
        Locked(
            folder,
            () => Shot.Open(folder),
            lockFile =>
            {
                var writer = new ShotWriter(lockFile, Shot.Open(folder));
                foreach (
                    var frame in writer
                        .Shot.Photos.GroupBy(p => p.Frame)
                        .Where(frame => !frame.All(writer.IsIntact))
                        .ToList()
                )
                {
                    tell(
                        $"The photograph of frame {frame.Key + 1} was changed or lost after the shoot, and is "
                            + "needed again."
                    );
                    writer.SetAside([frame.Key]);
                }
                return writer;
            }
        );

    /// <summary>
    /// A new empty folder for one exposure. It is inside the shot, so that an interrupted exposure is not lost.
    /// </summary>
    public string NewIncoming() =>
        Writing(() =>
            Path.GetFullPath(Directory.CreateDirectory(Unused(Subfolder(IncomingName), "exposure", "")).FullName)
        );

    /// <summary>The files of exposures that a kill left unlisted, grouped by exposure.</summary>
    public List<List<string>> Leftovers()
    {
        string incoming = Shot.Inside(Shot.Folder, IncomingName);
        string photos = Shot.Inside(Shot.Folder, Shot.PhotosName);
        IEnumerable<string> Real(string folder) =>
            InputFile.List(folder).Select(path => Shot.Inside(folder, Path.GetFileName(path)));
        var unlisted = Directory.Exists(photos)
            ? Real(photos).Where(path => Shot.Photos.All(p => p.File != Path.GetFileName(path)))
            : [];
        var waiting = Directory.Exists(incoming)
            ? Directory
                .EnumerateDirectories(incoming)
                .Select(path => Real(Shot.Inside(incoming, Path.GetFileName(path))).ToList())
            : [];
        return
        [
            .. unlisted
                .GroupBy(path => Path.GetFileName(path).Split('-')[0])
                .Select(frame => frame.ToList())
                .Concat(waiting)
                .Where(files => files.Count > 0),
        ];
    }

    /// <summary>Adds a frame's files, which are moved if they are inside the shot already and copied if not.</summary>
    public void Add(int frame, IEnumerable<(string Path, bool Spare)> files, bool move, int retakes = 0)
    {
        List<ShotPhoto> added = [];
        foreach (var (path, spare) in files)
        {
            byte[] bytes = InputFile.ReadBytes(path);
            string extension = new([.. Path.GetExtension(path).Skip(1).Where(char.IsAsciiLetterOrDigit).Take(8)]);
            string target = Writing(() =>
                Unused(
                    Subfolder(Shot.PhotosName),
                    Shot.Sequence.FrameName(frame),
                    extension.Length > 0 ? $".{extension}" : ""
                )
            );
            if (move)
                Move(path, target);
            else
                AtomicFile.Write(target, bytes, replace: false);
            Changed?.Invoke();
            added.Add(new(frame, Path.GetFileName(target), Shot.Checksum(bytes), spare, retakes));
        }
        lock (gate)
            Commit(Shot.With(Shot.Photos.Concat(added)));
    }

    /// <summary>Makes frames missing again. Their photographs go into the <c>rejected</c> folder.</summary>
    public void SetAside(IEnumerable<int> frames)
    {
        foreach (int frame in frames)
        {
            ShotPhoto[] photos = [.. Shot.Photos.Where(photo => photo.Frame == frame)];
            Commit(Shot.With(Shot.Photos.Except(photos)));
            Reject([.. photos.Select(Shot.PathOf).Where(File.Exists)], frame);
        }
    }

    /// <summary>Sets files aside in the shot's <c>rejected</c> folder.</summary>
    public void Reject(IEnumerable<string> files, int? frame)
    {
        foreach (string path in files)
        {
            Move(
                path,
                Writing(() =>
                    Unused(
                        Subfolder(RejectedName),
                        $"{frame + 1:D4}-{Spelling.Shorten(Path.GetFileNameWithoutExtension(path))}".TrimStart('-'),
                        Path.GetExtension(path)
                    )
                )
            );
            Changed?.Invoke();
        }
    }

    public void Dispose()
    {
        string incoming = Path.Combine(Shot.Folder, IncomingName);
        if (new DirectoryInfo(incoming) is { Exists: true, LinkTarget: null } waiting)
        {
            foreach (
                DirectoryInfo folder in waiting
                    .GetDirectories()
                    .Append(waiting)
                    .Where(d => d.LinkTarget is null && !d.EnumerateFileSystemInfos().Any())
            )
                folder.Delete();
        }
        lockFile.Dispose();
    }

    private static ShotWriter Locked(string folder, Action check, Func<FileStream, ShotWriter> open)
    {
        check();
        FileStream lockFile = TakeLock(folder);
        try
        {
            return open(lockFile);
        }
        catch
        {
            lockFile.Dispose();
            throw;
        }
    }

    private static FileStream TakeLock(string folder) =>
        FolderLock.Try(Shot.Inside(folder, LockName))
        ?? throw new CaptureRigException(
            $"{folder} is being written by another capture or import. Wait for it to end, or choose another folder."
        );

    private static string Unused(string folder, string stem, string extension) =>
        Enumerable
            .Range(1, int.MaxValue - 1)
            .Select(n => Path.Combine(folder, $"{stem}{(n > 1 ? $"-{n}" : "")}{extension}"))
            .First(path => !Path.Exists(path) && new FileInfo(path).LinkTarget is null);

    private string Subfolder(string name) => Directory.CreateDirectory(Shot.Inside(Shot.Folder, name)).FullName;

    private void Move(string from, string to) =>
        Writing(() =>
        {
            // The camera's program may not have flushed it, and the manifest is about to vouch for it.
            if (!new FileInfo(from).IsReadOnly)
            {
                using var file = new FileStream(from, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
                file.Flush(flushToDisk: true);
            }
            Renaming.Move(from, to, replace: false);
            return to;
        });

    private string Writing(Func<string> change)
    {
        try
        {
            return change();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw AtomicFile.Failure(Shot.Folder, error);
        }
    }

    private bool IsIntact(ShotPhoto photo) =>
        new FileInfo(Shot.PathOf(photo)) is { Exists: true, Length: > 0 } file
        && Shot.Checksum(InputFile.ReadBytes(file.FullName)).Equals(photo.Sha256, StringComparison.OrdinalIgnoreCase);

    private void Commit(Shot shot)
    {
        AtomicFile.WriteText(Path.Combine(shot.Folder, Shot.ManifestName), shot.Manifest());
        Shot = shot;
        Changed?.Invoke();
    }
}
