using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json.Nodes;
using CaptureRig.Calibration;
using CaptureRig.Capture;
using CaptureRig.Devices;
using CaptureRig.Jobs;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Solving;
using CaptureRig.Solving.Storing;

namespace CaptureRig.Web;

/// <summary>
/// The console's one session: what the operator can ask of the rig. All state is here or on disk, so a page can be
/// reloaded at any moment.
/// </summary>
internal sealed class Operator : IDisposable
{
    /// <summary>How long a frame is held for a phone that films it.</summary>
    private static readonly TimeSpan Hold = TimeSpan.FromSeconds(1);

    private readonly ConsoleSettings settings;
    private readonly Viewfinder viewfinder = new();
    private readonly RigJob job;
    private readonly ConcurrentDictionary<Stage, Dictionary<string, Sequence>> sequences = [];
    private RigCalibration? calibration;
    private double secondsPerFrame;

    public Operator(ConsoleSettings settings)
    {
        this.settings = settings;
        job = new(Notices);
        Backlog = new(Notices);
        Shelf = new(settings.Shots);
        Looks = new(settings.Shots);
        Uploads = new(settings.Shots, Notices);
        secondsPerFrame = settings.Rig.Camera.Settle.TotalSeconds + settings.Rig.Camera.Kind.SecondsPerFrame;
        _ = Sequences;
        try
        {
            calibration = CalibrationFile.Exists(settings.Calibration)
                ? RigCalibration.Load(settings.Calibration)
                : null;
        }
        catch (CaptureRigException error)
        {
            Notices.Post("error", error.Message, null);
        }
    }

    public Notices Notices { get; } = new();

    public RemoteScreen Screen { get; } = new();

    public Backlog Backlog { get; }

    public ShotShelf Shelf { get; }

    public LookStore Looks { get; }

    public Uploads Uploads { get; }

    /// <summary>Null if there is none for the screen that is in use.</summary>
    public RigCalibration? Calibration => CalibrationFor(Rig.Stage);

    /// <summary>
    /// The rig file's, with a browser's screen in place of its monitor or of a side screen, if one has joined.
    /// A screen keeps the margin that it was calibrated with.
    /// </summary>
    private Rig Rig =>
        Screen.Stage is not { } stage ? settings.Rig
        : settings.Rig.SideMonitors.Contains(null) ? settings.Rig.WithBrowserSide(stage.Width, stage.Height)
        : settings.Rig.On(calibration?.Stage is { } measured && measured.IsOn(stage) ? measured : stage, Screen.Gamut);

    private Dictionary<string, Sequence> Sequences =>
        sequences.GetOrAdd(Rig.Stage, stage =>
            Recipe
                .Names(settings.Rig.Folder)
                .Select(name => (name, Sequence: Sequence.For(settings.Rig.On(stage, gamut: null), name)))
                .Where(known => !known.Sequence.IsForEmptyStage)
                .ToDictionary()
        );

    public JsonObject State() =>
        new()
        {
            ["rig"] = $"{Rig.Camera.Driver} · {Rig.Stage.Backdrop.Width} × {Rig.Stage.Backdrop.Height}",
            ["live"] = Rig.Camera.Kind.IsLive,
            ["calibration"] = Calibration?.Fingerprint,
            ["sequences"] = new JsonArray([.. Sequences.Select(known => Describe(known.Key, known.Value))]),
            ["sequence"] = Rig.Sequence ?? Recipe.StandardName,
            ["turntable"] = Rig.Turntable?.Steps,
            ["screen"] = Screen.Describe(),
            ["listens"] = settings.Listen is not null,
            ["job"] = job.Describe(),
            ["backlog"] = Backlog.Describe(),
            ["notice"] = Notices.Describe(),
            ["look"] = Looks.Describe(),
            ["presets"] = Files.JsonField.Array(Delivery.Canvas.Presets.Keys),
            ["shots"] = Shelf.List(Backlog.Has),
            ["spins"] = Shelf.UnfinishedSpins(),
        };

