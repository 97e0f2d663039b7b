using System.Diagnostics;
using System.Text.Json.Nodes;
using CaptureRig.Calibration;
using CaptureRig.Capture;
using CaptureRig.Devices;
using CaptureRig.Patterns;
using CaptureRig.Shots;
using CaptureRig.Solving;

namespace CaptureRig.Web;

/// <summary>
/// The console's one session: at most one job on the rig at a time. All state is here or on disk, so a page can be
/// reloaded at any moment.
/// </summary>
internal sealed class Operator : IDisposable, IProgress<Progression>
{
    private readonly ConsoleSettings settings;
    private readonly Viewfinder viewfinder;
    private readonly Lock gate = new();
    private readonly Dictionary<string, Sequence> sequences;
    private Job? job;
    private Notice? notice;
    private double secondsPerFrame;

    public Operator(ConsoleSettings settings)
    {
        this.settings = settings;
        Shelf = new(settings.Shots);
        viewfinder = new(settings.Rig);
        sequences = Recipe
            .Names(settings.Rig.Folder)
            .Select(name => (name, Sequence: Sequence.For(settings.Rig, name)))
            .Where(s => !s.Sequence.IsForEmptyStage)
            .ToDictionary();
        secondsPerFrame = settings.Rig.Camera.Settle.TotalSeconds + settings.Rig.Camera.Kind.SecondsPerFrame;
        try
        {
            Calibration =
                CalibrationFile.Exists(settings.Calibration)
                && RigCalibration.Load(settings.Calibration) is var found
                && found.Stage == settings.Rig.Stage
                    ? found
                    : null;
        }
        catch (CaptureRigException error)
        {
            notice = new("error", error.Message, null, 0);
        }
    }

    public ShotShelf Shelf { get; }

    public RigCalibration? Calibration { get; private set; }

    public static string Explain(Exception error) =>
        error switch
        {
            CaptureRigException or OperationCanceledException => error.Message,
            CameraFaultException => $"The camera failed: {error.Message}.",
            _ => NativeLibraries.Explain(error) ?? $"Something went wrong ({error.GetType().Name}: {error.Message})",
        };

    public JsonObject State()
    {
        Job? running;
        Notice? last;
        lock (gate)
        {
            running = job;
            last = notice;
        }
        return new()
        {
            ["rig"] =
                $"{settings.Rig.Camera.Driver} · {settings.Rig.Stage.Backdrop.Width} × "
                + $"{settings.Rig.Stage.Backdrop.Height}",
            ["live"] = settings.Rig.Camera.Kind.IsLive,
            ["calibration"] = Calibration?.Fingerprint,
            ["sequences"] = new JsonArray([
                .. sequences.Select(s => new JsonObject
                {
                    ["name"] = s.Key,
                    ["frames"] = s.Value.Count,
                    ["seconds"] = Math.Ceiling(s.Value.Count * secondsPerFrame),
                    ["description"] = s.Value.Recipe.Description,
                }),
            ]),
            ["job"] = running is null
                ? null
                : new JsonObject
                {
                    ["shot"] = running.Shot,
                    ["activity"] = running.Step.Activity,
                    ["done"] = running.Step.Done,
                    ["total"] = running.Step.Total,
                    ["remark"] = running.Remark,
                },
            ["notice"] = last is null
                ? null
                : new JsonObject
                {
                    ["kind"] = last.Kind,
                    ["text"] = last.Text,
                    ["shot"] = last.Shot,
                    ["number"] = last.Number,
                },
            ["shots"] = Shelf.List(),
        };
    }

    public JsonObject Aim(Vector2 loupe, CancellationToken cancel) =>
        viewfinder.Look(loupe, () => job is null, cancel) ?? throw Busy();

    public void Calibrate() => Start(null, cancel =>
        {
            CalibrationFile.RequireWritable(settings.Calibration);
            var measured = RigCalibration.Measure(
                LiveShoot.Calibration(settings.Rig, settings.Calibration, Remark, this, cancel),
                this,
                cancel
            );
            measured.Save(settings.Calibration);
            Calibration = measured;
            return (measured.Advice, "Calibrated. Put the object on the stage.");
        });

    public void Shoot(string name, string sequence)
    {
        if (job is not null)
            throw Busy();
        // Only by name: the commands also take a recipe's path.
        string known = sequences.ContainsKey(sequence)
            ? sequence
            : throw new Refusal(422, "There is no such sequence.");
        ShootAndSolve(name, Shelf.NewFolder(name), known);
    }

    /// <summary>Takes the frames that a shot lacks, if any, and solves it.</summary>
    public void Resume(string name) => ShootAndSolve(name, Shelf.Folder(name), null);

    public void Cancel() => job?.Stop.Cancel();

    public void Report(Progression value) => Update(running => running with { Step = value });

    public void Dispose()
    {
        Cancel();
        job?.Thread.Join();
        viewfinder.Dispose();
    }

    private Refusal Busy() =>
        new(
            409,
            $"{(job?.Shot is { } shot ? $"\"{shot}\" is being shot" : "The rig is being calibrated")}. "
                + "Wait for it to finish, or cancel it."
        );

    private void Remark(string text) => Update(running => running with { Remark = text });

    private void Update(Func<Job, Job> change)
    {
        lock (gate)
            job = job is null ? null : change(job);
    }

    private void ShootAndSolve(string name, string folder, string? sequence) => Start(name, cancel =>
        {
            var clock = Stopwatch.StartNew();
            Shot shot = LiveShoot.Run(settings.Rig, folder, sequence, resume: sequence is null, Remark, this, cancel);
            secondsPerFrame = sequence is null ? secondsPerFrame : clock.Elapsed.TotalSeconds / shot.Sequence.Count;
            Remark("Solving. Leave the object where it is until the self-check is in.");
            SolveOutcome outcome = SolveJob.Run(
                folder,
                Shot.Inside(folder, SolveJob.UsualName),
                new() { Calibration = Calibration, View = MatteView.Camera },
                force: false,
                this,
                cancel
            );
            return (outcome.Warnings, $"\"{name}\" is {(outcome with { Status = "solved" }).Summary}.");
        });

    private void Start(string? shot, Func<CancellationToken, (IReadOnlyList<string> Warnings, string Done)> work)
    {
        var stop = new CancellationTokenSource();
        var thread = new Thread(() =>
        {
            (string Kind, string Text) end;
            try
            {
                viewfinder.Close();
                var (warnings, done) = work(stop.Token);
                end = (warnings.Count > 0 ? "warning" : "ok", string.Join(' ', warnings.Prepend(done)));
            }
            catch (Exception error)
            {
                end = stop.IsCancellationRequested
                    ? (
                        "warning",
                        shot is null
                            ? "Cancelled. The earlier calibration is kept."
                            : "Cancelled. Every finished frame is kept, and the shot can be resumed."
                    )
                    : ("error", Explain(error).Replace("\"capture --resume\"", "Resume", StringComparison.Ordinal));
            }
            lock (gate)
            {
                job = null;
                notice = new(end.Kind, end.Text, shot, (notice?.Number ?? 0) + 1);
            }
        });
        lock (gate)
        {
            job = job is null ? new(shot, thread, stop, new("Starting", 0, 1), "") : throw Busy();
            thread.Start();
        }
    }

    private sealed record Job(
        string? Shot,
        Thread Thread,
        CancellationTokenSource Stop,
        Progression Step,
        string Remark
    );

    /// <summary>How the last job ended. The number tells one ending from the next.</summary>
    private sealed record Notice(string Kind, string Text, string? Shot, int Number);
}
