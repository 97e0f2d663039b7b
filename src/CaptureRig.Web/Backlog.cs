using System.Text.Json.Nodes;

namespace CaptureRig.Web;

/// <summary>Work that needs no camera, done one piece after another while the rig goes on to the next shot.</summary>
internal sealed class Backlog(Notices notices) : IProgress<Progression>, IDisposable
{
    private readonly List<Chore> chores = [];
    private CancellationTokenSource stop = new();
    private Task worker = Task.CompletedTask;
    private Progression step;

    public void Add(Chore chore)
    {
        lock (chores)
        {
            chores.Add(chore);
            CancellationToken cancel = stop.Token;
            worker = worker.ContinueWith(
                _ => Do(chore, cancel),
                CancellationToken.None,
                TaskContinuationOptions.LongRunning,
                TaskScheduler.Default
            );
        }
    }

    public bool Has(string subject)
    {
        lock (chores)
            return chores.Exists(chore => chore.Subject == subject);
    }

    public void WaitFor(string subject)
    {
        lock (chores)
        {
            while (Has(subject))
                Monitor.Wait(chores);
        }
    }

    /// <summary>Stops the piece in hand, and all that wait.</summary>
    public void Cancel()
    {
        lock (chores)
        {
            stop.Cancel();
            stop = new();
        }
    }

    public void Report(Progression value)
    {
        lock (chores)
            step = value;
    }

    /// <summary>Null if there is nothing to do.</summary>
    public JsonObject? Describe()
    {
        lock (chores)
        {
            return chores is [var first, ..]
                ? new()
                {
                    ["shot"] = first.Subject,
                    ["title"] = first.Subject,
                    ["activity"] = step.Activity ?? "Starting",
                    ["done"] = step.Done,
                    ["total"] = step.Total,
                    ["remark"] = chores.Count > 1 ? $"{chores.Count - 1} more to follow." : "",
                }
                : null;
        }
    }

    public void Dispose()
    {
        Cancel();
        worker.Wait();
        stop.Dispose();
    }

    private void Do(Chore chore, CancellationToken cancel)
    {
        Report(default);
        notices.Attend(chore, this, cancel);
        lock (chores)
        {
            chores.Remove(chore);
            Monitor.PulseAll(chores);
        }
    }
}
