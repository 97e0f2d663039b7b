using CaptureRig.Capture;
using CaptureRig.Devices;
using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Video;
using CaptureRig.Rigs;
using OpenCvSharp;

namespace CaptureRig.Jobs;

/// <summary>How a part of the rig fared.</summary>
public enum Verdict
{
    /// <summary>It is in order.</summary>
    Ok,

    /// <summary>The rig can be used as it is.</summary>
    Note,

    /// <summary>It must be put right.</summary>
    Fix,
}

/// <summary>What one check found.</summary>
/// <param name="Check">What was checked, in a word or two.</param>
/// <param name="Verdict">How it fared.</param>
/// <param name="Text">What was measured, or what to change.</param>
public sealed record Finding(string Check, Verdict Verdict, string Text);

/// <summary>The rig to check.</summary>
public sealed record CheckRequest : JobRequest
{
    /// <summary>Its window is opened, and its camera takes a few photographs.</summary>
    public required Rig Rig { get; init; }

    /// <summary>Told what the operator has to do.</summary>
    public Action<string>? Remark { get; init; }

    /// <summary>Is shown each photograph that is taken.</summary>
    internal Action<Imaging.Photograph>? Seen { get; init; }
}

/// <summary>What was found. If the rig is not ready, <see cref="JobResult.Failures"/> says so.</summary>
public sealed record CheckResult : JobResult
{
    internal CheckResult() { }

    /// <summary>One for each check.</summary>
    public IReadOnlyList<Finding> Findings { get; internal init; } = [];
}

/// <summary>Tries each part of a rig in turn, and says what to change, as <c>doctor</c> does.</summary>
public static class CheckJob
{
    /// <summary>Checks the libraries, the display, the camera, the markers, the exposure, the focus and the colour.</summary>
    public static CheckResult Run(
        CheckRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        progress?.Report(new("Checking", 0, 1));
        List<Finding> findings = Examine(request, cancel);
        progress?.Report(new("Checking", 1, 1));
        foreach (Finding finding in findings.Where(finding => finding.Verdict != Verdict.Ok))
            journal.Warn(WarningKind.Flaw, $"{finding.Check}: {finding.Text}");
        string[] faults =
        [
            .. findings.Where(finding => finding.Verdict == Verdict.Fix).Select(finding => finding.Check),
        ];
        if (faults.Length > 0)
            journal.Fail($"The rig is not ready. Put right: {string.Join(", ", faults)}.");
        return journal.Close(
            new CheckResult { Findings = findings },
            faults.Length == 0 ? "The rig is ready." : "The rig is not ready."
        );
    }

    private static List<Finding> Examine(CheckRequest request, CancellationToken cancel)
    {
        Rig rig = request.Rig;
        bool isSimulated = rig.Camera.Kind == CameraKind.Simulated;
        bool needsDisplay = !isSimulated && Platform.Current.HasWindow;
        List<Finding> findings =
        [
            .. ExamineSoftware(),
            Try("display", DescribeScreens, needsDisplay ? Verdict.Fix : Verdict.Note),
        ];
        bool hasDisplay = findings[^1].Verdict == Verdict.Ok;
        if (hasDisplay && Monitors.List().ElementAtOrDefault(rig.Monitor) is { } screen)
            findings.AddRange(ExamineMonitor(rig, screen));
        if (Webcam.Detect() is [_, ..] webcams)
            findings.Add(new("webcams", Verdict.Ok, string.Join(", ", webcams)));
        if (isSimulated)
            findings.Add(new("simulator", Verdict.Note, SimulatedDriver.Caution));
        if (findings.TrueForAll(finding => finding.Verdict != Verdict.Fix))
            findings.AddRange(hasDisplay || isSimulated ? ExamineCamera(request, cancel) : [ExamineCameraAlone(rig)]);
        return findings;
    }

    private static IEnumerable<Finding> ExamineMonitor(Rig rig, Screen screen)
    {
        List<Edid> identities = Edid.All();
        yield return new("size", Verdict.Ok, ObjectRoom.Describe(rig.Stage, Edid.MillimetresOf(screen, identities)));
        if (Edid.Rescaling(screen, identities) is { } rescaling)
            yield return new("scaling", Verdict.Note, rescaling);
        if (ColourManagement.IsOn && rig.Gamut is { } gamut && gamut != Gamut.Srgb)
            yield return new("gamut", Verdict.Note, ColourManagement.Advice);
    }

    /// <summary>Without a window, there is nothing for it to photograph.</summary>
    private static Finding ExamineCameraAlone(Rig rig) => Try("camera", () =>
        {
            Hardware.OpenCamera(rig, _ => { }).Dispose();
            return $"{rig.Camera.Driver} opens. Check its pictures in the console's Aim.";
        });

    private static Finding[] ExamineSoftware() =>
        [
            Try("OpenCV", () => $"version {Cv2.GetVersionString()}"),
            Try("libvips", () => $"version {Vips.Version}"),
            Optional(RawDeveloper.Program, RawDeveloper.HowToInstall),
            Optional(GPhoto2Camera.Program, $"Tethered cameras need it. {GPhoto2Camera.HowToInstall}"),
            Optional(Ffmpeg.Program, $"Video needs it, but for importing ordinary H.264. {Ffmpeg.HowToInstall}"),
            Optional(Vips.HeicProgram, Vips.HowToInstallHeic),
            Optional(
                OpenImageIO.Program,
                $"Multi-part, DWA, B44 and PXR24 EXR, and a few TIFFs, need it. {OpenImageIO.HowToInstall}"
            ),
        ];

    private static List<Finding> ExamineCamera(CheckRequest request, CancellationToken cancel)
    {
        List<Finding> pictures = [];
        string TakePictures()
        {
            using var hardware = Hardware.Open(request.Rig, request.Remark);
            var test = new TestPictures(request.Rig, hardware, request.Seen ?? (_ => { }), cancel);
            var (aim, size, canBeStudied) = test.CheckAim();
            pictures.AddRange(aim);
            if (canBeStudied)
                pictures.AddRange(test.CheckFlaws());
            return $"{request.Rig.Camera.Driver}, {size}";
        }

        Finding camera = Try("camera", TakePictures);
        return [camera, .. pictures];
    }

    private static string DescribeScreens() =>
        string.Join(
            "; ",
            Monitors.List().Select(screen => $"monitor {screen.Index}: {screen.Name}, {screen.Width}x{screen.Height}")
        );

    private static Finding Optional(string program, string use) =>
        ExternalProgram.IsInstalled(program)
            ? new(program, Verdict.Ok, "installed")
            : new(program, Verdict.Note, $"not installed. {use}");

    private static Finding Try(string check, Func<string> test, Verdict ifFailed = Verdict.Fix)
    {
        try
        {
            return new(check, Verdict.Ok, test());
        }
        catch (Exception error)
            when (error is CaptureRigException or CameraFaultException || NativeLibraries.Explain(error) is not null)
        {
            return new(check, ifFailed, NativeLibraries.Explain(error) ?? error.Message);
        }
    }
}
