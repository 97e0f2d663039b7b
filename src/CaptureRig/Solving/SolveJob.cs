using System.Globalization;
using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Shots;

namespace CaptureRig.Solving;

/// <summary>What became of a shot: "solved", "up to date", or "busy" while another process solves it.</summary>
internal sealed record SolveOutcome(string Status, double? SelfCheck, IReadOnlyList<string> Warnings)
{
    public string Summary =>
        SelfCheck is { } psnr ? FormattableString.Invariant($"{Status}, self-check {psnr:0.0} dB") : Status;

    public static SolveOutcome FromNotes(string status, IReadOnlyDictionary<string, string> notes) =>
        new(
            status,
            double.TryParse(notes.GetValueOrDefault("selfCheck"), CultureInfo.InvariantCulture, out double psnr)
                ? psnr
                : null,
            notes.GetValueOrDefault("warnings", "").Split('\n', StringSplitOptions.RemoveEmptyEntries)
        );
}

/// <summary>
/// Solves a shot into a file, unless that is done or being done. Several machines may share a folder: a lock spares
/// them the same work, and where the file server has no locks, each still writes a whole file in one step.
/// </summary>
internal static class SolveJob
{
    public const string UsualName = "matte.exr";

    /// <summary>A small matte in the shot's folder, which opens at once.</summary>
    public const string PreviewName = "preview.exr";

    public static SolveOutcome Run(
        string folder,
        string target,
        SolveOptions options,
        bool force,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        Shot shot = Shot.Open(folder);
        shot.RequireComplete();
        OutputGuard.Check(target, options.Garbage, options.Beauty);
        string directory = Path.GetDirectoryName(Path.GetFullPath(target))!;
        using FileStream? claim = FolderLock.Try(
            Shot.Inside(directory, $".{Path.GetFileName(target)}.lock"),
            FileOptions.DeleteOnClose
        );
        if (claim is null)
            return new("busy", null, []);
        if (Earlier(target) is { } notes && !force && notes.GetValueOrDefault("inputs") == Solver.Inputs(shot, options))
        {
            Cores.For(shot.Photos.Count, i => shot.Read(shot.Photos[i]), cancel: cancel);
            return SolveOutcome.FromNotes("up to date", notes);
        }
        Matte matte = Solver.Solve(shot, options, progress, cancel).Matte;
        MatteFile.Write(matte, target, progress, cancel);
        return SolveOutcome.FromNotes("solved", matte.Notes);
    }

    private static Dictionary<string, string>? Earlier(string target)
    {
        if (!File.Exists(target) || ImageHeader.Sniff(target) == ImageFormat.Unknown)
            return null;
        Dictionary<string, string>? notes;
        try
        {
            notes = MatteFile.Peek(target);
        }
        catch (CaptureRigException)
        {
            // A damaged matte is solved again.
            return null;
        }
        return notes
            ?? throw new CaptureRigException(
                $"{target} is a picture and not a matte, so it will not be replaced. Choose another name."
            );
    }
}
