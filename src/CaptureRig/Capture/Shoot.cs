using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Capture;

/// <summary>The capture loop: show, settle, expose, read the tag back, and take the frame again if it is not the one shown.</summary>
internal sealed class Shoot(ShotWriter writer, IProjector projector, ICamera camera, CameraSettings settings)
{
    /// <summary>Failures in a row, other than a wrong frame, before the shoot stops. A third rarely differs from the second.</summary>
    private const int MostFaults = 3;

    private readonly FrameReader reader = new(writer.Shot.Sequence.Margin);
    private Exposure? model;

    /// <summary>Told of each retake, with the frame and the reason.</summary>
    public Action<int, string>? Retaking { get; init; }

    private Sequence Sequence => writer.Shot.Sequence;

    /// <summary>Starts a shot, or opens one to finish. A shot is resumed with this rig's camera, never with anything that the shot says.</summary>
    public static ShotWriter Open(Rig rig, string folder, string? sequence, bool resume, Action<string> tell)
    {
        if (!resume || !Shot.Exists(folder))
            return ShotWriter.Create(folder, Sequence.For(rig, sequence), rig.Camera.Driver);
        Sequence started = Shot.Open(folder).Sequence;
        if (started.Stage != rig.Stage)
            throw new CaptureRigException(
                $"{folder} was started with {started.Stage}, but {rig.File} has {rig.Stage}. Resume with the rig file that it was started with."
            );
        if (sequence is not null && Sequence.For(rig, sequence).Number != started.Number)
            throw new CaptureRigException(
                $"{folder} was started with the sequence \"{started.Name}\", not \"{sequence}\". Resume without --sequence, or start a new shot."
            );
        return ShotWriter.Resume(folder, tell);
    }

    public Shot Run(IProgress<Progression>? progress = null, CancellationToken cancel = default)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel, projector.Closed);
        try
        {
            if (writer.Shot.Photos.FirstOrDefault(p => !p.Spare) is { } first)
                model = new Exposure(writer.Shot.PathOf(first), []).Look(reader);
            Recover();
            void Report() =>
                progress?.Report(new("Shooting", Sequence.Count - writer.Shot.Missing.Count, Sequence.Count));
            Report();
            foreach (int frame in writer.Shot.Missing)
            {
                Take(frame, stop.Token);
                Report();
            }
            return writer.Shot;
        }
        catch (Exception error) when (error is CaptureRigException or OperationCanceledException or IOException)
        {
            string cause =
                error is CaptureRigException ? error.Message
                : error is IOException ? AtomicFile.Failure(writer.Shot.Folder, error).Message
                : projector.Closed.IsCancellationRequested ? "The pattern window was closed."
                : "Stopped.";
            string kept =
                $"{cause} {Sequence.Count - writer.Shot.Missing.Count} of {Sequence.Count} frames are safe in {writer.Shot.Folder}; finish the shot with \"capture --resume\".";
            throw cancel.IsCancellationRequested
                ? new OperationCanceledException(kept, error, cancel)
                : new CaptureRigException(kept, error);
        }
    }

    private static List<string> FilesIn(string folder) =>
        Directory.Exists(folder) ? InputFile.List(folder, recursive: true) : [];

    /// <summary>Takes in the exposures that were finished, but not yet listed, when the last run ended.</summary>
    private void Recover()
    {
        foreach (List<string> files in writer.Leftovers())
        {
            List<Exposure> exposures = Look(files);
            int? frame = exposures.FirstOrDefault(e => e.Fault is null)?.Frame;
            if (frame is { } index && writer.Shot.Missing.Contains(index) && Objection(exposures, index) is null)
                Keep(exposures, files, index, 0);
            else
                writer.Reject(files, null);
        }
    }

    private void Take(int frame, CancellationToken cancel)
    {
        Frame picture = Sequence.Render(frame);
        for (int attempt = 0, faults = 0; ; attempt++)
        {
            cancel.ThrowIfCancellationRequested();
            projector.Show(picture);
            cancel.WaitHandle.WaitOne(settings.Settle * (attempt + 1));
            cancel.ThrowIfCancellationRequested();
            string folder = writer.NewIncoming();
            (string Why, bool WrongFrame)? objection;
            try
            {
                camera.Expose(new(folder, new(Sequence.Number, frame), reader), cancel);
                List<string> files = FilesIn(folder);
                List<Exposure> exposures = Look(files);
                if ((objection = Objection(exposures, frame)) is null)
                {
                    Keep(exposures, files, frame, attempt);
                    return;
                }
            }
            catch (CameraFault fault)
            {
                objection = (fault.Message, false);
            }
            // Ctrl-C reaches the camera's program too, which is not its fault.
            cancel.ThrowIfCancellationRequested();
            writer.Reject(FilesIn(folder), frame);
            faults = objection.Value.WrongFrame ? 0 : faults + 1;
            string why = objection
                .Value.Why.Replace(folder + Path.DirectorySeparatorChar, "", StringComparison.Ordinal)
                .TrimEnd('.');
            if (attempt >= settings.Retakes || faults >= MostFaults)
                throw new CaptureRigException(
                    $"Frame {frame + 1} could not be taken in {attempt + 1} {(attempt == 0 ? "try" : "tries")}: {why}."
                );
            Retaking?.Invoke(frame, why);
        }
    }

    private List<Exposure> Look(List<string> files) =>
        [.. Exposure.Pair(files.Where(Exposure.IsPicture), model?.IsRaw).Select(e => e.Look(reader))];

    private (string Why, bool WrongFrame)? Objection(List<Exposure> exposures, int frame)
    {
        if (exposures.Count == 0)
            return (CameraFault.NoFile, false);
        foreach (Exposure exposure in exposures)
        {
            if (exposure.Fault is { } fault)
                return (
                    exposure is { Unreadable: false, Sight: null } ? $"{fault} {MarkerFinder.WayOut}" : fault,
                    exposure.Sight?.Reading.IsMixed == true
                );
            if (exposure.Sight!.Reading.Tag != new Tag(Sequence.Number, frame))
                return (
                    "the photograph shows an earlier frame. The camera or the monitor lags: raise \"camera.settle\" in the rig file",
                    true
                );
            if (model is { Unreadable: false } && (exposure.Size, exposure.IsRaw) != (model.Size, model.IsRaw))
                return (
                    $"it is {exposure.Size.Long}x{exposure.Size.Short}, or another kind of file than the shot's {model.Size.Long}x{model.Size.Short} photographs. Set the camera back as it was",
                    false
                );
            // A pair's other half must be whole too.
            if (
                exposure.Spares.FirstOrDefault(path => !ImageHeader.Read(InputFile.ReadBytes(path), path).Whole) is
                { } cut
            )
                return ($"{cut} is cut off before its end", false);
        }
        return exposures.All(e => e.IsSpoiltByClipping) ? (Advice.Clipped, false) : null;
    }

    private void Keep(List<Exposure> exposures, List<string> files, int frame, int retakes)
    {
        writer.Add(frame, exposures.SelectMany(e => e.Files), move: true, retakes);
        writer.Reject(files.Where(File.Exists), frame);
        model ??= exposures[0];
    }
}
