using CaptureRig.Calibration;
using CaptureRig.Files;
using CaptureRig.Imaging.Video;
using CaptureRig.Mattes;
using CaptureRig.Shots;
using CaptureRig.Solving;
using CaptureRig.Solving.Ramps;
using CaptureRig.Solving.Storing;

namespace CaptureRig.Jobs;

/// <summary>What to solve. An option that is null is as the shot was last solved.</summary>
public sealed record SolveRequest : JobRequest
{
    /// <summary>Their folders; or one video that was filmed before the ramp.</summary>
    public required IReadOnlyList<string> Shots { get; init; }

    /// <summary>The matte's file, or a folder for one for each shot. By default <c>matte.exr</c> in each shot.</summary>
    public string? Output { get; init; }

    /// <inheritdoc cref="SolveOptions.Calibration"/>
    public RigCalibration? Calibration { get; init; }

    /// <inheritdoc cref="SolveOptions.View"/>
    public MatteView? View { get; init; }

    /// <inheritdoc cref="SolveOptions.Scale"/>
    public double? Scale { get; init; }

    /// <inheritdoc cref="SolveOptions.Beauty"/>
    public string? Beauty { get; init; }

    /// <inheritdoc cref="SolveOptions.Plate"/>
    public string? Plate { get; init; }

    /// <inheritdoc cref="SolveOptions.White"/>
    public Vector2? White { get; init; }

    /// <inheritdoc cref="SolveOptions.Garbage"/>
    public string? Garbage { get; init; }

    /// <inheritdoc cref="SolveOptions.Table"/>
    public TableChoice? Table { get; init; }

    /// <inheritdoc cref="SolveOptions.Strokes"/>
    public string? Strokes { get; init; }

    /// <summary>Whether to solve a shot whose matte is up to date.</summary>
    public bool Force { get; init; }

    /// <summary>Whether an option that is null takes its default instead.</summary>
    public bool Fresh { get; init; }

    /// <summary>Told of each shot as it ends, before its warnings.</summary>
    public Action<SolveOutcome>? Finished { get; init; }

    /// <inheritdoc cref="SolveChoices.ForgetsWhite"/>
    internal bool ForgetsWhite { get; init; }

    /// <inheritdoc cref="SolveChoices.ForgetsStrokes"/>
    internal bool ForgetsStrokes { get; init; }
}

/// <summary>Mattes that have been written.</summary>
public sealed record SolveResult : JobResult
{
    internal SolveResult() { }

    /// <summary>One for each shot, in order; none for a video.</summary>
    public IReadOnlyList<SolveOutcome> Shots { get; internal init; } = [];
}

/// <summary>Turns shots into mattes' files, as <c>solve</c> does.</summary>
public static class SolveJob
{
    /// <summary>Solves each in turn. A shot that fails does not stop the others.</summary>
    public static SolveResult Run(
        SolveRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        Require.Within(request.Scale, nameof(request.Scale), SolveOptions.SmallestScale, SolveOptions.LargestScale);
        Require.Within(request.White?.X, nameof(request.White), 0, Limits.Side);
        Require.Within(request.White?.Y, nameof(request.White), 0, Limits.Side);
        if (request.Shots is [var film] && VideoInfo.IsVideo(film))
            return journal.Close(new SolveResult(), SolveClip(request, film, journal).Summary);
        SolveOutcome[] outcomes =
        [
            .. request.Shots.Zip(Targets(request.Shots, request.Output), (shot, target) =>
                Solve(request, shot, target, journal)
            ),
        ];
        var lines = outcomes.Select(outcome => $"{outcome.Matte}: {outcome.Summary}.");
        return journal.Close(new SolveResult { Shots = outcomes }, string.Join('\n', lines));
    }

    private static SolveChoices ChoicesOf(SolveRequest request) =>
        new(request.Calibration, request.View, request.Scale, request.Beauty, request.Garbage)
        {
            White = request.White,
            ForgetsWhite = request.ForgetsWhite,
            ForgetsStrokes = request.ForgetsStrokes,
            Plate = request.Plate,
            Table = request.Table,
            Strokes = request.Strokes,
            Force = request.Force,
            Fresh = request.Fresh,
        };

    private static SolveOutcome Solve(SolveRequest request, string shot, string target, Journal journal)
    {
        var outcome = new SolveOutcome(SolveStatus.Failed);
        string? error = journal.Attempt(() =>
        {
            outcome = new ShotSolve(shot, target, ChoicesOf(request)).Run(journal.Progress, journal.Cancel);
            if (outcome.Error is { } refusal)
                throw new CaptureRigException(refusal);
        });
        outcome = outcome with { Shot = shot, Matte = target, Error = error };
        request.Finished?.Invoke(outcome);
        foreach (Warning warning in outcome.Warnings)
            journal.Warn(warning.About(shot));
        return outcome;
    }

    private static FilesResult SolveClip(SolveRequest request, string film, Journal journal)
    {
        if (request.Output is not { } folder || VideoWriter.IsNamedAsVideo(folder))
            throw new CaptureRigException(
                $"{film} gives a matte for each frame. Name a folder for them with `Output`."
            );
        var mattes = new RampClip(RampSolver.ForClip(film, ChoicesOf(request).Over(new())), journal.Warn);
        var run = ClipRun.Open(journal, folder, [film, request.Garbage], request.Calibration!.Fingerprint);
        Clip clip = Clip.Open(film, journal.Skip);
        // The mattes have the backdrop's pixels, and not the film's.
        return run.Run(clip with { Playback = clip.Playback with { PixelShape = 1 } }, ".exr", (frame, file) =>
            mattes.Solve(frame, file, journal.Cancel)
        );
    }

    private static string[] Targets(IReadOnlyList<string> shots, string? output)
    {
        if (output is not null && Path.HasExtension(output) && !Directory.Exists(output))
        {
            MatteFile.CheckName(output);
            return shots.Count == 1
                ? [output]
                : throw new CaptureRigException(
                    $"{output} is one file, and there are {shots.Count} shots. Give `Output` a folder."
                );
        }
        if (output is not null)
            OutputGuard.Check(output);
        string[] targets =
        [
            .. shots.Select(shot =>
                output is null
                    ? Path.Combine(shot, ShotSolve.UsualName)
                    : Path.Combine(output, new DirectoryInfo(Path.Combine(shot, ".")).Name + ".exr")
            ),
        ];
        return targets.GroupBy(target => target).FirstOrDefault(same => same.Count() > 1) is { } clash
            ? throw new CaptureRigException(
                $"Two shots would both be written to {clash.Key}. "
                    + "Rename one, or leave out `Output` to keep each matte in its shot."
            )
            : targets;
    }
}
