namespace CaptureRig.Files;

/// <summary>
/// A lock that the operating system holds on a small file, and drops when its process dies, so that a kill never
/// leaves a stale one. On a shared folder it needs the file server's locking (NFS 4 or SMB).
/// </summary>
internal static class FolderLock
{
    /// <summary>
    /// The lock, or null if another holds it. A file that is deleted on closing can, rarely, let two holders in.
    /// </summary>
    public static FileStream? Try(string path, FileOptions options = FileOptions.None)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0, options);
        }
        catch (IOException error) when (Platform.Current.IsLocked(error))
        {
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw AtomicFile.Failure(Path.GetDirectoryName(path)!, error);
        }
    }
}
