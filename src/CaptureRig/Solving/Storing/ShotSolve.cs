using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Shots;

namespace CaptureRig.Solving.Storing;

/// <summary>
/// Solves a shot into a file, unless that is done or being done. Several machines may share a folder: a lock spares
/// them the same work, and where the file server has no locks, each still writes a whole file in one step.
/// </summary>
internal sealed class ShotSolve(string folder, string target, SolveChoices request)
{
    public const string UsualName = "matte.exr";

    /// <summary>A small copy of the shot's own matte, with all that the brush has marked. It opens at once.</summary>
    public const string PreviewName = "preview.exr";

    private const int DigestDigits = 8;

    private readonly List<Warning> warnings = [];

    private string OwnMatte => Path.Combine(folder, UsualName);

    private bool IsOwn => Path.GetFullPath(target) == Path.GetFullPath(OwnMatte);

    private string NotApplied =>
        $"{folder} is being solved with other options by another process, so these were not applied. Solve it again when that has ended.";

    public SolveOutcome Run(IProgress<Progression>? progress, CancellationToken cancel)
    {
        Shot shot = Shot.Open(folder);
        shot.RequireComplete();
        OutputGuard.Check(target, request.Garbage, request.Beauty, request.Plate, request.Strokes);
        // One lock is for these very choices, and tells whether the other process is doing what was asked.
        using FileStream? sameWork = Claim($".{request.Digest[..DigestDigits]}");
        using FileStream? claim = sameWork is null ? null : Claim("");
        if (claim is null)
            return new(SolveStatus.Busy) { Error = sameWork is not null && request.IsAnyGiven ? NotApplied : null };
        var memory = new SolveMemory(folder);
        SolveOptions options = request.Over(request.Fresh ? new() : memory.Recall(target));
        SolveOutcome outcome = Solve(shot, options, progress, cancel);
        Remember(memory, options);
        return outcome with
        {
            Warnings = [.. outcome.Warnings, .. warnings],
            Remembered = [.. request.NotGivenOf(options)],
        };
    }

    private FileStream? Claim(string kind)
    {
        string directory = Path.GetDirectoryName(Path.GetFullPath(target))!;
        return FolderLock.Try(
            Shot.Inside(directory, $".{Path.GetFileName(target)}{kind}.lock"),
            FileOptions.DeleteOnClose
        );
    }

    private static Dictionary<string, string>? NotesOf(string path)
    {
        if (!File.Exists(path) || ImageHeader.Sniff(path) == ImageFormat.Unknown)
            return null;
        Dictionary<string, string>? notes;
        try
        {
            notes = MatteFile.Peek(path);
        }
        catch (CaptureRigException)
        {
            // A damaged matte is solved again.
            return null;
        }
        return notes
            ?? throw new CaptureRigException(
                $"{path} is a picture and not a matte, so it will not be replaced. Choose another name."
            );
    }

    private SolveOutcome Solve(
        Shot shot,
        SolveOptions options,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        Dictionary<string, string> earlier = NotesOf(target) ?? [];
        RequireNoWorse(earlier, options);
        Brush? brush = BrushFor(options.View);
        bool isUpToDate =
            earlier.GetValueOrDefault("inputs") == Solver.Inputs(shot, options)
            && earlier.GetValueOrDefault(Brush.Note, "") == (brush?.Checksum ?? "");
        if (isUpToDate && !request.Force)
        {
            Cores.For(shot.Photos.Count, i => shot.Read(shot.Photos[i]), cancel: cancel);
            return SolveOutcome.FromNotes(SolveStatus.UpToDate, earlier);
        }
        Matte matte = Solver.Solve(shot, options, progress, cancel).Matte;
        LargeArray.Reclaim(matte.Width * matte.Height);
        MatteFile.Write(brush?.Clean(matte) ?? matte, target, progress, cancel);
        if (IsOwn)
            matte.Reduced().Save(Shot.Inside(folder, PreviewName));
        if (IsOwn && brush is null)
            SetMarksAside();
        return SolveOutcome.FromNotes(SolveStatus.Solved, matte.Notes);
    }

    /// <summary>An earlier release kept no record of the calibration that it used.</summary>
    private void RequireNoWorse(Dictionary<string, string> earlier, SolveOptions options)
    {
        if (earlier.GetValueOrDefault("calibrated") == "yes" && options.Calibration is null && !request.Fresh)
            throw new CaptureRigException(
                $"{target} was solved with a calibration that {folder} has no record of, and would become worse. "
                    + "Give `Calibration` again, or `Fresh` to solve without one."
            );
    }

    /// <summary>Null if the marks were painted over the other view.</summary>
    private Brush? BrushFor(MatteView view)
    {
        var brush = new Brush(folder);
        if (!brush.Exists || NotesOf(OwnMatte) is not { } own)
            return brush;
        if (own.GetValueOrDefault(Matte.ViewNote) == Matte.CameraView == (view == MatteView.Camera))
            return brush;
        warnings.Add(
            new(
                WarningKind.Result,
                $"{brush.Path} was painted over the other view, and does not fit this one. Paint the garbage again."
            )
        );
        return null;
    }

    private void SetMarksAside()
    {
        string marks = new Brush(folder).Path;
        Renaming.Move(marks, Path.ChangeExtension(marks, ".other-view.png"), replace: true);
    }

    /// <summary>A shot on a card or a server that cannot be written to can still be solved.</summary>
    private void Remember(SolveMemory memory, SolveOptions options)
    {
        try
        {
            memory.Remember(target, options);
        }
        catch (CaptureRigException error)
        {
            warnings.Add(new(WarningKind.Result, $"The shot cannot remember how it was solved. {error.Message}"));
        }
    }
}
