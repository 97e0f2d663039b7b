using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace CaptureRig.Files;

/// <summary>
/// Hidden files and folders in which results are made before they get their names. Each name says which process of
/// which machine made it, so that what a killed one has left can be told from work in progress, and cleared away.
/// </summary>
internal static class PartialFiles
{
    public const string Suffix = ".partial";

    /// <summary>Another machine's process cannot be asked after, but none writes one file for so long.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromHours(12);

    private static readonly string Machine =
        $"{Crc32.HashToUInt32(Encoding.UTF8.GetBytes(Environment.MachineName)):x8}";

    /// <summary>A clip writes thousands of files into one folder, and need look through it only once.</summary>
    private static readonly ConcurrentDictionary<string, bool> Swept = [];

    /// <summary>A new name in a folder that exists.</summary>
    public static string NewIn(string folder, string extension = "")
    {
        if (Swept.TryAdd(folder, true))
            Sweep(folder);
        return Path.Combine(folder, $".{Guid.NewGuid():N}-{Machine}-{Environment.ProcessId}{Suffix}{extension}");
    }

    private static void Sweep(string folder)
    {
        foreach (
            FileSystemInfo entry in new DirectoryInfo(folder)
                .EnumerateFileSystemInfos($".*{Suffix}*")
                .Where(IsAbandoned)
        )
        {
            try
            {
                if (entry is DirectoryInfo inner)
                    inner.Delete(recursive: true);
                else
                    entry.Delete();
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // It is another user's, or another process has just cleared it away.
            }
        }
    }

    private static bool IsAbandoned(FileSystemInfo entry) =>
        entry.Name.Split('.')[1].Split('-') is [var id, .. var maker]
        && Guid.TryParseExact(id, "N", out _)
        && (
            maker is [var machine, var process]
            && machine == Machine
            && int.TryParse(process, CultureInfo.InvariantCulture, out int number)
                ? !IsRunning(number)
                : DateTime.UtcNow - entry.LastWriteTimeUtc > Longest
        );

    private static bool IsRunning(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }
}
