using CaptureRig.Capture;
using CaptureRig.Files;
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
/// A tethered camera, through the <c>gphoto2</c> program. Its exit code cannot be trusted, so the files are what count.
/// </summary>
internal sealed class GPhoto2Camera : ICamera
{
    public const string Program = "gphoto2";
    public const string HowToInstall = "On Debian, run \"sudo apt-get install gphoto2\".";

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

    public GPhoto2Camera(CameraSettings settings, string program = Program)
    {
        this.settings = settings;
        this.program = program;
        camera = Choose();
        foreach (var (key, names) in Settings.Where(setting => settings.Json[setting.Key].Present))
        {
            string value = settings.Json[key].Text();
            // By value: plain --set-config takes a number that is not a choice for an index into the choices.
            ProgramResult[] tries =
            [
                .. names.Select(name => Run(["--set-config-value", $"{name}={value}"], default)).TakeWhile(Failed),
            ];
            if (tries.Length == names.Length)
                throw settings
                    .Json[key]
                    .Fault(
                        $"could not be set to {value}: {Explain(tries[0])}. Put the camera in manual mode; "
                            + $"\"gphoto2 --get-config {names[0]}\" lists what it takes"
                    );
        }
    }

    public static List<(string Model, string Port)> Detect(string program = Program) =>
        [
            .. ExternalProgram
                .Run([program, "--auto-detect"], TimeSpan.FromSeconds(20), HowToInstall, plainLocale: true)
                .Output.Split('\n', StringSplitOptions.TrimEntries)
                .SkipWhile(line => !line.StartsWith("---", StringComparison.Ordinal))
                .Select(line => (Line: line, Gap: line.LastIndexOf(' ')))
                .Where(row => row.Gap > 0 && row.Line[row.Gap..].Contains(':', StringComparison.Ordinal))
                .Select(row => (row.Line[..row.Gap].Trim(), row.Line[(row.Gap + 1)..])),
        ];

    public void Expose(ExposureRequest request, CancellationToken cancel)
    {
        // %C is the camera's own extension and %f its own name, so that a RAW and its JPEG both arrive. The capture
        // comes last: a later action would hide its failure.
        string name = Path.Combine(request.Folder.Replace("%", "%%", StringComparison.Ordinal), "%f.%C");
        ProgramResult result = Run(["--keep", "--filename", name, "--capture-image-and-download"], cancel);
        if (!Failed(result))
            return;
        // A camera that has been switched off and on comes back on another port.
        camera = Detect(program).Count > 0 ? Choose() : camera;
        throw new CameraFaultException(Explain(result));
    }

    public void Dispose() { }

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

    private ProgramResult Run(string[] action, CancellationToken cancel) =>
        ExternalProgram.Run([program, .. camera, .. action], settings.Timeout, HowToInstall, plainLocale: true, cancel);

    private string Explain(ProgramResult result)
    {
        bool Says(params string[] phrases) =>
            phrases.Any(phrase => result.Output.Contains(phrase, StringComparison.OrdinalIgnoreCase));
        return result.ExitCode is null
                ? Invariant($"gphoto2 did not answer in {settings.Timeout.TotalSeconds} s. ")
                    + "Autofocus that finds nothing hangs it: switch the lens to manual focus"
            : Says("Could not claim")
                ? "another program holds the camera, usually the desktop's file manager. "
                    + "Run \"gio mount -s gphoto2\" to release it"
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
