using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Importing;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Capture;

/// <summary>Frames that the others contradict, and what was seen in them.</summary>
internal sealed record Retake(IReadOnlyList<int> Frames, string Why);

/// <summary>
/// The capture loop: show, settle, expose, read the tag back, and take the frame again if it is not the one shown.
/// </summary>
internal sealed class Shoot(ShotWriter writer, IProjector projector, ICamera camera, CameraSettings settings)
{
    /// <summary>
    /// Failures in a row, other than a wrong frame, before the shoot stops. A third rarely differs from the second.
    /// </summary>
    private const int MostFaults = 3;

    /// <summary>Times that spoilt frames are taken again. What is still there after that will not go by itself.</summary>
    private const int MostRounds = 2;

    private readonly FrameReader reader = new(writer.Shot.Sequence.Margin);

    /// <summary>The shot's first exposure, whose size and kind the others must have.</summary>
    private Exposure? model;

    /// <summary>Told of each retake, and why.</summary>
    public Action<string>? Remark { get; init; }

    /// <summary>Looks over the shot once it has all its frames.</summary>
    public Func<Shot, IReadOnlyList<Retake>>? Audit { get; init; }

    private Sequence Sequence => writer.Shot.Sequence;

    private int Taken => Sequence.Count - writer.Shot.Missing.Count;

    /// <summary>
    /// Starts a shot, or opens one to finish. A shot is resumed with this rig's camera, never with anything that the
    /// shot says.
    /// </summary>
    public static ShotWriter Open(Rig rig, string folder, string? sequence, bool resume, Action<string> tell)
    {
        if (!resume || !Shot.Exists(folder))
            return ShotWriter.Create(folder, Sequence.For(rig, sequence), rig.Camera.Driver);
        Sequence started = Shot.Open(folder).Sequence;
        if (started.Stage != rig.Stage)
            throw new CaptureRigException(
                $"{folder} was started with {started.Stage}, but {rig.File} has {rig.Stage}. "
                    + "Resume with the rig file that it was started with."
            );
        if (started.Recipe.Sides.Count > 0 && !started.Recipe.Sides.SequenceEqual(rig.Sides))
            throw new CaptureRigException(
                $"{folder} was started with other side screens than {rig.File} has. Resume with the rig file that it was started with."
            );
        if (sequence is not null && Sequence.For(rig, sequence).Number != started.Number)
            throw new CaptureRigException(
                $"{folder} was started with the sequence \"{started.Name}\", not \"{sequence}\". "
                    + "Resume without `Sequence`, or start a new shot."
            );
        return ShotWriter.Resume(folder, tell);
    }

