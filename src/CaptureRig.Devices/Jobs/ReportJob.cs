using System.Reflection;
using System.Runtime.InteropServices;
using CaptureRig.Devices;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Video;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Solving;
using CaptureRig.Solving.Storing;

namespace CaptureRig.Jobs;

/// <summary>What to report on.</summary>
public sealed record ReportRequest : JobRequest
{
    /// <summary>The ZIP file.</summary>
    public required string Output { get; init; }

    /// <summary>The rig file, which need not be readable. Null for the simulated rig.</summary>
    public string? RigFile { get; init; }

    /// <summary>A shot, which is then tried in place of the rig.</summary>
    public string? Shot { get; init; }

    /// <summary>Told what the operator has to do.</summary>
    public Action<string>? Remark { get; init; }
}

/// <summary>A report that has been written.</summary>
public sealed record ReportResult : JobResult
{
    internal ReportResult() { }

    /// <summary>The names of the files in it.</summary>
    public IReadOnlyList<string> Packed { get; internal init; } = [];

    /// <summary>What trying the rig or the shot gave, as it is in the report.</summary>
    public string Messages { get; internal init; } = "";
}

/// <summary>Packs the evidence of a rig or a shot that fails, as <c>doctor --report</c> does. Nothing is sent anywhere.</summary>
public static class ReportJob
{
    private const int MostPictures = 6;

    /// <summary>Each optional program, and what makes it name its release.</summary>
    private static readonly string[][] VersionQuestions =
    [
        [GPhoto2Camera.Program, "--version"],
        [Ffmpeg.Program, "-version"],
        [Vips.HeicProgram, "--version"],
        [OpenImageIO.Program, "--version"],
        [RawDeveloper.Program],
    ];

    /// <summary>Tries the rig or the shot, and writes the file whether or not that works.</summary>
    public static ReportResult Run(
        ReportRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        var journal = new Journal(request, progress, cancel);
        string zip = OutputGuard.Check(request.Output, request.RigFile);
        if (!Path.GetExtension(zip).Equals(".zip", StringComparison.OrdinalIgnoreCase))
            throw new CaptureRigException($"{zip}: a report is a ZIP file. End the name with .zip.");
        if (request.Shot is { } named && !Shot.Exists(named))
            Shot.Open(named);
        var evidence = new Evidence();
        evidence.Add("versions.txt", Versions());
        if (request.RigFile is { } rigFile)
            evidence.AddFile("rig.json", rigFile);
        using var transcript = new Transcript();
        string messages = Evidence.Told(() =>
            request.Shot is { } shot ? TryShot(shot, evidence, journal) : TryRig(request, evidence, cancel)
        );
        evidence.Add("messages.txt", messages);
        evidence.Add("programs.txt", transcript.ToString() is [_, ..] said ? said : "No outside program was run.");
        evidence.Save(zip);
        return journal.Close(
            new ReportResult { Packed = evidence.Names, Messages = messages },
            $"Wrote {zip}, with {string.Join(", ", evidence.Names)}. Locations, serial numbers and your name in paths were dropped. "
                + "Nothing was sent: look it over, and pass it on yourself."
        );
    }

    private static string Versions()
    {
        static string Of(string[] question) =>
            ExternalProgram.IsInstalled(question[0])
                ? Evidence.Told(() =>
                    ExternalProgram
                        .Run(question, TimeSpan.FromSeconds(20), "")
                        .Output.Split('\n')
                        .FirstOrDefault(line => line.Any(char.IsDigit))
                    ?? "installed"
                )
                : "not installed";
        string[] lines =
        [
            $"CaptureRig {typeof(Rig).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion}",
            $"{RuntimeInformation.FrameworkDescription} on {RuntimeInformation.OSDescription}, {RuntimeInformation.RuntimeIdentifier}",
            $"{Environment.ProcessorCount} cores, {GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20} MB",
            $"OpenCV: {Evidence.Told(() => $"{OpenCvSharp.Cv2.GetVersionString()}")}",
            $"libvips: {Evidence.Told(() => Vips.Version)}",
            .. VersionQuestions.Select(question => $"{question[0]}: {Of(question)}"),
        ];
        return string.Join('\n', lines);
    }

    private static string TryRig(ReportRequest request, Evidence evidence, CancellationToken cancel)
    {
        // The first few are all of white.
        const int Stride = 3;
        int taken = 0;
        void Keep(Photograph photo)
        {
            if (taken++ % Stride == 0 && evidence.Pictures < MostPictures)
                evidence.Add($"test-{taken}", photo);
        }

        Rig rig = request.RigFile is { } file ? Rig.Load(file) : Rig.Default;
        CheckResult result = CheckJob.Run(
            new()
            {
                Rig = rig,
                Remark = request.Remark,
                Seen = Keep,
            },
            progress: null,
            cancel
        );
        return string.Join(
            '\n',
            [
                .. result.Findings.Select(finding => $"{finding.Verdict} · {finding.Check}: {finding.Text}"),
                result.Summary,
            ]
        );
    }

    /// <summary>It is solved as it last was, in memory, and so stays as it is.</summary>
    private static string TryShot(string folder, Evidence evidence, Journal journal)
    {
        foreach (string file in new[] { Shot.ManifestName, SolveMemory.FileName })
            evidence.AddFile(file, Shot.Inside(folder, file));
        Shot shot = Shot.Open(folder);
        string[] faults = [.. Samples(shot).Select(path => Evidence.Told(() => AddPhotograph(path, evidence)))];
        string solved = Evidence.Told(() =>
        {
            SolveOptions options = new SolveMemory(folder).Recall(Path.Combine(folder, ShotSolve.UsualName));
            Solution solution = Solver.Solve(shot, options, journal.Progress, journal.Cancel);
            return string.Join(
                '\n',
                [
                    FormattableString.Invariant($"It solves, with a self-check of {solution.SelfCheck:0.0} dB."),
                    .. solution.Warnings,
                ]
            );
        });
        return string.Join('\n', [.. faults.Where(fault => fault.Length > 0), solved]);
    }

    /// <summary>The opening frames, the middle one, and the last that were taken again.</summary>
    private static IEnumerable<string> Samples(Shot shot)
    {
        string rejected = Shot.Inside(shot.Folder, ShotWriter.RejectedName);
        int[] frames = [0, 1, 2, shot.Sequence.Count / 2];
        IEnumerable<string> retaken = Directory.Exists(rejected)
            ? InputFile.List(rejected).TakeLast(MostPictures - frames.Length)
            : [];
        return
        [
            .. frames.Distinct().SelectMany(frame => shot.Exposures(frame).Take(1)).Select(shot.PathOf),
            .. retaken.Select(path => Shot.Inside(rejected, Path.GetFileName(path))),
        ];
    }

    /// <returns>Nothing to say.</returns>
    private static string AddPhotograph(string path, Evidence evidence)
    {
        using Photograph photo = Photograph.Load(path);
        evidence.Add(
            $"{Path.GetFileName(Path.GetDirectoryName(path))}-{Path.GetFileNameWithoutExtension(path)}",
            photo
        );
        return "";
    }
}
