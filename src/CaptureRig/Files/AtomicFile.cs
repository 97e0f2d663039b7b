namespace CaptureRig.Files;

/// <summary>Writes a file whole or not at all: into a hidden neighbour, flushed to disk, then renamed.</summary>
internal static class AtomicFile
{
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
        string? partial = null;
        try
        {
            Directory.CreateDirectory(folder);
            partial = PartialFiles.NewIn(folder, extension);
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

    /// <summary>
    /// Writes files that belong together. They are made in a hidden folder, and all of an earlier set goes before the
    /// first gets its name; so whatever stops it, the folder never holds parts of both.
    /// </summary>
    /// <param name="folder">Where they go.</param>
    /// <param name="names">Theirs.</param>
    /// <param name="write">Is given the hidden folder.</param>
    public static void WriteSet(string folder, IReadOnlyList<string> names, Action<string> write)
    {
        string? partial = null;
        try
        {
            partial = Directory
                .CreateDirectory(PartialFiles.NewIn(Directory.CreateDirectory(folder).FullName))
                .FullName;
            write(partial);
            foreach (string name in names)
                File.Delete(Path.Combine(folder, name));
            foreach (string name in names)
                Renaming.Move(Path.Combine(partial, name), Path.Combine(folder, name), replace: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Failure(folder, error);
        }
        finally
        {
            if (Directory.Exists(partial))
                Directory.Delete(partial, recursive: true);
        }
    }

    public static CaptureRigException Failure(string path, Exception error)
    {
        string cause =
            Platform.Current.IsDiskFull(error) ? "the disk is full. Free some space and try again."
            : error is UnauthorizedAccessException ? "permission is denied. Choose a folder that you can write to."
            : $"{error.Message.TrimEnd('.')}. Choose another place.";
        return new CaptureRigException($"Cannot write {path}: {cause}", error);
    }
}