    public Shot Run(IProgress<Progression>? progress = null, CancellationToken cancel = default)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel, projector.Closed);
        try
        {
            Recover();
            progress?.Report(new("Shooting", Taken, Sequence.Count));
            TakeMissing([], progress, stop.Token);
            for (
                int round = 0;
                Audit?.Invoke(writer.Shot) is [_, ..] spoilt && round < Math.Min(MostRounds, settings.Retakes);
                round++
            )
                TakeMissing(SetAside(spoilt), progress, stop.Token);
            return writer.Shot;
        }
        catch (Exception error) when (error is CaptureRigException or OperationCanceledException or IOException)
        {
            string message =
                $"{CauseOf(error)} {Taken} of {Sequence.Count} frames are safe in {writer.Shot.Folder}; "
                + "finish the shot with \"capture --resume\".";
            throw cancel.IsCancellationRequested
                ? new OperationCanceledException(message, error, cancel)
                : new CaptureRigException(message, error);
        }
    }

    /// <returns>How often each of those frames has now been taken.</returns>
    private Dictionary<int, int> SetAside(IReadOnlyList<Retake> spoilt)
    {
        foreach (var (frames, why) in spoilt)
            Remark?.Invoke(
                $"Taking {(frames.Count == 1 ? "frame" : "frames")} {FrameList.Format(frames)} again: {why}."
            );
        var tries = spoilt
            .SelectMany(retake => retake.Frames)
            .Distinct()
            .ToDictionary(frame => frame, frame => 1 + writer.Shot.Exposures(frame)[0].Retakes);
        writer.SetAside(tries.Keys);
        return tries;
    }

    private void TakeMissing(
        Dictionary<int, int> earlierTries,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        foreach (int frame in writer.Shot.Missing)
        {
            Take(frame, earlierTries.GetValueOrDefault(frame), cancel);
            progress?.Report(new("Shooting", Taken, Sequence.Count));
        }
    }

    private static List<string> FilesIn(string folder) =>
        Directory.Exists(folder) ? InputFile.List(folder, recursive: true) : [];

    private string CauseOf(Exception error) =>
        error switch
        {
            CaptureRigException => error.Message,
            IOException => AtomicFile.Failure(writer.Shot.Folder, error).Message,
            _ => projector.Closed.IsCancellationRequested ? "The pattern window was closed." : "Stopped.",
        };

    /// <summary>Takes in the exposures that were finished, but not yet listed, when the last run ended.</summary>
    private void Recover()
    {
        if (writer.Shot.Photos.FirstOrDefault(photo => !photo.Spare) is { } first)
            model = new Exposure(writer.Shot.PathOf(first), []).Look(reader);
        foreach (List<string> files in writer.Leftovers())
        {
            List<Exposure> exposures = Look(files);
            int? frame = exposures.Find(exposure => exposure.Fault is null)?.Frame;
            if (frame is { } index && writer.Shot.Missing.Contains(index) && ObjectionTo(exposures, index) is null)
                Keep(exposures, files, index, retakes: 0);
            else
                writer.Reject(files, frame: null);
        }
    }

    private void Take(int frame, int earlierTries, CancellationToken cancel)
    {
        Frame picture = Sequence.Render(frame);
        int faults = 0;
        for (int retakes = 0; ; retakes++)
        {
            // Each retake waits longer, since the commonest cause is lag.
            Present(picture, settings.Settle * (retakes + 1), cancel);
            if (Try(frame, earlierTries + retakes, cancel) is not { } objection)
                return;
            faults = objection.IsWrongFrame ? 0 : faults + 1;
            if (retakes >= settings.Retakes || faults >= MostFaults)
                throw new CaptureRigException(
                    $"Frame {frame + 1} could not be taken in {retakes + 1} "
                        + $"{(retakes == 0 ? "try" : "tries")}: {objection.Why}."
                );
            Remark?.Invoke($"Taking frame {frame + 1} again: {objection.Why}.");
        }
    }

    private void Present(Frame picture, TimeSpan settle, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        projector.Show(picture);
        cancel.WaitHandle.WaitOne(settle);
        cancel.ThrowIfCancellationRequested();
    }

    /// <summary>One exposure, kept or set aside. Null if it was kept.</summary>
    private Objection? Try(int frame, int retakes, CancellationToken cancel)
    {
        string folder = writer.NewIncoming();
        Objection? objection;
        try
        {
            camera.Expose(new(folder, new(Sequence.Number, frame), reader), cancel);
            List<string> files = FilesIn(folder);
            List<Exposure> exposures = Look(files);
            objection = ObjectionTo(exposures, frame);
            if (objection is null)
            {
                Keep(exposures, files, frame, retakes);
                return null;
            }
        }
        catch (CameraFaultException fault)
        {
            objection = new(fault.Message);
        }
        // Ctrl-C reaches the camera's program too, which is not its fault.
        cancel.ThrowIfCancellationRequested();
        writer.Reject(FilesIn(folder), frame);
        return objection with
        {
            Why = objection
                .Why.Replace(folder + Path.DirectorySeparatorChar, "", StringComparison.Ordinal)
                .TrimEnd('.'),
        };
    }

    private List<Exposure> Look(List<string> files)
    {
        List<string> pictures = files.FindAll(ImageHeader.IsPicture);
        if (model is not null)
            return Exposure.PairInOrder(pictures, model.IsRaw).ConvertAll(exposure => exposure.Look(reader));
        var (exposures, remark) = Exposure.LookAtFirst(pictures, reader);
        if (remark is not null)
            Remark?.Invoke(
                remark.Replace(
                    Path.GetDirectoryName(pictures[0]) + Path.DirectorySeparatorChar,
                    "",
                    StringComparison.Ordinal
                )
            );
        return exposures;
    }

    private Objection? ObjectionTo(List<Exposure> bracket, int frame)
    {
        if (bracket.Count == 0)
            return new(CameraFaultException.NoFile);
        Objection? first = bracket
            .Select(exposure => ObjectionTo(exposure, frame))
            .FirstOrDefault(objection => objection is not null);
        return first ?? (bracket.TrueForAll(exposure => exposure.IsSpoiltByClipping) ? new(Advice.Clipped) : null);
    }

    private Objection? ObjectionTo(Exposure exposure, int frame)
    {
        if (exposure.Fault is { } fault)
        {
            bool lacksMarkers = exposure is { Unreadable: false, Sight: null };
            return new(
                lacksMarkers ? $"{fault} {MarkerFinder.WayOut}" : fault,
                IsWrongFrame: exposure.Sight?.Reading.IsMixed == true
            );
        }
        if (exposure.Sight!.Reading.Tag != new Tag(Sequence.Number, frame))
            return new(
                "the photograph shows an earlier frame. The camera or the monitor lags: "
                    + "raise \"camera.settle\" in the rig file",
                IsWrongFrame: true
            );
        if (model is { Unreadable: false } && (exposure.Size != model.Size || exposure.IsRaw != model.IsRaw))
            return new(
                $"it is {exposure.Size.Long}x{exposure.Size.Short}, or another kind of file than the shot's "
                    + $"{model.Size.Long}x{model.Size.Short} photographs. Set the camera back as it was"
            );
        // A pair's other half must be whole too.
        string? cut = exposure.Spares.FirstOrDefault(path => !ImageHeader.Read(InputFile.ReadBytes(path), path).Whole);
        return cut is null ? null : new($"{cut} is cut off before its end");
    }

    private void Keep(List<Exposure> exposures, List<string> files, int frame, int retakes)
    {
        writer.Add(frame, exposures.SelectMany(exposure => exposure.Files), move: true, retakes);
        writer.Reject(files.Where(File.Exists), frame);
        model ??= exposures[0];
    }

    /// <summary>
    /// Why an exposure cannot be kept. A wrong frame is only lag, and does not count as the camera's fault.
    /// </summary>
    private sealed record Objection(string Why, bool IsWrongFrame = false);
}
