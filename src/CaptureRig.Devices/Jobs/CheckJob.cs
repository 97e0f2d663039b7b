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
        List<Finding> findings = Examine(request.Rig, request.Remark ?? (_ => { }), cancel);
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

    private static List<Finding> Examine(Rig rig, Action<string> tell, CancellationToken cancel)
    {
        Verdict withoutDisplay = rig.Camera.Kind == CameraKind.Simulated ? Verdict.Note : Verdict.Fix;
        List<Finding> findings =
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
            Try("display", DescribeScreens, withoutDisplay),
        ];
        if (findings[^1].Verdict == Verdict.Ok && Monitors.List().ElementAtOrDefault(rig.Monitor) is { } screen)
            findings.Add(
                new("size", Verdict.Ok, ObjectRoom.Describe(rig.Stage, Edid.MillimetresOf(screen, Edid.All())))
            );
        if (Webcam.Detect() is [_, ..] webcams)
            findings.Add(new("webcams", Verdict.Ok, string.Join(", ", webcams)));
        if (findings.TrueForAll(finding => finding.Verdict != Verdict.Fix))
            findings.AddRange(ExamineCamera(rig, tell, cancel));
        return findings;
    }

    private static List<Finding> ExamineCamera(Rig rig, Action<string> tell, CancellationToken cancel)
    {
        List<Finding> pictures = [];
        string TakePictures()
        {
            using var hardware = Hardware.Open(rig, tell);
            var test = new TestPictures(rig, hardware, cancel);
            var (aim, size, canBeStudied) = test.CheckAim();
            pictures.AddRange(aim);
            if (canBeStudied)
                pictures.AddRange(test.CheckFlaws());
            return $"{rig.Camera.Driver}, {size}";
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
