namespace CaptureRig.Files;

/// <summary>
/// Renames files. Windows refuses while another program has either one open, as a virus scanner or the indexer does
/// for a moment after a file is written.
/// </summary>
internal static class Renaming
{
    /// <summary>Each wait is twice the last, which makes about five seconds in all.</summary>
    private const int Tries = 10,
        FirstWaitMilliseconds = 10;

    public static void Move(string from, string to, bool replace)
    {
        if (!OperatingSystem.IsWindows())
            File.Move(from, to, replace);
        // Only this can replace a file that is being read, as the console reads its shots.
        else if (replace && File.Exists(to))
            Patiently(() => File.Replace(from, to, destinationBackupFileName: null), Thread.Sleep);
        else
            Patiently(() => File.Move(from, to, replace), Thread.Sleep);
    }

    /// <summary>To a place where nothing is yet.</summary>
    public static void MoveFolder(string from, string to)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(to)!);
            if (OperatingSystem.IsWindows())
                Patiently(() => Directory.Move(from, to), Thread.Sleep);
            else
                Directory.Move(from, to);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw AtomicFile.Failure(to, error);
        }
    }

    /// <param name="rename">One try, which fails as on Windows.</param>
    /// <param name="wait">Takes milliseconds.</param>
    public static void Patiently(Action rename, Action<int> wait)
    {
        for (int tried = 1; ; tried++)
        {
            try
            {
                rename();
                return;
            }
            catch (Exception error) when (IsInUse(error))
            {
                if (tried == Tries)
                    throw new IOException("another program has it open, or it is read-only", error);
                wait(FirstWaitMilliseconds << (tried - 1));
            }
        }
    }

    /// <summary>Access denied, a sharing or a lock violation, or a file to be replaced that cannot be removed.</summary>
    private static bool IsInUse(Exception error) =>
        error is UnauthorizedAccessException || (error is IOException && (error.HResult & 0xFFFF) is 32 or 33 or 1175);
}
