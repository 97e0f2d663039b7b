using CaptureRig.Imaging;

namespace CaptureRig.Jobs;

/// <summary>One run of a job: where its progress goes, and what has gone wrong on the way.</summary>
internal sealed class Journal(JobRequest request, IProgress<Progression>? progress, CancellationToken cancel)
{
    private readonly List<Warning> warnings = [];
    private readonly List<string> failures = [];

    public JobRequest Request => request;

    public IProgress<Progression>? Progress => progress;

    public CancellationToken Cancel => cancel;

    public void Warn(Warning warning)
    {
        lock (warnings)
        {
            warnings.Add(warning);
            request.Warn?.Invoke(warning);
        }
    }

    public void Warn(WarningKind kind, string text) => Warn(new Warning(kind, text));

    public void Warn(IEnumerable<Warning> several)
    {
        foreach (Warning warning in several)
            Warn(warning);
    }

    public void WarnOfInput(string text) => Warn(WarningKind.Input, text);

    public void Skip(string text) => Warn(WarningKind.Skipped, text);

    public void Fail(string message) => failures.Add(message);

    public Image Load(string picture) => ImageFile.Load(picture, WarnOfInput);

    public void Save(Image picture, string path, int bits)
    {
        picture.Save(path, bits);
        if (ImageFile.Flattens(picture, path))
            Warn(
                WarningKind.Result,
                $"{path} was flattened on white, since a JPEG cannot be transparent. To keep the transparency, write a .png."
            );
    }

    /// <summary>Does one item of a batch. If it fails, that is noted and the batch goes on.</summary>
    /// <returns>Why it failed; or else null.</returns>
    public string? Attempt(Action work)
    {
        try
        {
            work();
            return null;
        }
        catch (Exception error) when (CaptureRigException.Explain(error) is { } message)
        {
            Fail(message);
            return message;
        }
    }

    /// <summary>The result, with all that was noted.</summary>
    public T Close<T>(T result, string summary)
        where T : JobResult => result with { Summary = summary, Warnings = [.. warnings], Failures = [.. failures] };

    public FilesResult Wrote(string file) => Close(new FilesResult(1), $"Wrote {file}.");
}
