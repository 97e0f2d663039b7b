using System.Diagnostics;
using System.IO.Compression;
using System.Text.RegularExpressions;
using CaptureRig.Imaging;

namespace CaptureRig.Tests.Cli;

/// <summary>The packages, used outside the checkout as the README says.</summary>
[Trait(Speed, Slow)]
public sealed class InstallTests : Bench
{
    private const string Version = "0.0.0-test";

    [Fact]
    public async Task The_tool_runs_demo_init_and_console_and_the_library_runs_the_manuals_example_and_the_sample()
    {
        Outside(
            "dotnet",
            "pack",
            Path.Combine(Repository, "CaptureRig.sln"),
            "-c",
            Configuration,
            "--no-build",
            "--disable-build-servers",
            $"-p:PackageVersion={Version}",
            "-p:PublishReadyToRun=false",
            "-o",
            At("packages")
        );
        Outside(
            "dotnet",
            "tool",
            "install",
            "CaptureRig.Cli",
            "--version",
            Version,
            "--source",
            At("packages"),
            "--tool-path",
            At("tools")
        );
        string InStudio(params string[] command) => Outside(["env", "--chdir", Folder("studio"), .. command]);
        string tool = At("tools/capture-rig");

        Assert.Matches(@"^\d+\.\d+\.\d+", InStudio(tool, "--version"));
        InStudio(tool, "init");
        Assert.Contains("\"simulated\"", File.ReadAllText(At("studio/rig.json")));
        InStudio(tool, "demo");
        Assert.InRange(
            Psnr(ImageFile.Load(At("studio/demo/background.png")), ImageFile.Load(At("studio/demo/composite.png"))),
            12,
            35
        );
        Assert.True(File.Exists(At("studio/demo/exports/viewer.html")));

        using var console = Process.Start(
            new ProcessStartInfo(tool, ["console", "--port", "0"])
            {
                WorkingDirectory = At("studio"),
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
        try
        {
            using var browser = new HttpClient(new HttpClientHandler { UseProxy = false });
            Assert.Contains(
                "Calibrate",
                await browser.GetStringAsync((await console.StandardOutput.ReadLineAsync()).Split(' ')[^1])
            );
        }
        finally
        {
            console.Kill();
        }

        using (var packed = ZipFile.OpenRead(Assert.Single(Directory.GetFiles(At("packages"), "CaptureRig.Cli.*"))))
        {
            string[] owed =
            [
                "THIRD-PARTY-NOTICES.md",
                "licences/LGPL-3.txt",
                "licences/LGPL-2.1.txt",
                "licences/libvips/THIRD-PARTY-NOTICES.md",
            ];
            Assert.All(owed, name => Assert.NotNull(packed.GetEntry(name)));
        }
        using (var library = ZipFile.OpenRead(At($"packages/CaptureRig.{Version}.nupkg")))
            Assert.NotNull(library.GetEntry("lib/net10.0/CaptureRig.xml"));
        WriteExamples();
        string sample = Copy(Path.Combine(Repository, "samples/OwnCamera"), "sample");
        File.Copy(Path.Combine(sample, "OwnCamera.csproj"), At("example/Example.csproj"));
        // The dependencies come from this machine's cache, which the test's own packages stay out of.
        string cache = Outside("dotnet", "nuget", "locals", "global-packages", "--list").Split(": ")[1].Trim();
        Write(
            "Directory.Build.props",
            $"""
            <Project><PropertyGroup>
              <CaptureRigVersion>{Version}</CaptureRigVersion>
              <RestoreSources>../packages</RestoreSources><RestorePackagesPath>../cache</RestorePackagesPath>
              <RestoreAdditionalProjectFallbackFolders>{cache}</RestoreAdditionalProjectFallbackFolders>
            </PropertyGroup></Project>
            """
        );
        Assert.Matches(
            @"Self-check: [34]\d",
            InStudio("dotnet", "run", "--project", At("example"), "--disable-build-servers")
        );
        Assert.InRange(
            Psnr(ImageFile.Load(At("studio/demo/background.png")), ImageFile.Load(At("studio/glass.png"))),
            12,
            45
        );

        Write("studio/rig.json", Studio.RigText(""));
        Assert.Matches(
            @"Self-check: [34]\d",
            InStudio("dotnet", "run", "--project", sample, "--disable-build-servers")
        );
        Assert.Equal(360, ImageFile.Load(At("studio/own-glass.png")).Width);
        Assert.True(CaptureRig.Shots.Shot.Open(At("studio/rig-shot")).IsComplete);
        AtMost(79, File.ReadLines(Path.Combine(sample, "Program.cs")).Count());
    }

    /// <summary>The manual's first example is the program. Each later one is a method, under the lines of the second.</summary>
    private void WriteExamples()
    {
        string manual = File.ReadAllText(Path.Combine(Repository, "docs/library.md"));
        string[] blocks =
        [
            .. Regex
                .Matches(manual, "```csharp\n(.*?)```", RegexOptions.Singleline)
                .Select(found => found.Groups[1].Value),
        ];
        Write("example/Program.cs", blocks[0]);
        var methods = blocks[2..].Select((body, n) => $"public static void Example{n}() {{ {body} }}");
        Write("example/Entries.cs", $"{blocks[1]} static class Entries {{ {string.Concat(methods)} }}");
        var entries = new[]
        {
            typeof(CaptureRig.Jobs.SolveJob),
            typeof(CaptureRig.Jobs.CheckJob),
            typeof(CaptureRig.Jobs.DemoJob),
        }.SelectMany(type => type.Assembly.GetExportedTypes());
        Assert.All(entries.Where(type => type.Name.EndsWith("Job", StringComparison.Ordinal)), job =>
            Assert.Contains($"{job.Name}.", string.Concat(blocks))
        );
    }
}
