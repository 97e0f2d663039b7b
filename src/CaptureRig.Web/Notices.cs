using System.Text.Json.Nodes;
using CaptureRig.Capture;
using CaptureRig.Files;

namespace CaptureRig.Web;

/// <summary>How the last piece of work ended, as one line with its details. An error stays beside later news.</summary>
internal sealed class Notices
{
    private const string Failed = "error";

    private readonly Lock gate = new();
    private Notice? last;
    private Notice? earlierError;

    public static string Explain(Exception error) =>
        error switch
        {
            CaptureRigException or OperationCanceledException or Refusal or Setback => error.Message,
            CameraFaultException => $"The camera failed: {error.Message}.",
            _ => NativeLibraries.Explain(error) ?? $"Something went wrong ({error.GetType().Name}: {error.Message})",
        };

    public void PostError(string text, string? shot, IReadOnlyList<Warning>? details = null)
    {
        bool namesShot = shot is null || text.Contains($"\"{shot}\"", StringComparison.Ordinal);
        Post(Failed, namesShot ? text : $"\"{shot}\": {text}", shot, details ?? []);
    }

    /// <summary>Does the work, and posts its end.</summary>
    public void Attend(Chore chore, IProgress<Progression> progress, CancellationToken cancel)
    {
        try
        {
            cancel.ThrowIfCancellationRequested();
            var (warnings, done) = chore.Run(progress, cancel);
            bool needsAction = warnings.Any(warning => warning.Kind != WarningKind.Corrected);
            Post(needsAction ? "warning" : "ok", done, chore.Shot, warnings);
        }
        catch (Exception) when (cancel.IsCancellationRequested)
        {
            Post("warning", chore.IfCancelled, chore.Shot, []);
        }
        catch (Exception error)
        {
            string text = Explain(error).Replace("\"capture --resume\"", "Resume", StringComparison.Ordinal);
            PostError(text, chore.Shot, (error as Setback)?.Details);
        }
    }

    /// <summary>The operator has seen the errors, and gone on.</summary>
    public void DismissErrors() => Dismiss(notice => notice.Kind == Failed);

    public void DismissAll() => Dismiss(_ => true);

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
                    ["label"] = LabelOf(last.Details),
                    ["details"] = JsonField.Array(last.Details.Select(warning => warning.Text)),
                    ["earlierError"] = earlierError?.Text,
                    ["shot"] = last.Shot,
                    ["number"] = last.Number,
                };
        }
    }

    /// <summary>What is folded away, as in "2 warnings, 39 skipped files".</summary>
    private static string LabelOf(IReadOnlyList<Warning> details)
    {
        static string NounOf(Warning warning) =>
            warning.Kind switch
            {
                WarningKind.Skipped => "skipped file",
                WarningKind.Corrected => "correction",
                _ => "warning",
            };
        return string.Join(", ", details.CountBy(NounOf).Select(kind => Plural.Of(kind.Value, kind.Key)));
    }

    private void Post(string kind, string text, string? shot, IReadOnlyList<Warning> details)
    {
        var urgentFirst = details.OrderBy(warning => warning.Kind is WarningKind.Skipped or WarningKind.Corrected);
        lock (gate)
        {
            Notice? standing = last?.Kind == Failed ? last : earlierError;
            earlierError = standing?.Shot == shot ? null : standing;
            last = new(kind, text, [.. urgentFirst], shot, (last?.Number ?? 0) + 1);
        }
    }

    private void Dismiss(Func<Notice, bool> goes)
    {
        lock (gate)
        {
            earlierError = null;
            if (last is not null && goes(last))
                last = last with { Kind = "quiet", Text = "", Details = [] };
        }
    }

    /// <summary>The number tells one ending from the next.</summary>
    private sealed record Notice(string Kind, string Text, IReadOnlyList<Warning> Details, string? Shot, int Number);
}