    public JsonObject Aim(Vector2 loupe, bool exposes, CancellationToken cancel) =>
        viewfinder.Look(Rig, Screen.Projector(cancel), loupe, exposes, () => job.IsFree, cancel) ?? throw job.Busy();

    public void Calibrate(bool withStand) => Start(RigJob.Calibration, (screen, cancel) =>
        {
            var request = new CalibrateRequest
            {
                Rig = Rig,
                Output = settings.Calibration,
                WithStand = withStand,
            };
            CalibrateResult measured = CaptureJob.CalibrateOn(screen, request, job.Remark, job, cancel);
            calibration = RigCalibration.Load(settings.Calibration);
            return (measured.Warnings, "Calibrated. Put the object on the stage.");
        });

    public void Shoot(string name, string sequence, bool isSpin)
    {
        if (!job.IsFree)
            throw job.Busy();
        string known = Known(sequence).Key;
        string folder = Shelf.NewFolder(name);
        if (isSpin)
            StartSpin(new Turntable(Rig).Open(folder, known, resume: false));
        else
            Start(name, (screen, cancel) => ShootOne(screen, folder, known, cancel));
    }

    /// <summary>Takes the frames that a shot or a spin lacks, if any, and solves it.</summary>
    public void Resume(string name)
    {
        if (Shelf.Spins().FirstOrDefault(spin => Path.GetFileName(spin.Stem) == name) is { } started)
        {
            StartSpin(started with { Sequence = Known(started.Sequence).Key });
            return;
        }
        string folder = Shelf.Folder(name);
        Notices.Dismiss();
        if (Shot.Open(folder).IsComplete)
            SolveLater(RequestFor(folder));
        else
            Start(name, (screen, cancel) => ShootOne(screen, folder, sequence: null, cancel));
    }

    /// <summary>Shows a sequence on a timer, for a camera without a cable.</summary>
    public void Play(string sequence)
    {
        Sequence shown = Known(sequence).Value;
        Start(sequence, (screen, cancel) =>
        {
            new LiveShoot(Rig, job.Remark) { Screen = screen }.Show(shown, Hold, job, cancel);
            return ([], "All frames were shown. Upload the photographs or the video.");
        });
    }

    /// <summary>Makes a shot of what has been uploaded under a name, or adds that to the shot.</summary>
    public void Import(string name)
    {
        Rig rig = Rig;
        string folder = Shelf.Names().Contains(name) ? Shelf.Folder(name) : Shelf.NewFolder(name);
        Notices.Dismiss();
        Backlog.Add(new(name, (progress, cancel) =>
            {
                IReadOnlyList<Warning> remarks = Uploads.Import(name, rig, folder, progress, cancel);
                var (warnings, done) = Solve(RequestFor(folder), progress, cancel);
                return ([.. remarks, .. warnings], done);
            }));
    }

    /// <summary>Solves a shot again, with the object's white taken from a place given from 0 to 1 across its matte.</summary>
    public void SetWhite(string name, Vector2 place)
    {
        var (width, height) = Shelf.MatteSize(name);
        SolveAgain(name, request => request with { White = Vector2.Round(place * new Vector2(width - 1, height - 1)) });
    }

    /// <summary>As it was last solved, but for a change.</summary>
    public void SolveAgain(string name, Func<SolveRequest, SolveRequest> change)
    {
        string folder = Shelf.SolvedFolder(name);
        Notices.Dismiss();
        SolveLater(change(new() { Shots = [folder], Output = Shot.Inside(folder, ShotSolve.UsualName) }));
    }

    public void Cancel()
    {
        if (job.IsFree)
            Backlog.Cancel();
        else
            job.Cancel();
    }

    public void Dispose()
    {
        job.Dispose();
        Backlog.Dispose();
        Screen.Dispose();
        viewfinder.Dispose();
    }

    private RigCalibration? CalibrationFor(Stage stage) =>
        calibration is { } measured && measured.Stage == stage ? measured : null;

