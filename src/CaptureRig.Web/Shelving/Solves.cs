using CaptureRig.Calibration;
using CaptureRig.Jobs;
using CaptureRig.Shots;
using CaptureRig.Solving;
using CaptureRig.Solving.Storing;

namespace CaptureRig.Web;

/// <summary>Solves shots in the background.</summary>
internal sealed class Solves(ShotShelf shelf, Backlog backlog, RigInUse inUse, Notices notices)
{
    /// <summary>As the shot remembers; or for the first time, with the calibration that fits it.</summary>
    public void Again(string folder) => After(folder, (_, _) => []);

    /// <summary>Likewise, after some other work on the shot, which gives its warnings.</summary>
    public void After(string folder, Func<IProgress<Progression>, CancellationToken, IReadOnlyList<Warning>> prepare)
    {
        IReadOnlyList<RigCalibration> calibrations = inUse.Calibrations;
        Add(folder, (progress, cancel) =>
        {
            IReadOnlyList<Warning> remarks = prepare(progress, cancel);
            bool isFirst = !File.Exists(Path.Combine(folder, SolveMemory.FileName));
            var (warnings, done) = isFirst
                ? First(folder, calibrations, progress, cancel)
                : Solve(RequestFor(folder), "", progress, cancel);
            return ([.. remarks, .. warnings], done);
        });
    }

    /// <summary>As it was last solved, but for a change.</summary>
    public void Change(string name, Func<SolveRequest, SolveRequest> change)
    {
        string folder = shelf.SolvedFolder(name);
        Add(folder, (progress, cancel) => Solve(change(RequestFor(folder)), "", progress, cancel));
    }

    /// <summary>Takes the object's white from a place given from 0 to 1 across its matte.</summary>
    public void SetWhite(string name, Vector2 place)
    {
        var (width, height) = shelf.MatteSize(name);
        Change(name, request => request with { White = Vector2.Round(place * new Vector2(width - 1, height - 1)) });
    }

    private static SolveRequest RequestFor(string folder) =>
        new() { Shots = [folder], Output = Shot.Inside(folder, ShotSolve.UsualName) };

    private static (IReadOnlyList<Warning>, string) Solve(
        SolveRequest request,
        string remark,
        IProgress<Progression> progress,
        CancellationToken cancel
    )
    {
        SolveOutcome outcome = SolveJob.Run(request, progress, cancel).Shots[0];
        return outcome.Error is { } error
            ? throw new CaptureRigException(error)
            : (outcome.Warnings, $"\"{Path.GetFileName(outcome.Shot)}\" is {outcome.Summary}. {remark}".TrimEnd());
    }

    private static (IReadOnlyList<Warning>, string) First(
        string folder,
        IReadOnlyList<RigCalibration> calibrations,
        IProgress<Progression> progress,
        CancellationToken cancel
    )
    {
        RigCalibration? calibration = RigCalibration.Fitting(calibrations, Shot.Open(folder));
        string remark =
            calibration is not null ? $"It has the calibration of {calibration.Subject}."
            : calibrations.Count > 0 ? "No calibration is for its screen and camera, so none was used."
            : "";
        return Solve(
            RequestFor(folder) with
            {
                Calibration = calibration,
                View = MatteView.Camera,
            },
            remark,
            progress,
            cancel
        );
    }

    private void Add(string folder, Work work)
    {
        notices.DismissErrors();
        backlog.Add(new(Path.GetFileName(folder), work));
    }
}
