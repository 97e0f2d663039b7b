using System.Diagnostics;
using Microsoft.Playwright;

namespace CaptureRig.Benchmarks;

/// <summary>The console's Review of a 24-megapixel matte, in Chromium with software OpenGL.</summary>
internal static class Review
{
    /// <summary>Makes a change before each frame, and waits until that frame has been drawn. Gives frames a second.</summary>
    private const string Animate = """
        async (control) => {
          const gl = document.querySelector("canvas").getContext("webgl2");
          const stage = document.querySelector(".viewer-stage svg");
          const slider = document.getElementById(`look-${control}`);
          const move = (n) => stage.dispatchEvent(new KeyboardEvent("keydown", { key: n % 2 ? "ArrowLeft" : "ArrowRight", bubbles: true }));
          const slide = (n) => slider.dispatchEvent(new Event("input"), (slider.value = 0.3 + (n % 20) / 10 * Math.min(1, slider.max / 4)));
          const [frames, start] = [40, performance.now()];
          for (let n = 0; n < frames; n++) {
            (slider ? slide : move)(n);
            await new Promise(requestAnimationFrame);
            gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
          }
          return (1000 * frames) / (performance.now() - start);
        }
        """;

    private const string Drawn = """
        async () => {
          await new Promise(requestAnimationFrame);
          const gl = document.querySelector("canvas").getContext("webgl2");
          gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
        }
        """;

    public static async Task Run()
    {
        string shots = FullResolution.SolvedShots();
        using IPlaywright playwright = await Playwright.CreateAsync();
        await using IBrowser browser = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = Chromium(), Args = ["--enable-unsafe-swiftshader", "--disable-quic"] }
        );
        await Measure(browser, shots, look: "{}", "glass");
        await Measure(browser, shots, look: """{ "light": "bright-field" }""", "glass", "weight");
        await Measure(
            browser,
            shots,
            look: """{ "light": "bright-field", "shadow": "0.5" }""",
            "exposure",
            "density",
            "glow",
            "highlights",
            "rotate",
            "background-blur"
        );
    }

    private static string Chromium() =>
        Environment
            .GetEnvironmentVariable("PATH")!
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "chromium"))
            .First(File.Exists);

    private static async Task Measure(IBrowser browser, string shots, string look, params string[] controls)
    {
        File.WriteAllText(Path.Combine(shots, "look.json"), look);
        using Process console = Process.Start(
            new ProcessStartInfo(Speed.Tool, ["console", "--port", "0", "--rig", $"{shots}/rig.json", "--shots", shots])
            {
                RedirectStandardOutput = true,
            }
        )!;
        try
        {
            string address = (await console.StandardOutput.ReadLineAsync())!.Split(' ')[^1];
            IPage page = await browser.NewPageAsync(
                new()
                {
                    ViewportSize = new() { Width = 1280, Height = 760 },
                }
            );
            var clock = Stopwatch.StartNew();
            await page.GotoAsync($"{address}#review");
            await page.WaitForFunctionAsync("() => !document.getElementById('handover').hidden");
            await page.EvaluateAsync(Drawn);
            Console.WriteLine($"Review of 24 MP with the look {look} opens in {clock.Elapsed.TotalSeconds:0.00} s");
            await page.WaitForFunctionAsync("() => document.querySelector('#shots img')?.naturalWidth > 0");
            await page.RunAndWaitForResponseAsync(
                () => page.GetByText("Revise the object").ClickAsync(),
                "**/viewer.bin?bare"
            );
            await page.WaitForTimeoutAsync(1000);
            foreach (string control in controls)
                Console.WriteLine(
                    $"  moving the {control}: {await page.EvaluateAsync<double>(Animate, control):0.0} frames a second"
                );
            await page.CloseAsync();
        }
        finally
        {
            console.Kill();
        }
    }
}