    private JsonObject Describe(string name, Sequence sequence) =>
        new()
        {
            ["name"] = name,
            ["frames"] = sequence.Count,
            ["seconds"] = Math.Ceiling(sequence.Count * secondsPerFrame),
            ["description"] = sequence.Recipe.Description,
        };

    /// <summary>Only by name: the commands also take a recipe's path.</summary>
    private KeyValuePair<string, Sequence> Known(string sequence) =>
        Sequences.TryGetValue(sequence, out Sequence? known)
            ? new(sequence, known)
            : throw new Refusal(422, "There is no such sequence.");

    private void Start(string subject, Func<IProjector?, CancellationToken, (IReadOnlyList<Warning>, string)> work) =>
        job.Start(new(subject, (_, cancel) =>
            {
                viewfinder.Close();
                return work(Screen.Projector(cancel), cancel);
            }));

    private void StartSpin(Spin spin) => Start(Path.GetFileName(spin.Folders[spin.Position]), (screen, cancel) =>
        {
            void Take(string folder)
            {
                job.Rename(Path.GetFileName(folder));
                ShootOne(screen, folder, Shot.Exists(folder) ? null : spin.Sequence, cancel);
            }

            new Turntable(Rig).Run(spin, Take, cancel);
            return ([], $"All {spin.Steps} shots of \"{Path.GetFileName(spin.Stem)}\" are taken.");
        });

    /// <summary>Ends with a preview. The full solve follows in the background.</summary>
    private (IReadOnlyList<Warning>, string) ShootOne(
        IProjector? screen,
        string folder,
        string? sequence,
        CancellationToken cancel
    )
    {
        var clock = Stopwatch.StartNew();
        var request = new CaptureRequest
        {
            Rig = sequence is null ? RigToResume(folder) : Rig,
            Output = folder,
            Sequence = sequence,
            Resume = sequence is null,
            Preview = true,
            Calibration = Calibration,
            Remark = job.Remark,
            Screen = screen,
        };
        TakenShot taken = CaptureJob.Run(request, job, cancel).Shots[0];
        secondsPerFrame = sequence is null ? secondsPerFrame : clock.Elapsed.TotalSeconds / taken.Frames;
        SolveLater(RequestFor(folder));
        return (
            taken.Preview!.Warnings,
            $"\"{Path.GetFileName(folder)}\" is {taken.Preview.Summary}. The next object can go on."
        );
    }

    /// <summary>A browser's screen has no rig file, so a shot goes on with the margin that it was begun with.</summary>
    private Rig RigToResume(string folder) =>
        Shot.Open(folder).Sequence.Stage is var begun
        && Screen.Stage?.IsOn(begun) == true
        && !settings.Rig.SideMonitors.Contains(null)
            ? Rig.On(begun, Screen.Gamut)
            : Rig;

    private void SolveLater(SolveRequest request) =>
        Backlog.Add(new(Path.GetFileName(request.Shots[0]), (progress, cancel) => Solve(request, progress, cancel)));

    /// <summary>With the calibration of this moment, unless the shot remembers how it was solved.</summary>
    private SolveRequest RequestFor(string folder)
    {
        var request = new SolveRequest { Shots = [folder], Output = Shot.Inside(folder, ShotSolve.UsualName) };
        return File.Exists(Path.Combine(folder, SolveMemory.FileName))
            ? request
            : request with
            {
                Calibration = CalibrationFor(Shot.Open(folder).Sequence.Stage),
                View = MatteView.Camera,
            };
    }

    private static (IReadOnlyList<Warning>, string) Solve(
        SolveRequest request,
        IProgress<Progression> progress,
        CancellationToken cancel
    )
    {
        SolveOutcome outcome = SolveJob.Run(request, progress, cancel).Shots[0];
        return outcome.Error is { } error
            ? throw new CaptureRigException(error)
            : (outcome.Warnings, $"\"{Path.GetFileName(outcome.Shot)}\" is {outcome.Summary}.");
    }
}
