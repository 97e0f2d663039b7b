using System.Diagnostics;
using System.Text.Json.Nodes;
using CaptureRig.Devices;
using CaptureRig.Jobs;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Web;

/// <summary>All that needs the rig's screen or camera: aiming, calibrating, shooting and showing the frames.</summary>
internal sealed class Shoots(RigInUse inUse, RigJob job, ShotShelf shelf, Solves solves, CalibrationShelf calibrations)
    : IDisposable
{
    /// <summary>How long a frame is held for a phone that films it.</summary>
    private static readonly TimeSpan Hold = TimeSpan.FromSeconds(1);

    private readonly Viewfinder viewfinder = new();
    private double secondsPerFrame = inUse.Rig.Camera.Settle.TotalSeconds + inUse.Rig.Camera.Kind.SecondsPerFrame;

    public JsonArray DescribeSequences() =>
        [
            .. inUse.Sequences.Select(known => new JsonObject
            {
                ["name"] = known.Key,
                ["frames"] = known.Value.Count,
                ["seconds"] = Math.Ceiling(known.Value.Count * secondsPerFrame),
                ["description"] = known.Value.Recipe.Description,
            }),
        ];

    public JsonObject Aim(Vector2 loupe, bool exposes, CancellationToken cancel) =>
        viewfinder.Look(inUse.Rig, inUse.Projector(cancel), loupe, exposes, () => job.IsFree, cancel)
        ?? throw job.Busy();

    public void Calibrate(bool withStand)
    {
        (IReadOnlyList<Warning>, string) Run(IProgress<Progression> progress, CancellationToken cancel)
        {
            Rig rig = inUse.Rig;
            CalibrateResult Measure(string folder)
            {
                var request = new CalibrateRequest
                {
                    Rig = rig,
                    Output = folder,
                    WithStand = withStand,
                };
                return CaptureJob.CalibrateOn(inUse.Projector(cancel), request, job.Remark, progress, cancel);
            }

            CalibrateResult result = calibrations.Add(inUse.IsOnBrowser ? rig.Stage : null, Measure);
            return (result.Warnings, $"Calibrated {result.Calibration.Subject}. Put the object on the stage.");
        }

        Start(
            new("Calibration", Run) { IsOfShot = false, IfCancelled = "Cancelled. Any earlier calibration is kept." }
        );
    }

    public void Shoot(string name, string sequence, bool isSpin)
    {
        if (!job.IsFree)
            throw job.Busy();
        inUse.Known(sequence);
        string folder = shelf.NewFolder(name);
        if (isSpin)
            StartSpin(new Turntable(inUse.Rig).Open(folder, sequence, resume: false));
        else
            StartShot(name, (_, cancel) => Take(inUse.Rig, folder, sequence, cancel));
    }

    /// <summary>Takes the frames that a shot or a spin lacks, if any, and solves it.</summary>
    public void Resume(string name)
    {
        if (shelf.Spins().FirstOrDefault(spin => Path.GetFileName(spin.Stem) == name) is { } started)
        {
            inUse.Known(started.Sequence);
            StartSpin(started);
            return;
        }
        Shot shot = Shot.Open(shelf.Folder(name));
        if (shot.IsComplete)
        {
            solves.Again(shot.Folder);
            return;
        }
        if (shot.IsImported)
            throw new Refusal(
                409,
                $"\"{name}\" was uploaded, so the rig's camera cannot finish it. {Uploads.AskFor(shot)}"
            );
        Rig rig = inUse.ToResume(shot);
        StartShot(name, (_, cancel) => Take(rig, shot.Folder, sequence: null, cancel));
    }

    /// <summary>Shows a sequence on a timer, for a camera without a cable.</summary>
    public void Play(string sequence)
    {
        Sequence shown = inUse.Known(sequence);
        (IReadOnlyList<Warning>, string) Run(IProgress<Progression> progress, CancellationToken cancel)
        {
            new LiveShoot(inUse.Rig, job.Remark) { Screen = inUse.Projector(cancel) }.Show(
                shown,
                Hold,
                progress,
                cancel
            );
            return ([], "All frames were shown. Upload the photographs or the video.");
        }

        Start(
            new($"The frames of {sequence}", Run)
            {
                IsOfShot = false,
                IfCancelled = "Stopped before all frames were shown.",
            }
        );
    }

    public void Dispose() => viewfinder.Dispose();

    private void Start(Chore chore) =>
        job.Start(
            chore with
            {
                Run = (progress, cancel) =>
                {
                    viewfinder.Close();
                    return chore.Run(progress, cancel);
                },
            }
        );

    private void StartShot(string name, Work work) =>
        Start(
            new(name, work) { IfCancelled = "Cancelled. Every finished frame is kept, and the shot can be resumed." }
        );

    private void StartSpin(Spin spin) => StartShot(Path.GetFileName(spin.Folders[spin.Position]), (_, cancel) =>
        {
            void TakeNext(string folder)
            {
                job.Rename(Path.GetFileName(folder));
                bool isBegun = Shot.Exists(folder);
                Take(
                    isBegun ? inUse.ToResume(Shot.Open(folder)) : inUse.Rig,
                    folder,
                    isBegun ? null : spin.Sequence,
                    cancel
                );
            }

            new Turntable(inUse.Rig).Run(spin, TakeNext, cancel);
            return ([], $"All {spin.Steps} shots of \"{Path.GetFileName(spin.Stem)}\" are taken.");
        });

    /// <summary>Ends with a preview. The full solve follows in the background.</summary>
    private (IReadOnlyList<Warning>, string) Take(Rig rig, string folder, string? sequence, CancellationToken cancel)
    {
        var clock = Stopwatch.StartNew();
        var request = new CaptureRequest
        {
            Rig = rig,
            Output = folder,
            Sequence = sequence,
            Resume = sequence is null,
            Preview = true,
            Calibrations = inUse.Calibrations,
            Remark = job.Remark,
            Screen = inUse.Projector(cancel),
        };
        TakenShot taken = CaptureJob.Run(request, job, cancel).Shots[0];
        secondsPerFrame = sequence is null ? secondsPerFrame : clock.Elapsed.TotalSeconds / taken.Frames;
        solves.Again(folder);
        return (
            taken.Preview!.Warnings,
            $"\"{Path.GetFileName(folder)}\" is {taken.Preview.Summary}. The next object can go on."
        );
    }
}
