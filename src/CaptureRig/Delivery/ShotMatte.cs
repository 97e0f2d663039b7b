using CaptureRig.Mattes;
using CaptureRig.Shots;
using CaptureRig.Solving;

namespace CaptureRig.Delivery;

/// <summary>Opens mattes for delivery. A shot's own is what the console shows: without what its brush has marked.</summary>
internal static class ShotMatte
{
    /// <summary>The shot's folder, if the path is one or is its own matte.</summary>
    public static string? ShotOf(string path)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        string folder = Path.GetFileName(full) == SolveJob.UsualName ? Path.GetDirectoryName(full)! : full;
        return Shot.Exists(folder) ? folder : null;
    }

    public static bool IsMatte(string path) => ShotOf(path) is not null || MatteFile.Peek(path) is not null;

    /// <summary>The shot's name, or the file's.</summary>
    public static string NameOf(string path) =>
        ShotOf(path) is { } shot ? Path.GetFileName(shot) : Path.GetFileNameWithoutExtension(path);

    /// <summary>The shots in a folder, oldest first.</summary>
    public static List<string> ShotsIn(string folder) =>
        [
            .. new DirectoryInfo(folder)
                .EnumerateDirectories()
                .Where(inner => inner.LinkTarget is null && Shot.Exists(inner.FullName))
                .Select(inner => Path.Combine(folder, inner.Name))
                .OrderBy(CreatedAt)
                .ThenBy(shot => shot, StringComparer.Ordinal),
        ];

    /// <param name="path">A matte's file, or a solved shot.</param>
    /// <param name="progress">Told if the shot must be solved again, since the brush has restored what was left out.</param>
    /// <param name="cancel">Stops that.</param>
    public static Matte Load(string path, IProgress<Progression>? progress = null, CancellationToken cancel = default)
    {
        if (ShotOf(path) is not { } shot)
            return Matte.Load(path);
        string file = Shot.Inside(shot, SolveJob.UsualName);
        if (!File.Exists(file))
            throw new CaptureRigException($"{shot} has not been solved. Run \"solve\" on it first.");
        var brush = new Brush(shot);
        string applied = MatteFile.Peek(file)?.GetValueOrDefault(Brush.Note) ?? "";
        if (applied.Length > 0 && applied != brush.Checksum)
            new SolveJob(shot, file, new()).Run(progress, cancel);
        Matte matte = Matte.Load(file);
        return applied.Length > 0 ? matte : brush.Clean(matte);
    }

    private static DateTime CreatedAt(string shot)
    {
        try
        {
            return Shot.Open(shot).Created;
        }
        catch (CaptureRigException)
        {
            // Whoever opens it names the fault.
            return DateTime.MaxValue;
        }
    }
}
