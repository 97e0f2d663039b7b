using CaptureRig.Calibration;
using CaptureRig.Capture;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Registration;
using CaptureRig.Rigs;
using OpenCvSharp;
using static System.FormattableString;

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
    /// <summary>Enough to see flicker, and few enough for a shutter.</summary>
    private const int TestPictures = 4;

    public static List<Finding> Examine(Rig rig, Action<string> tell, CancellationToken cancel)
    {
        List<Finding> findings = [];
        bool Try(string check, Func<string> test, Verdict ifFailed = Verdict.Fix)
        {
            try
            {
                findings.Add(new(check, Verdict.Ok, test()));
            }
            catch (Exception error)
                when (error is CaptureRigException or CameraFault || NativeLibraries.Explain(error) is not null)
            {
                findings.Add(new(check, ifFailed, NativeLibraries.Explain(error) ?? error.Message));
            }
            return findings[^1].Verdict != Verdict.Fix;
        }

        void Optional(string program, string use) =>
            findings.Add(
                ExternalProgram.IsInstalled(program)
                    ? new(program, Verdict.Ok, "installed")
                    : new(program, Verdict.Note, $"not installed. {use}")
            );
        bool ready = Try("OpenCV", () => $"version {Cv2.GetVersionString()}");
        Optional(RawDeveloper.Program, RawDeveloper.HowToInstall);
        Optional(GPhoto2Camera.Program, $"Tethered cameras need it. {GPhoto2Camera.HowToInstall}");
        Optional("ffmpeg", "With it, \"patterns --video\" writes H.264.");
        ready &= Try(
            "display",
            () =>
                string.Join(
                    "; ",
                    PatternWindow.Screens().Select(s => $"monitor {s.Index}: {s.Name}, {s.Width}x{s.Height}")
                ),
            rig.Camera.Driver == "simulated" ? Verdict.Note : Verdict.Fix
        );
        if (Webcam.Detect() is [_, ..] webcams)
            findings.Add(new("webcams", Verdict.Ok, string.Join(", ", webcams)));

        List<Aim> aims = [];
        if (ready && Try("camera", () => TakePictures(rig, aims, tell, cancel)))
            findings.AddRange(Judge(aims));
        return findings;
    }

    public static IEnumerable<Finding> Judge(List<Aim> aims)
    {
        Aim last = aims[^1];
        foreach (var (check, advice) in last.Checks)
        {
            yield return new(
                check,
                advice is null ? Verdict.Ok : Verdict.Fix,
                advice
                    ?? check switch
                    {
                        "markers" => Invariant(
                            $"{last.Sight!.View.Markers.Count} found, to {last.Sight.View.Residual:0.00} px"
                        ),
                        "exposure" => Invariant($"white is at {100 * last.WhiteCode:0}% of the scale"),
                        "focus" => Invariant($"blur of {last.Blur:0.0} px"),
                        _ => "dark enough",
                    }
            );
        }
        if (
            aims.Select(aim => aim.Sight?.White.Mean()).OfType<float>().ToList() is { Count: > 1 } whites
            && (whites.Max() - whites.Min()) / whites.Average() / 2 is var flicker
        )
            yield return Advice.Flicker(flicker) is { } fix
                ? new("flicker", Verdict.Fix, fix)
                : new("flicker", Verdict.Ok, Invariant($"{100 * flicker:0.0}% between photographs"));
    }

    private static string TakePictures(Rig rig, List<Aim> aims, Action<string> tell, CancellationToken cancel)
    {
        using var hardware = Hardware.Open(rig, tell);
        var (frame, tag) = Aim.Target(rig.Stage);
        var reader = new FrameReader(new(rig.Stage));
        hardware.Projector.Show(frame);
        // A webcam's picture lags, and takes a moment to settle after it opens.
        cancel.WaitHandle.WaitOne(rig.Camera.Driver == "webcam" ? TimeSpan.FromSeconds(1.5) : rig.Camera.Settle);
        string size = "";
        while (aims.Count < TestPictures)
        {
            using Photograph photo = hardware.Camera.Glimpse(tag, reader, cancel);
            aims.Add(Aim.Assess(photo, reader));
            size = $"{photo.Width}x{photo.Height}";
        }
        return $"{rig.Camera.Driver}, {size}";
    }
}
