using System.Text.Json.Nodes;

namespace CaptureRig.Web;

/// <summary>The one job that may hold the rig's screen and camera at a time.</summary>
internal sealed class RigJob(Notices notices) : IProgress<Progression>, IDisposable
{
    private readonly Lock gate = new();
    private Running? running;

    public bool IsFree => running is null;

    public bool IsShooting(string shot) => running?.Chore.Shot == shot;

    public Refusal Busy()
    {
        Chore? chore = running?.Chore;
        string what = chore?.Shot is { } shot ? $"\"{shot}\" is being shot" : $"The rig is busy ({chore?.Subject})";
        return new(409, $"{what}. Wait for it to finish, or cancel it.");
    }

    public void Start(Chore chore)
    {
        var stop = new CancellationTokenSource();
        var thread = new Thread(() =>
        {
            notices.Attend(chore, this, stop.Token);
            Update(_ => null);
        });
        lock (gate)
        {
            running = IsFree ? new(chore, thread, stop, new("Starting", 0, 1), "") : throw Busy();
            notices.DismissErrors();
            thread.Start();
        }
    }

    public void Report(Progression value) => Update(job => job with { Step = value });

    public void Remark(string text) => Update(job => job with { Remark = text });

    /// <summary>A spin goes on to its next shot.</summary>
    public void Rename(string shot) =>
        Update(job => job with { Chore = job.Chore with { Subject = shot }, Remark = "" });

    public void Cancel() => running?.Stop.Cancel();

    public JsonObject? Describe() =>
        running is { } job
            ? new()
            {
                ["shot"] = job.Chore.Shot,
                ["title"] = job.Chore.Subject,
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
        Chore Chore,
        Thread Thread,
        CancellationTokenSource Stop,
        Progression Step,
        string Remark
    );
}
