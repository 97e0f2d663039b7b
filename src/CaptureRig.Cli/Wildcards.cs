namespace CaptureRig.Cli;

/// <summary>Expands * and ?, which the shells of Windows pass on as they are.</summary>
internal static class Wildcards
{
    /// <summary>A path that exists is itself, whatever its name holds. So is one that nothing matches.</summary>
    public static List<string> Expand(string path) => Matches(path).ToList() is [_, ..] found ? found : [path];

    private static IEnumerable<string> Matches(string path)
    {
        if (Path.Exists(path))
            return [path];
        if (!path.AsSpan().ContainsAny('*', '?'))
            return [];
        string whole = Path.TrimEndingDirectorySeparator(path);
        string parent = Path.GetDirectoryName(whole) ?? "";
        IEnumerable<string> folders = parent.Length == 0 ? [""] : Matches(parent).Where(Directory.Exists);
        return folders.SelectMany(folder => Inside(folder, Path.GetFileName(whole)));
    }

    private static IEnumerable<string> Inside(string folder, string pattern) =>
        new DirectoryInfo(folder.Length == 0 ? "." : folder)
            .EnumerateFileSystemInfos(pattern, new EnumerationOptions { MatchType = MatchType.Simple })
            .Select(entry => Path.Combine(folder, entry.Name))
            .Order(StringComparer.Ordinal);
}
