using System.Text.Json.Nodes;
using CaptureRig.Capture;
using CaptureRig.Files;

namespace CaptureRig.Web;

/// <summary>How the last piece of work ended, for the page's status line.</summary>
internal sealed class Notices
{
    private readonly Lock gate = new();
    private Notice? last;

    public static string Explain(Exception error) =>
        error switch
        {
            CaptureRigException or OperationCanceledException or Refusal => error.Message,
            CameraFaultException => $"The camera failed: {error.Message}.",
            _ => NativeLibraries.Explain(error) ?? $"Something went wrong ({error.GetType().Name}: {error.Message})",
        };

    public void Post(string kind, string text, string? shot)
    {
        lock (gate)
            last = new(kind, text, shot, (last?.Number ?? 0) + 1);
    }

    /// <summary>Does the work, and posts its end. Good news waits behind an error that came meanwhile.</summary>
    public void Attend(
        Chore chore,
        IProgress<Progression> progress,
        string ifCancelled,
        CancellationToken cancel,
        bool isBehind = false
    )
    {
        try
        {
            cancel.ThrowIfCancellationRequested();
            var (warnings, done) = chore.Run(progress, cancel);
            string[] urgent =
            [
                .. warnings.Where(warning => warning.Kind != WarningKind.Corrected).Select(warning => warning.Text),
            ];
            string text = string.Join(' ', [done, .. urgent, Warning.Corrections(warnings)]).TrimEnd();
            lock (gate)
            {
                if (!isBehind || last?.Kind != "error")
                    Post(urgent.Length > 0 ? "warning" : "ok", text, chore.Subject);
            }
        }
        catch (Exception) when (cancel.IsCancellationRequested)
        {
            Post("warning", ifCancelled, chore.Subject);
        }
        catch (Exception error)
        {
            Post(
                "error",
                Explain(error).Replace("\"capture --resume\"", "Resume", StringComparison.Ordinal),
                chore.Subject
            );
        }
    }

    /// <summary>The operator has seen the last error, and gone on.</summary>
    public void Dismiss()
    {
        lock (gate)
            last = last is { Kind: "error" } ? last with { Kind = "quiet", Text = "" } : last;
    }

    public JsonObject? Describe()
    {
        lock (gate)
        {
            return last is null
                ? null
                : new()
                {
                    ["kind"] = last.Kind,
                    ["text"] = last.Text,
                    ["shot"] = last.Shot,
                    ["number"] = last.Number,
                };
        }
    }

    /// <summary>The number tells one ending from the next.</summary>
    private sealed record Notice(string Kind, string Text, string? Shot, int Number);
}
