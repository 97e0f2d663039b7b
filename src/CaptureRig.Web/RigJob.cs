using System.Text.Json.Nodes;

namespace CaptureRig.Web;

/// <summary>The one job that may hold the rig's screen and camera at a time.</summary>
internal sealed class RigJob(Notices notices) : IProgress<Progression>, IDisposable
{
    /// <summary>What a job that is about no shot is called.</summary>
    public const string Calibration = "";

    private readonly Lock gate = new();
    private Running? running;

    public bool IsFree => running is null;

    public Refusal Busy() =>
        new(
            409,
            $"{(running?.Shot is { Length: > 0 } shot ? $"\"{shot}\" is being shot" : "The rig is being calibrated")}. "
                + "Wait for it to finish, or cancel it."
        );

    public void Start(Chore chore)
    {
        var stop = new CancellationTokenSource();
        string ifCancelled =
            chore.Subject == Calibration
                ? "Cancelled. The earlier calibration is kept."
                : "Cancelled. Every finished frame is kept, and the shot can be resumed.";
        var thread = new Thread(() =>
        {
            notices.Attend(chore, this, ifCancelled, stop.Token);
            Update(_ => null);
        });
        lock (gate)
        {
            running = IsFree ? new(chore.Subject, thread, stop, new("Starting", 0, 1), "") : throw Busy();
            notices.Dismiss();
            thread.Start();
        }
    }

    public void Report(Progression value) => Update(job => job with { Step = value });

    public void Remark(string text) => Update(job => job with { Remark = text });

    /// <summary>A spin goes on to its next shot.</summary>
    public void Rename(string shot) => Update(job => job with { Shot = shot, Remark = "" });

    public void Cancel() => running?.Stop.Cancel();

    public JsonObject? Describe() =>
        running is { } job
            ? new()
            {
                ["shot"] = job.Shot == Calibration ? null : job.Shot,
                ["activity"] = job.Step.Activity,
                ["done"] = job.Step.Done,
                ["total"] = job.Step.Total,
                ["remark"] = job.Remark,
            }
            : null;

    public void Dispose()
    {
        Cancel();
        running?.Thread.Join();
    }

    private void Update(Func<Running, Running?> change)
    {
        lock (gate)
            running = running is null ? null : change(running);
    }

    private sealed record Running(
        string Shot,
        Thread Thread,
        CancellationTokenSource Stop,
        Progression Step,
        string Remark
    );
}
