using System.Collections.Concurrent;
using CaptureRig.Calibration;
using CaptureRig.Developing;
using CaptureRig.Patterns;
using CaptureRig.Shots;
using CaptureRig.Solving.Auditing;
using CaptureRig.Solving.Storing;

namespace CaptureRig.Solving;

/// <summary>
/// Follows a shoot, and develops each photograph while the next is taken. A small matte in the camera's view, with its
/// self-check, is then ready a moment after the last exposure.
/// </summary>
internal sealed class Preview : IDisposable
{
    /// <summary>The camera is studied once the opening frames, any charts and five coded frames are in.</summary>
    private const int StudiedFrames = 8;

    private readonly string folder;
    private readonly Func<Shot, RigCalibration?> calibrationFor;
    private readonly BlockingCollection<int> news = [];
    private readonly CancellationTokenSource stop;
    private readonly Task<Solution> solving;

    /// <param name="folder">The shot, which need not be there yet.</param>
    /// <param name="calibrationFor">Chooses one, or none, once the first photographs are in.</param>
    /// <param name="cancel">Stops it.</param>
    public Preview(string folder, Func<Shot, RigCalibration?> calibrationFor, CancellationToken cancel)
    {
        this.folder = folder;
        this.calibrationFor = calibrationFor;
        stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        solving = Task.Factory.StartNew(Follow, stop.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Says that another frame has been stored.</summary>
    public void Notify() => news.Add(0);

    /// <summary>Waits for the preview of a finished shoot.</summary>
    public Solution Finish()
    {
        Notify();
        return solving.GetAwaiter().GetResult();
    }

    /// <summary>Waits for the preview of a finished shoot, and stores it in the shot.</summary>
    public SolveOutcome Store()
    {
        Solution solution = Finish();
        solution.Matte.Save(Shot.Inside(folder, ShotSolve.PreviewName));
        return SolveOutcome.FromNotes(SolveStatus.Previewed, solution.Matte.Notes) with
        {
            Shot = folder,
            Matte = Shot.Inside(folder, ShotSolve.PreviewName),
        };
    }

    public void Dispose()
    {
        stop.Cancel();
        Task.WaitAny(solving);
        stop.Dispose();
        news.Dispose();
    }

    private Solution Follow()
    {
        Shot started = WaitFor(StudiedFrames - 1, known: null);
        if (started.Sequence.IsForEmptyStage)
            throw new CaptureRigException(
                $"{folder} is a shot of the empty stage, which has no preview. Leave out `Preview`."
            );
        var options = new SolveOptions { Calibration = calibrationFor(started), View = MatteView.Camera };
        var (solution, shot) = Decoders.OfOneFrame(started.Sequence.Recipe.Code) is { } solve
            ? (solve(ShotPhotos.Of(started), Framing.OfPreview, options, stop.Token), started)
            : DevelopAsTaken(started, options);
        return Solver.Noted(solution, shot, options);
    }

    /// <returns>With the solution, the finished shot.</returns>
    private (Solution Solution, Shot Shot) DevelopAsTaken(Shot started, SolveOptions options)
    {
        Shot shot = WaitFor(StudiedFrames + started.Sequence.FramesOf<Chart>().Count() - 1, started);
        var pass = new CoarsePass(options, Remedy.None, progress: null, stop.Token);
        using var opening = HeldPhotos.OfOpening(shot);
        ShotPhotos photos = ShotPhotos.Of(shot, opening) with { BytesAhead = 0 };
        StudiedShot studied = pass.Study(SolveSetUp.Of(photos, options, Framing.OfPreview));
        Dictionary<int, DevelopedFrame> ready = [];
        for (int index = 0; index < shot.Sequence.Count; index++)
        {
            shot = WaitFor(index, shot);
            DevelopedShot soFar = studied.Shot with { Photos = studied.Shot.Photos with { Shot = shot } };
            foreach (DevelopedFrame frame in soFar.Read([index]))
                ready[index] = frame with { Light = frame.Light.Clone() };
        }
        ReadFrames fromMemory = (_, frames, _) => frames.Select(index => ready[index]);
        FirstReading first = pass.Read(studied with { Shot = studied.Shot with { Source = fromMemory } });
        CoarseSolve coarse = pass.Fit(pass.Locate(first));
        return (
            new SolveRun(options, progress: null, stop.Token).Finish(
                coarse,
                Remedy.None,
                coarse.Findings,
                beauty: null
            ),
            shot
        );
    }

    /// <summary>The shot, once it has all frames up to this one.</summary>
    private Shot WaitFor(int frame, Shot? known)
    {
        while (known is null || known.Missing.Exists(missing => missing <= frame))
        {
            news.Take(stop.Token);
            known = Shot.Open(folder);
        }
        return known;
    }
}
