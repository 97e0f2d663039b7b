using CaptureRig.Calibration;
using CaptureRig.Files;
using CaptureRig.Importing;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Jobs;

/// <summary>What to calibrate.</summary>
public sealed record CalibrateRequest : JobRequest
{
    /// <summary>The rig.</summary>
    public required Rig Rig { get; init; }

    /// <summary>Photographs, a video or a shot of the sequence <c>calibration</c>. Null if they are to be taken now.</summary>
    public string? Photos { get; init; }

    /// <summary>The calibration's folder. One that is there is replaced only if this one succeeds.</summary>
    public required string Output { get; init; }

    /// <summary>Whether the objects' stand is on the stage. It then vanishes from every matte.</summary>
    public bool WithStand { get; init; }
}

/// <summary>A calibration that has been saved.</summary>
public sealed record CalibrateResult : JobResult
{
    internal CalibrateResult() { }

    /// <summary>To solve with.</summary>
    public RigCalibration Calibration { get; internal init; } = null!;

    /// <summary>What was measured.</summary>
    public IReadOnlyList<Figure> Figures { get; internal init; } = [];

    /// <summary>Whether a stand was found.</summary>
    public bool HasStand { get; internal init; }
}

/// <summary>Measures a rig from photographs of its empty stage, as <c>calibrate --photos</c> does.</summary>
public static class CalibrateJob
{
    /// <summary>Measures it, and saves the calibration.</summary>
    public static CalibrateResult Run(
        CalibrateRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        string source = request.Photos
            ?? throw new CaptureRigException(
                "There are no photographs to calibrate from. Name them, or take them with CaptureJob.Calibrate."
            );
        CalibrationFile.RequireWritable(request.Output);
        RigCalibration calibration = Blaming(request, () =>
            Shot.Exists(source) ? Measure(request, Shot.Open(source), journal) : MeasureCard(request, source, journal)
        );
        calibration.Save(request.Output);
        foreach (Warning warning in calibration.Warnings)
            journal.Warn(warning);
        if (request.WithStand && !calibration.HasStand)
            journal.Warn(
                WarningKind.Subject,
                "No stand was found in front of the backdrop, so there is none to remove from the mattes."
            );
        var result = new CalibrateResult
        {
            Calibration = calibration,
            Figures = calibration.Figures,
            HasStand = calibration.HasStand,
        };
        return journal.Close(result, $"Saved. Solve with --calibration {request.Output}");
    }

    /// <summary>Markers that are not found may be behind the stand.</summary>
    internal static T Blaming<T>(CalibrateRequest request, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (CaptureRigException error) when (request.WithStand)
        {
            throw RigCalibration.BlameStand(error);
        }
    }

    private static RigCalibration Measure(CalibrateRequest request, Shot shot, Journal journal) =>
        Calibrator.Measure(shot, request.WithStand, journal.Progress, journal.Cancel);

    private static RigCalibration MeasureCard(CalibrateRequest request, string source, Journal journal)
    {
        using var scratch = new ScratchFolder();
        ImportReport report = Importer.Import(
            source,
            request.Rig,
            scratch["shot"],
            Calibrator.SequenceName,
            resume: false,
            journal.Progress,
            cancel: journal.Cancel
        );
        RequireComplete(report, source, journal);
        try
        {
            return Measure(request, report.Shot, journal);
        }
        catch (CaptureRigException error)
        {
            throw new CaptureRigException(WithOwnNames(error.Message, report, source), error);
        }
    }

    private static void RequireComplete(ImportReport report, string source, Journal journal)
    {
        if (report.Shot.IsComplete)
            return;
        string name = report.Shot.Sequence.Name;
        string list = FrameList.Format(report.Shot.Missing);
        foreach (string line in report.Skipped)
            journal.Skip($"Skipped {line}");
        throw new CaptureRigException(
            $"{source} is an incomplete set: frames {list} of \"{name}\" are missing. "
                + $"Photograph \"patterns --sequence {name} --only {list}\", and add them to the folder."
        );
    }

    /// <summary>Names the user's own files, and not their temporary copies.</summary>
    private static string WithOwnNames(string message, ImportReport report, string source)
    {
        Shot copy = report.Shot;
        foreach (var (frame, file) in report.Used)
            message = message.Replace(copy.PathOf(copy.Exposures(frame)[0]), file, StringComparison.Ordinal);
        return message.Replace(copy.Folder, source, StringComparison.Ordinal);
    }
}
