namespace CaptureRig.Files;

/// <summary>Writes a file whole or not at all: into a hidden neighbour, flushed to disk, then renamed.</summary>
internal static class AtomicFile
{
    public const string PartialSuffix = ".partial";

    public static void Write(string path, byte[] bytes, bool replace = true) =>
        Write(path, stream => stream.Write(bytes), replace);

    public static void WriteText(string path, string text) => Write(path, System.Text.Encoding.UTF8.GetBytes(text));

    public static void Write(string path, Action<Stream> write, bool replace = true) =>
        Produce(path, "", replace, partial =>
        {
            using var stream = new FileStream(partial, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16);
            write(stream);
            stream.Flush(flushToDisk: true);
        });

    /// <summary>For writers that take a path, and choose their format by its extension.</summary>
    public static void Produce(string path, string extension, bool replace, Action<string> write)
    {
        string full = Path.GetFullPath(path);
        if (Directory.Exists(full))
            throw new CaptureRigException($"{path} is a folder. Name a file to write.");
        string folder = Path.GetDirectoryName(full)!;
        string partial = Path.Combine(folder, $".{Guid.NewGuid():N}{PartialSuffix}{extension}");
        try
        {
            Directory.CreateDirectory(folder);
            write(partial);
            Renaming.Move(partial, full, replace);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Failure(path, error);
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }

    public static CaptureRigException Failure(string path, Exception error)
    {
        // ENOSPC and EDQUOT; ERROR_HANDLE_DISK_FULL and ERROR_DISK_FULL.
        bool full = OperatingSystem.IsWindows() ? (error.HResult & 0xFFFF) is 39 or 112 : error.HResult is 28 or 122;
        string cause =
            full ? "the disk is full. Free some space and try again."
            : error is UnauthorizedAccessException ? "permission is denied. Choose a folder that you can write to."
            : $"{error.Message.TrimEnd('.')}. Choose another place.";
        return new CaptureRigException($"Cannot write {path}: {cause}", error);
    }
}
