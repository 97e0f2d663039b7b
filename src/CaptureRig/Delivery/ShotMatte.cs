using CaptureRig.Mattes;
using CaptureRig.Shots;
using CaptureRig.Solving.Storing;

namespace CaptureRig.Delivery;

/// <summary>Opens mattes for delivery. A shot's own is what the console shows: without what its brush has marked.</summary>
internal static class ShotMatte
{
    /// <summary>In a shot's folder: where the console's brush has taken the lamps' reflections away.</summary>
    public const string RetouchName = "retouch.png";

    /// <summary>That file, if the path is a shot's and it has one.</summary>
    public static string? RetouchOf(string path) =>
        ShotOf(path) is { } shot && Shot.Inside(shot, RetouchName) is var file && File.Exists(file) ? file : null;

    /// <summary>The shot's folder, if the path is one or is its own matte.</summary>
    public static string? ShotOf(string path)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        string folder = Path.GetFileName(full) == ShotSolve.UsualName ? Path.GetDirectoryName(full)! : full;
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

    /// <summary>What its solve found that makes a matte unfit to deliver.</summary>
    public static IEnumerable<Warning> Faults(string path) =>
        MatteFile.Peek(FileOf(path)) is { } notes
            ? Solving
                .SolveOutcome.FromNotes(Solving.SolveStatus.UpToDate, notes)
                .Warnings.Where(warning => warning.Spoils)
                .Select(warning => warning.About(path))
            : [];

    /// <summary>The file that a path's matte is in.</summary>
    public static string FileOf(string path)
    {
        if (ShotOf(path) is not { } shot)
            return path;
        string file = Shot.Inside(shot, ShotSolve.UsualName);
        return File.Exists(file)
            ? file
            : throw new CaptureRigException($"{shot} has not been solved. Run \"solve\" on it first.");
    }

    /// <param name="path">A matte's file, or a solved shot.</param>
    /// <param name="progress">Told if the shot must be solved again, since the brush has restored what was left out.</param>
    /// <param name="cancel">Stops that.</param>
    public static Matte Load(string path, IProgress<Progression>? progress = null, CancellationToken cancel = default)
    {
        Brush? pending = Refresh(path, progress, cancel);
        Matte matte = Matte.Load(FileOf(path));
        return pending?.Clean(matte) ?? matte;
    }

    /// <summary>As <see cref="Load"/>, for one picture: a large matte stays in its file.</summary>
    public static MatteRows Open(
        string path,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    ) =>
        Refresh(path, progress, cancel) is { } pending
            ? MatteRows.Of(pending.Clean(Matte.Load(FileOf(path))))
            : MatteFile.Stream(FileOf(path));

    /// <summary>How many separate objects it has, which is at least one.</summary>
    public static int CountObjects(string path) =>
        Mattes.Revising.Separation.Of(Open(path)).Count is > 0 and var count
            ? count
            : throw new CaptureRigException(
                $"{path} has no object in it. Shoot it again with the object before the backdrop."
            );

    /// <summary>A small copy, from the shot's preview if that is of the same solve.</summary>
    public static Matte LoadSmall(string path) =>
        ShotOf(path) is { } shot
            ? new Brush(shot).Clean(MatteFile.Stream(SmallestFileOf(shot)).Reduced())
            : MatteFile.Stream(path).Reduced();

    /// <summary>A solved shot's preview, if that is of the same solve as its matte; or else the matte.</summary>
    public static string SmallestFileOf(string shot)
    {
        static string? InputsOf(string matte) => MatteFile.Peek(matte)?.GetValueOrDefault("inputs");
        string file = FileOf(shot);
        string preview = Shot.Inside(shot, ShotSolve.PreviewName);
        return File.Exists(preview) && InputsOf(preview) == InputsOf(file) ? preview : file;
    }

    /// <summary>Solves a shot again if its matte was cleaned of other marks than it has now.</summary>
    /// <returns>Its brush, if the matte has yet to be cleaned of that.</returns>
    public static Brush? Refresh(string path, IProgress<Progression>? progress, CancellationToken cancel)
    {
        if (ShotOf(path) is not { } shot)
            return null;
        string file = FileOf(shot);
        var brush = new Brush(shot);
        string applied = MatteFile.Peek(file)?.GetValueOrDefault(Brush.Note) ?? "";
        bool isStale = applied.Length > 0 && applied != brush.Checksum;
        if (isStale && new ShotSolve(shot, file, new()).Run(progress, cancel).Status == Solving.SolveStatus.Busy)
            throw new CaptureRigException($"{shot} is being solved again. Make its picture when that has ended.");
        return applied.Length == 0 && brush.Exists ? brush : null;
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
