using System.Text.RegularExpressions;
using CaptureRig.Capture;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Rigs;
using static System.FormattableString;

namespace CaptureRig.Devices;

internal sealed class GPhoto2Driver : ICameraDriver
{
    public string Name => "gphoto2";

    public string Example => "\"model\": \"Canon\"";

    public ICamera Open(CameraRequest request) => new GPhoto2Camera(request.Rig.Camera);
}

/// <summary>
/// A tethered camera, through the <c>gphoto2</c> program. One session serves a whole shoot, since some cameras wait
/// three seconds in each. A capture may fail without a word, so the files are what count.
/// </summary>
internal sealed partial class GPhoto2Camera : ICamera, IViewfinder
{
    public const string Program = "gphoto2";

    /// <summary>How gphoto2 reports GP_ERROR_NOT_SUPPORTED, and a setting that this make calls otherwise.</summary>
    private const string Unsupported = "*** Error (-6:",
        UnknownName = "not found in configuration tree";

    /// <summary>Each key of the rig file, and what cameras of different makes call it.</summary>
    private static readonly (string Key, string[] Names)[] Settings =
    [
        ("iso", ["iso"]),
        ("shutter", ["shutterspeed"]),
        ("aperture", ["aperture", "f-number"]),
        ("format", ["imageformat", "imagequality"]),
    ];

    private readonly CameraSettings settings;
    private readonly string program;
    private string[] camera;
    private GPhoto2Shell? shell;

    /// <summary>The files of the last exposure.</summary>
    private int expected;

