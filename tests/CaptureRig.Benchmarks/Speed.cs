using System.Diagnostics;
using CaptureRig.Files;
using CaptureRig.Mattes;
using CaptureRig.Rigs;
using CaptureRig.Simulation;

namespace CaptureRig.Benchmarks;

/// <summary>
/// Whole commands beside their baselines. The two alternate, and each figure is the best of its runs.
/// </summary>
internal static class Speed
{
    public static readonly string Tool = Path.Combine(
        Inputs.Repository,
        "src/CaptureRig.Cli/bin/Release/net10.0/CaptureRig.Cli"
    );

    private static string Large => Inputs.Vases();

    public static void SolveAndImport()
    {
        using var scratch = new ScratchFolder();
        Func<string[]> decode = () => [Environment.ProcessPath!, "only-decode", $"{Large}/card"];
        Compare(
            "solve, 24 MP, 1080p, a picture style",
            () => [Tool, "solve", $"{Large}/shot", "--force", "--fresh", "--out", scratch["m.exr"]],
            decode,
            3
        );
        using var stage = new SimulatedRig(Rig.Parse(Inputs.LargeRig).Stage, Scenes.All["vases"], Inputs.LargeCamera);
        var (psnr, clearError) = new Truth(stage).Score(Matte.Load(scratch["m.exr"]));
        Console.WriteLine($"  its accuracy: {psnr:0.0} dB, clear error {clearError:0.0}");
        Compare(
            "import of the same",
            () =>
                [Tool, "import", $"{Large}/card", "--rig", $"{Large}/rig.json", "--out", scratch[$"{Guid.NewGuid()}"]],
            decode,
            3
        );
    }

    public static void ImportVideo()
    {
        using var scratch = new ScratchFolder();
        Compare(
            "import, a minute of 4K",
            () =>
                [
                    Tool,
                    "import",
                    Inputs.Film(),
                    "--rig",
                    $"{Inputs.Vases()}/rig.json",
                    "--out",
                    scratch[$"{Guid.NewGuid()}"],
                ],
            () => ["ffmpeg", "-nostdin", "-i", Inputs.Film(), "-f", "null", "-"],
            1
        );
    }

    /// <summary>At ten times the frames too, to show that memory does not grow.</summary>
    public static void RampVideo()
    {
        using var scratch = new ScratchFolder();
        foreach (int frames in new[] { 10, 100 })
        {
            string film = scratch[$"{frames}.mp4"];
            string filters = "scale=-2:1080,pad=1920:1080,format=yuv420p,noise=c0s=2:c0f=t";
            Measure([
                "ffmpeg",
                "-loop",
                "1",
                "-i",
                $"{Inputs.Ramp()}/ramp.jpg",
                "-frames:v",
                $"{frames}",
                "-vf",
                filters,
                "-preset",
                "ultrafast",
                "-crf",
                "16",
                film,
            ]);
            Report(
                $"solve, {frames} frames of ramp at 1080p",
                [Tool, "solve", film, "--calibration", $"{Inputs.Ramp()}/calibration", "--out", scratch[$"{frames}"]]
            );
        }
    }

    public static void Decode() =>
        Compare(
            "decode, 42 frames",
            () => [Tool, "decode", Inputs.GrayCode(), "--size", "1024x768", "--out", Inputs.At("map.flo")],
            () => [Environment.ProcessPath!, "only-decode", Inputs.GrayCode()],
            7
        );

    public static void DecodePatterns() =>
        Report(
            "decode --patterns, 32 frames of 2.4 MP",
            [
                Tool,
                "decode",
                $"{Inputs.Sinusoids()}/photos",
                "--patterns",
                $"{Inputs.Sinusoids()}/patterns",
                "--out",
                Inputs.At("map.flo"),
            ]
        );

