using CaptureRig.Calibration;
using CaptureRig.Capture;
using CaptureRig.Shots;

namespace CaptureRig.Solving.Auditing;

/// <summary>Follows a live shoot with a <see cref="Preview"/>, and so knows a moment after its end which frames were spoilt.</summary>
/// <param name="folder">The shot, which need not be there yet.</param>
/// <param name="calibrationFor">Chooses one, or none, once the first photographs are in.</param>
/// <param name="shooting">Is passed the shoot's progress.</param>
/// <param name="cancel">Stops it.</param>
internal sealed class LiveAudit(
    string folder,
    Func<Shot, RigCalibration?> calibrationFor,
    IProgress<Progression>? shooting,
    CancellationToken cancel
) : IProgress<Progression>, IDisposable
{
    private Preview? preview;

    /// <summary>What the last look at the whole shot found, and retakes did not put right.</summary>
    public IReadOnlyList<Warning> Warnings { get; private set; } = [];

    private Preview Current => preview ??= new(folder, calibrationFor, cancel);

    /// <summary>The shoot reports here, each time that it has stored a frame.</summary>
    public void Report(Progression value)
    {
        Current.Notify();
        shooting?.Report(value);
    }

    /// <summary>Of a shot that has all its frames. If there are any, the next look begins anew.</summary>
    public IReadOnlyList<Retake> Spoilt(Shot shot)
    {
        if (shot.Sequence.IsForEmptyStage || Look() is not { } solution)
            return [];
        Warnings = [.. solution.TypedWarnings.Where(warning => warning.Kind == WarningKind.Retake)];
        if (solution.Mishaps.Count > 0)
            Dispose();
        return [.. solution.Mishaps.Select(mishap => new Retake(mishap.Frames, mishap.What))];
    }

    /// <inheritdoc cref="Preview.Store"/>
    public SolveOutcome StorePreview() => Current.Store();

    public void Dispose()
    {
        preview?.Dispose();
        preview = null;
    }

    /// <summary>A shot that cannot be solved must still be kept. Solving it names the cause.</summary>
    private Solution? Look()
    {
        try
        {
            return Current.Finish();
        }
        catch (CaptureRigException)
        {
            return null;
        }
    }
}
