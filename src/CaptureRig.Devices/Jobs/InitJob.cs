using CaptureRig.Devices;
using CaptureRig.Files;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Jobs;

/// <summary>The rig file to write.</summary>
public sealed record InitRequest : JobRequest
{
    /// <summary>Its path.</summary>
    public string Output { get; init; } = "rig.json";

    /// <summary>Whether one that is there is replaced. That is kept, with <c>.bak</c> added to its name.</summary>
    public bool Replace { get; init; }
}

/// <summary>A new rig file.</summary>
public sealed record InitResult : JobResult
{
    internal InitResult() { }

    /// <summary>What it says.</summary>
    public Rig Rig { get; internal init; } = null!;
}

/// <summary>Writes a commented rig file for this machine's monitors and cameras, as <c>init</c> does.</summary>
public static class InitJob
{
    /// <summary>Looks for them, and writes the file and its schema.</summary>
    public static InitResult Run(
        InitRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        string path = OutputGuard.Check(request.Output);
        if (File.Exists(path) && !request.Replace)
            throw new CaptureRigException(
                $"{path} exists. Edit it, name another file with `Output`, or replace it with `Replace`."
            );
        var tethered = ExternalProgram.IsInstalled(GPhoto2Camera.Program) ? GPhoto2Camera.Detect() : [];
        List<Screen> screens = FindMonitors(journal);
        List<Edid> identities = Edid.All();
        string text = RigTemplate.Write(screens, identities, tethered, Webcam.Detect(), ColourManagement.IsOn);
        cancel.ThrowIfCancellationRequested();
        if (File.Exists(path))
            AtomicFile.Write($"{path}.bak", File.ReadAllBytes(path));
        AtomicFile.WriteText(
            Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, RigTemplate.SchemaName),
            RigTemplate.Schema
        );
        AtomicFile.WriteText(path, text);
        var rig = Rig.Load(path);
        string?[] summary =
        [
            $"Wrote {path}: {rig.Stage}, and the camera \"{rig.Camera.Driver}\".",
            rig.Camera.Driver == FolderDriver.Driver ? OfferFolder(rig) : null,
            screens.Count > 0 ? ObjectRoom.Describe(rig.Stage, Edid.MillimetresOf(screens[^1], identities)) : null,
        ];
        if (screens.Count > 0 && Edid.Rescaling(screens[^1], identities) is { } rescaling)
            journal.Warn(WarningKind.Flaw, rescaling);
        return journal.Close(new InitResult { Rig = rig }, string.Join(' ', summary.OfType<string>()));
    }

    private static string OfferFolder(Rig rig)
    {
        string folder = Directory.CreateDirectory(Path.Combine(rig.Folder, FolderDriver.UsualFolder)).FullName;
        return $"No camera was found, so a folder is watched: let Lightroom, Capture One or your camera maker's program save into {folder}.";
    }

    private static List<Screen> FindMonitors(Journal journal)
    {
        try
        {
            return Monitors.List();
        }
        catch (CaptureRigException error)
        {
            journal.Skip(error.Message);
            return [];
        }
    }
}
