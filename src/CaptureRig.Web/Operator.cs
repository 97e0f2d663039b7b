using System.Text.Json.Nodes;
using CaptureRig.Delivery;
using CaptureRig.Files;
using CaptureRig.Patterns;

namespace CaptureRig.Web;

/// <summary>
/// The console's one session, which puts its parts together. All state is in them or on disk, so a page can be reloaded
/// at any moment.
/// </summary>
internal sealed class Operator : IDisposable
{
    private readonly ConsoleSettings settings;
    private readonly RigJob job;
    private readonly Backlog backlog;
    private readonly ShotSummaries summaries;

    public Operator(ConsoleSettings settings)
    {
        this.settings = settings;
        job = new(Notices);
        backlog = new(Notices);
        Shelf = new(settings.Shots);
        summaries = new(Shelf);
        Masks = new(Shelf);
        Looks = new(settings.Shots);
        Bin = new(Shelf);
        Calibrations = new(settings.Calibration, Notices);
        InUse = new(settings.Rig, Screen, Calibrations);
        // A recipe that cannot be read stops the console from starting.
        _ = InUse.Sequences;
        Solves = new(Shelf, backlog, InUse, Notices);
        Shoots = new(InUse, job, Shelf, Solves, Calibrations);
        Uploads = new(Shelf, Bin, Notices);
        Tidying = new(Shelf, Bin, name => job.IsShooting(name) || backlog.Has(name) || backlog.Has(SaveAll.Subject));
        var lineUps = new LineUps(Shelf);
        Previews = new(Shelf, Looks, lineUps);
        Downloads = new(Shelf, Looks, lineUps, backlog);
        SaveAll = new(Shelf, Looks, lineUps, backlog);
    }

    public Notices Notices { get; } = new();

    public RemoteScreen Screen { get; } = new();

    public RigInUse InUse { get; }

    public CalibrationShelf Calibrations { get; }

    public Shoots Shoots { get; }

    public Uploads Uploads { get; }

    public Solves Solves { get; }

    public ShotShelf Shelf { get; }

    public ShotMasks Masks { get; }

    public Bin Bin { get; }

    public Tidying Tidying { get; }

    public LookStore Looks { get; }

    public Previews Previews { get; }

    public Downloads Downloads { get; }

    public SaveAll SaveAll { get; }

    public JsonObject State()
    {
        Rigs.Rig rig = InUse.Rig;
        return new()
        {
            ["rig"] = $"{rig.Camera.Driver} · {rig.Stage.Backdrop.Width} × {rig.Stage.Backdrop.Height}",
            ["live"] = rig.Camera.Kind.IsLive,
            ["calibration"] = InUse.Calibration?.Fingerprint,
            ["calibrations"] = JsonField.Array(Calibrations.All.Select(each => each.Subject)),
            ["sequences"] = Shoots.DescribeSequences(),
            ["sequence"] = rig.Sequence ?? Recipe.StandardName,
            ["turntable"] = rig.Turntable?.Steps,
            ["screen"] = Screen.Describe(),
            ["listens"] = settings.Listen is not null,
            ["job"] = job.Describe(),
            ["backlog"] = backlog.Describe(),
            ["notice"] = Notices.Describe(),
            ["look"] = Looks.Describe(),
            ["presets"] = JsonField.Array(Look.Presets),
            ["shots"] = summaries.List(backlog.Has),
            ["spins"] = summaries.UnfinishedSpins(),
            ["uploads"] = Uploads.Describe(backlog.Has),
            ["bin"] = Bin.Describe(),
        };
    }

    /// <summary>Makes a shot of what has been uploaded under a name, or adds that to the shot; and solves it.</summary>
    public void Import(string name)
    {
        Rigs.Rig rig = InUse.Rig;
        string folder = Uploads.ShotFolderFor(name);
        Solves.After(folder, (progress, cancel) => Uploads.Import(name, rig, folder, progress, cancel));
    }

    public void Cancel()
    {
        if (job.IsFree)
            backlog.Cancel();
        else
            job.Cancel();
    }

    public void Dispose()
    {
        job.Dispose();
        backlog.Dispose();
        Screen.Dispose();
        Shoots.Dispose();
    }
}