    public static void StartUp()
    {
        using var scratch = new ScratchFolder();
        File.WriteAllText(
            scratch["Empty.csproj"],
            """<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup></Project>"""
        );
        File.WriteAllText(scratch["Program.cs"], "return 0;");
        Measure(["dotnet", "build", scratch["Empty.csproj"], "-c", "Release", "-o", scratch["out"]]);
        Compare("start-up to --help", () => [Tool, "--help"], () => [scratch["out/Empty"]], 20);
    }

    /// <summary>
    /// Ten times the pixels, in the photographs and in the matte; and ten times the frames, at 24 megapixels.
    /// </summary>
    public static void Scaling()
    {
        using var scratch = new ScratchFolder();
        string Waves(int each)
        {
            File.WriteAllText(
                scratch[$"{each}.json"],
                $$"""{ "code": "waves", "waves": [{ "angle": 0, "count": {{each}} }, { "angle": 90, "count": {{each}} }] }"""
            );
            return scratch[$"{each}.json"];
        }

        (string Name, string Folder)[] shots =
        [
            ("1.4 MP photographs, 0.3 MP matte, 36 frames", Inputs.Card("usual", "{}", "phase", Flaws.Dslr)),
            (
                "14 MP photographs, 3.2 MP matte, 36 frames",
                Inputs.Card(
                    "pixels",
                    """{ "display": { "width": 3036, "height": 1898 }, "backdrop": { "width": 2277, "height": 1391 } }""",
                    "phase",
                    Flaws.Dslr
                )
            ),
            (
                "24 MP photographs, 0.3 MP matte, 24 frames",
                Inputs.Card("few", "{}", Waves(5), Inputs.LargeCamera with { Resolution = 6.1f, Blur = 2.5f })
            ),
            (
                "24 MP photographs, 0.3 MP matte, 240 frames",
                Inputs.Card("many", "{}", Waves(59), Inputs.LargeCamera with { Resolution = 6.1f, Blur = 2.5f })
            ),
        ];
        foreach (var (name, folder) in shots)
            Report($"solve, {name}", [Tool, "solve", $"{folder}/shot", "--force", "--out", scratch["m.exr"]]);
    }

    public static void LargePull()
    {
        foreach (string method in new[] { "affinity", "bayesian" })
            Report(
                $"pull, {method}, 24 MP",
                [
                    Tool,
                    "pull",
                    $"{Inputs.LargePortrait()}/photo.jpg",
                    "--trimap",
                    $"{Inputs.LargePortrait()}/trimap.png",
                    "--method",
                    method,
                    "--out",
                    Inputs.At("cutout.png"),
                ]
            );
    }

    private static void Report(string name, string[] command)
    {
        var (seconds, bytes) = Measure(command);
        Console.WriteLine($"{name, -54}{seconds, 7:0.00} s{bytes / 1e6, 7:0} MB");
    }

    public static void Compare(string name, Func<string[]> work, Func<string[]> baseline, int runs)
    {
        var pairs = Enumerable.Range(0, runs).Select(_ => (Ours: Measure(work()), Base: Measure(baseline()))).ToList();
        double ours = pairs.Min(p => p.Ours.Seconds);
        double theirs = pairs.Min(p => p.Base.Seconds);
        Console.WriteLine(
            $"{name, -30}{ours, 7:0.000} s against {theirs:0.000} s = {ours / theirs:0.00} "
                + $"x{pairs.Max(p => p.Ours.Bytes) / 1e6, 7:0} MB"
        );
    }

    /// <summary>The time, and the peak resident memory as last seen before the process ended.</summary>
    public static (double Seconds, long Bytes) Measure(string[] command)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(
            new ProcessStartInfo(command[0], command[1..])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        process.BeginOutputReadLine();
        long peak = 0;
        while (!process.WaitForExit(100))
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It ended between the two calls.
            }
        }
        return process.ExitCode == 0
            ? (clock.Elapsed.TotalSeconds, peak)
            : throw new InvalidOperationException($"{string.Join(' ', command)}\n{errors.Result}");
    }
}
