using CaptureRig.Capture;
using CaptureRig.Files;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Video;
using CaptureRig.Rigs;
using OpenCvSharp;

namespace CaptureRig.Devices;

internal enum Verdict
{
    Ok,
    Note,
    Fix,
}

internal sealed record Finding(string Check, Verdict Verdict, string Text);

/// <summary>Tries each part of a rig in turn, and says what to change.</summary>
internal static class Doctor
{
    public static List<Finding> Examine(Rig rig, Action<string> tell, CancellationToken cancel)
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
            pictures.AddRange(test.CheckAim());
            if (test.CanBeStudied)
                pictures.AddRange(test.CheckFlaws());
            return $"{rig.Camera.Driver}, {test.Size}";
        }

        Finding camera = Try("camera", TakePictures);
        return [camera, .. pictures];
    }

    private static string DescribeScreens() =>
        string.Join(
            "; ",
            PatternWindow
                .Screens()
                .Select(screen => $"monitor {screen.Index}: {screen.Name}, {screen.Width}x{screen.Height}")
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