    public GPhoto2Camera(CameraSettings settings, string program = Program)
    {
        this.settings = settings;
        this.program = program;
        camera = Choose();
        try
        {
            foreach (var (key, names) in Settings.Where(setting => settings.Json[setting.Key].Present))
                Set(settings.Json[key], names);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public static string HowToInstall =>
        new Package(
            "gphoto2",
            "gphoto2",
            "On Windows, use your camera maker's tethering program instead, and the camera \"folder\"."
        ).HowToInstall;

    /// <summary>Without the disks that have a DCIM folder, which gphoto2 lists first as cameras.</summary>
    public static List<(string Model, string Port)> Detect(string program = Program) =>
        [
            .. ExternalProgram
                .Run([program, "--auto-detect"], TimeSpan.FromSeconds(20), HowToInstall, plainLocale: true)
                .Output.Split('\n', StringSplitOptions.TrimEntries)
                .SkipWhile(line => !line.StartsWith("---", StringComparison.Ordinal))
                .Select(line => (Line: line, Gap: line.LastIndexOf(' ')))
                .Where(row => row.Gap > 0 && row.Line[row.Gap..].Contains(':', StringComparison.Ordinal))
                .Select(row => (Model: row.Line[..row.Gap].Trim(), Port: row.Line[(row.Gap + 1)..]))
                .Where(camera => !camera.Port.StartsWith("disk:", StringComparison.Ordinal)),
        ];

    public void Expose(ExposureRequest request, CancellationToken cancel)
    {
        ProgramResult result;
        try
        {
            result = Run("capture-image-and-download", cancel);
            // The second file of a pair may be announced only after the command has stopped listening.
            if (!Failed(result) && shell!.Downloads.Count < expected)
                Run("wait-event-and-download 3s", cancel);
        }
        finally
        {
            expected = Collect(request.Folder);
        }
        if (!Failed(result))
        {
            EmptyBuffer(result, InputFile.List(request.Folder), cancel);
            return;
        }
        Reconnect();
        throw new CameraFaultException(Explain(result));
    }

    /// <summary>Null only if the camera has no live view, since the shutter is then fired in its place.</summary>
    public Photograph? Peek(CancellationToken cancel)
    {
        const int Tries = 3;
        for (int tried = 1; ; tried++)
        {
            ProgramResult result = Run("capture-preview", cancel);
            if (result.Output.Contains(Unsupported, StringComparison.Ordinal))
                return null;
            if (shell!.Downloads is [_, ..] files)
                return TakePreview(files);
            if (result.ExitCode == 0 && tried < Tries)
                continue;
            Reconnect();
            throw new CameraFaultException(Failed(result) ? Explain(result) : "the live view gave no picture");
        }
    }

    public void Dispose()
    {
        shell?.Dispose();
        shell = null;
    }

    private void Set(JsonField setting, string[] names)
    {
        // By value: plain set-config takes a number that is not a choice for an index into the choices.
        ProgramResult[] tries =
        [
            .. names.Select(name => Run($"set-config-value {name}={setting.Text()}", default)).TakeWhile(Failed),
        ];
        if (tries.Length < names.Length)
            return;
        int own = Math.Max(
            0,
            Array.FindIndex(tries, tried => !tried.Output.Contains(UnknownName, StringComparison.Ordinal))
        );
        throw setting.Fault(
            $"could not be set to {setting.Text()}: {Explain(tries[own])}. Put the camera in manual mode; "
                + $"\"gphoto2 --get-config {names[own]}\" lists what it takes"
        );
    }

    /// <summary>Null for a file without a picture, which is what an old Canon's preview is.</summary>
    private static Photograph? TakePreview(List<string> files)
    {
        try
        {
            return Photograph.Load(files[0]);
        }
        catch (CaptureRigException)
        {
            return null;
        }
        finally
        {
            files.ForEach(File.Delete);
        }
    }

    /// <returns>How many files there were.</returns>
    private int Collect(string folder)
    {
        List<string> files = shell?.Downloads ?? [];
        foreach (string file in files)
            Renaming.Move(file, Path.Combine(folder, Path.GetFileName(file)), replace: false);
        return files.Count;
    }

    /// <summary>
    /// A Fujifilm holds each tethered photograph in a buffer until it is deleted there, and stalls once that is full. Its
    /// card's copy is another file. Whatever lies in a DCIM folder is on a card, and stays.
    /// </summary>
    private void EmptyBuffer(ProgramResult capture, List<string> downloaded, CancellationToken cancel)
    {
        string buffer = NewFile().Match(capture.Output).Groups["folder"].Value;
        bool isFuji = camera[1].Contains("Fuji", StringComparison.OrdinalIgnoreCase);
        if (!isFuji || buffer.Length == 0 || buffer.Contains("DCIM", StringComparison.OrdinalIgnoreCase))
            return;
        foreach (string file in downloaded)
            Run($"delete {buffer}{Path.GetFileName(file)}", cancel);
    }

    [GeneratedRegex(@"New file is in location (?<folder>\S*/)")]
    private static partial Regex NewFile();

    /// <summary>After a fault the session is in doubt, and a camera that was switched off comes back on another port.</summary>
    private void Reconnect()
    {
        Dispose();
        camera = Detect(program).Count > 0 ? Choose() : camera;
    }

    private static bool Failed(ProgramResult result) =>
        result.ExitCode != 0
        || result.Output.Contains("*** Error", StringComparison.Ordinal)
        || result.Output.Contains("ERROR:", StringComparison.Ordinal);

    /// <summary>Both arguments, because --camera is ignored without --port.</summary>
    private string[] Choose()
    {
        string model = settings.Json["model"].Text("");
        string port = settings.Json["port"].Text("");
        var all = Detect(program);
        var matching = all.Where(c =>
                c.Model.Contains(model, StringComparison.OrdinalIgnoreCase) && (port.Length == 0 || c.Port == port)
            )
            .ToList();
        string found = string.Join(", ", all.Select(c => $"{c.Model} on {c.Port}"));
        return matching is [var only]
            ? ["--camera", only.Model, "--port", only.Port]
            : throw new CaptureRigException(
                all.Count == 0
                    ? "gphoto2 finds no camera. Connect it by USB, switch it on, and set it to PTP or PC remote mode."
                    : $"gphoto2 finds {found}. Choose exactly one with \"camera.model\" or \"camera.port\" in "
                        + $"{settings.Json.File}."
            );
    }

    private ProgramResult Run(string line, CancellationToken cancel) =>
        (shell ??= new([program, .. camera], settings.Timeout)).Run(line, cancel);

    private string Explain(ProgramResult result)
    {
        bool Says(params string[] phrases) =>
            phrases.Any(phrase => result.Output.Contains(phrase, StringComparison.OrdinalIgnoreCase));
        return result.ExitCode is null
                ? Invariant($"gphoto2 did not answer in {settings.Timeout.TotalSeconds} s. ")
                    + "Autofocus that finds nothing hangs it: switch the lens to manual focus"
            : Says("Could not claim") ? $"another program holds the camera, usually {Platform.Current.CameraHolder}"
            : Says(
                "No camera found",
                "Could not detect any camera",
                "Could not find the requested device",
                "Unknown port"
            )
                ? "the camera has disappeared. Check its cable and battery, and switch off its sleep timer"
            : Says("focus") ? "the camera could not focus. Switch the lens to manual focus"
            : $"gphoto2 failed ({FirstLines(result.Output)})";
    }

    private static string FirstLines(string output)
    {
        string[] lines = output.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', lines.Where(line => line != "*** Error ***").Take(2)).TrimEnd('.');
    }
}
