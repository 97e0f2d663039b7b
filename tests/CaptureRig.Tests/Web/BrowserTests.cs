using System.IO.Compression;
using CaptureRig.Compositing;
using CaptureRig.Delivery;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Rigs;
using CaptureRig.Simulation;
using CaptureRig.Web;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CaptureRig.Tests.Web;

/// <summary>
/// The page in real Chromium. With CAPTURE_RIG_SCREENSHOTS set to a folder, the walk through uses the default rig and
/// leaves the manual's pictures there.
/// </summary>
public sealed class BrowserTests : Bench, IAsyncLifetime
{
    private static readonly string Screenshots = Environment.GetEnvironmentVariable("CAPTURE_RIG_SCREENSHOTS");
    private readonly List<string> complaints = [];
    private IPlaywright playwright;
    private IBrowser browser;
    private IPage page;

    public async Task InitializeAsync()
    {
        SetDefaultExpectTimeout(180_000);
        playwright = await Playwright.CreateAsync();
        browser = await playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = Outside("sh", "-c", "command -v chromium").Trim(),
                Args = ["--enable-unsafe-swiftshader", "--disable-quic"],
            }
        );
        page = await browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = 1280, Height = 760 },
            }
        );
        page.SetDefaultTimeout(180_000);
        page.PageError += (_, error) => complaints.Add(error);
        page.Request += (_, request) =>
            complaints.AddRange(
                new Uri(request.Url[..Math.Min(60, request.Url.Length)])
                    is { Scheme: "http" or "https", IsLoopback: false }
                    ? [request.Url]
                    : []
            );
    }

    public async Task DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
        Assert.Empty(complaints);
    }

    [Fact]
    public async Task An_operator_aims_calibrates_shoots_reviews_and_downloads()
    {
        using var server = new ConsoleServer(
            new(Screenshots is null ? Rig.Load(RigFile()) : Rig.Default, At("shots"), At("calibration"), 0)
        );
        await page.GotoAsync(server.Addresses[0]);
        await Expect(page.Locator("#verdict")).ToHaveTextAsync("Ready.");
        await Expect(page.Locator("#live .seen")).ToHaveCountAsync(14);
        await Screenshot("aim");

        await page.Keyboard.PressAsync("2");
        await Button("Calibrate").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Img, new() { Name = "Monitor response" })).ToBeVisibleAsync();
        await Expect(page.Locator("#figures")).ToContainTextAsync("Monitor gamma2.");
        await Screenshot("calibrate");

        string name = Screenshots is null ? "<img src=x onerror=alert(1)> é #1 100%" : "Goblet 1";
        await page.Keyboard.PressAsync("3");
        await page.GetByLabel("Name", new() { Exact = true }).FillAsync(name);
        await Expect(page.GetByLabel("Sequence")).ToContainTextAsync("phase · 36 frames · about");
        await Expect(Button("Shoot")).ToBeEnabledAsync();
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#filmstrip img").Nth(3)).ToBeAttachedAsync();
        await page.ReloadAsync();
        await Expect(page.Locator("#filmstrip img").Nth(22)).ToBeAttachedAsync();
        await Screenshot("shoot");
        await Expect(page.Locator("#status")).ToContainTextAsync($"\"{name}\" is solved, self-check");
        await Expect(page.GetByLabel("Name", new() { Exact = true })).Not.ToHaveValueAsync(name);

        await page.GetByRole(AriaRole.Link, new() { Name = "Review" }).ClickAsync();
        await Expect(page.Locator("#shots button")).ToContainTextAsync(name);
        await Expect(page.Locator("#handover a").First).ToBeVisibleAsync();
        await MoveTo(0.41f, 0.42f);
        await Expect(page.Locator(".viewer-bar p")).ToContainTextAsync("sees");
        await Screenshot("review");
        Matte whole = Matte.Load(await Download("Matte (EXR)"));
        Assert.Equal("yes", whole.Notes["calibrated"]);

        await page.Keyboard.PressAsync("b");
        await MoveTo(0.4f, 0.4f);
        await page.RunAndWaitForResponseAsync(
            async () =>
            {
                await page.Mouse.DownAsync();
                await MoveTo(0.42f, 0.45f);
                await page.Mouse.UpAsync();
            },
            "**/garbage.png"
        );
        var x = (int)(0.41 * whole.Width);
        var y = (int)(0.42 * whole.Height);
        Assert.Equal((false, true), (whole.IsClear(x, y), Matte.Load(await Download("Matte (EXR)")).IsClear(x, y)));
        using var exports = ZipFile.OpenRead(await Download("Exports (ZIP)"));
        Assert.Superset(
            new HashSet<string> { "stmap.exr", "viewer.html", "blender.py", "composite.nk" },
            exports.Entries.Select(entry => entry.Name).ToHashSet()
        );

        await page.SetViewportSizeAsync(768, 1024);
        await Screenshot("tablet");
        Assert.True(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
    }

    [Fact]
    public async Task The_offline_viewer_matches_the_compositor_in_every_view()
    {
        Matte matte = Studio.Solved("multipath", "difficult", calibrated: true).Matte;
        matte.Save(At("a<b>.exr"));
        Succeeds("export", At("a<b>.exr"), "--out", At("out"));
        Landscape.Paint(700, 500).Save(At("picture.png"));
        Image picture = ImageFile.Load(At("picture.png"));
        await page.Context.SetOfflineAsync(true);
        await page.GotoAsync(new Uri(At("out/viewer.html")).AbsoluteUri);
        await Expect(page).ToHaveTitleAsync("a<b> · CaptureRig");
        await Expect(Button("Composite")).ToHaveAttributeAsync("aria-pressed", "true");
        await page.GetByLabel("Background picture").SetInputFilesAsync(At("picture.png"));
        await Expect(page.Locator("canvas")).ToHaveAttributeAsync("width", "700");
        AtLeast(45, Psnr(matte.Over(picture), await Canvas()));

        await page.GetByLabel("Size").FillAsync("-1.5");
        await MoveTo(0.5f, 0.5f);
        await page.Mouse.DownAsync();
        await MoveTo(0.3f, 0.7f);
        await page.Mouse.UpAsync();
        var place = new Placement(new(210, 350), MathF.Pow(2, -1.5f));
        AtLeast(45, Psnr(matte.Over(picture, place), await Canvas()));
        await page.GetByLabel("Wipe").FillAsync("0");
        AtLeast(
            45,
            Psnr(
                Image
                    .FromRgba(360, 220, (x, y) =>
                        new(matte.Foreground(x, y), Math.Clamp(1 - matte.Transmittance(x, y).Mean(), 0, 1))
                    )
                    .Over(picture, place),
                await Canvas()
            )
        );

        Landscape.Paint(360, 220).Save(At("small.png"));
        await page.EvaluateAsync(
            """
            text => {
              const dataTransfer = new DataTransfer();
              dataTransfer.items.add(new File([Uint8Array.from(atob(text), c => c.charCodeAt(0))], "small.png"));
              dispatchEvent(new DragEvent("drop", { dataTransfer }));
            }
            """,
            Convert.ToBase64String(File.ReadAllBytes(At("small.png")))
        );
        await Expect(page.Locator("canvas")).ToHaveAttributeAsync("width", "360");
        await Button("Fit").ClickAsync();
        foreach (
            var (key, expected) in new[] { ("a", matte.Alpha()), ("m", matte.Confusion()), ("f", matte.Confidence()) }
        )
        {
            await page.Keyboard.PressAsync(key);
            AtLeast(40, Psnr(expected, await Canvas(coded: true)));
        }
    }

    [Fact]
    public async Task A_camera_fault_is_shown_and_the_server_goes_on()
    {
        using var server = new ConsoleServer(
            new(Rig.Load(RigFile(""" "driver": "folder", "folder": "unplugged" """)), At("shots"), At("calibration"), 0)
        );
        await page.GotoAsync(server.Addresses[0]);
        await Button("Take a test picture").ClickAsync();
        await Expect(page.Locator("#verdict")).ToContainTextAsync("not a folder");
        await page.Keyboard.PressAsync("3");
        await Button("Shoot").ClickAsync();
        await Expect(page.Locator("#status.error")).ToContainTextAsync("not a folder");
        await Expect(Button("Shoot")).ToBeEnabledAsync();
    }

    [Fact]
    public async Task A_resumed_shots_retakes_are_marked_in_the_filmstrip()
    {
        using (var writer = CaptureRig.Shots.ShotWriter.Create(At("shots/vase"), Studio.Sequence("solid"), "test"))
            writer.Add(
                0,
                [(Studio.Shot("solid").PathOf(Studio.Shot("solid").Photos[0]), false)],
                move: false,
                retakes: 2
            );
        using var server = new ConsoleServer(new(Rig.Load(RigFile()), At("shots"), At("calibration"), 0));
        await page.GotoAsync($"{server.Addresses[0]}#shoot");
        await page.GetByRole(AriaRole.Button, new() { Name = "Resume" }).ClickAsync();
        await Expect(page.Locator("#filmstrip img")).ToHaveCountAsync(4);
        await Expect(page.Locator("#filmstrip .retaken")).ToHaveTextAsync("1 · retaken 2×");
    }

    private ILocator Button(string name) => page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    /// <summary>Moves the pointer to a place on the viewer's picture, given from 0 to 1.</summary>
    private async Task MoveTo(float x, float y)
    {
        float[] at = await page.Locator(".viewer-stage svg")
            .EvaluateAsync<float[]>(
                "(svg, [x, y]) => { const p = new DOMPoint(x * svg.viewBox.baseVal.width, y * "
                    + "svg.viewBox.baseVal.height).matrixTransform(svg.getScreenCTM()); return [p.x, p.y]; }",
                new double[] { x, y }
            );
        await page.Mouse.MoveAsync(at[0], at[1]);
    }

    private async Task<Image> Canvas(bool coded = false)
    {
        string url = await page.Locator("canvas")
            .EvaluateAsync<string>(
                "canvas => new Promise(done => requestAnimationFrame(() => done(canvas.toDataURL())))"
            );
        return ImageFile.Decode(Convert.FromBase64String(url.Split(',')[1]), "canvas", null, painted: coded).Image;
    }

    private async Task<string> Download(string link)
    {
        IDownload download = await page.RunAndWaitForDownloadAsync(() =>
            page.GetByRole(AriaRole.Link, new() { Name = link }).ClickAsync()
        );
        string path = At($"{Guid.NewGuid()}{Path.GetExtension(download.SuggestedFilename)}");
        await download.SaveAsAsync(path);
        return path;
    }

    private Task Screenshot(string view) =>
        Screenshots is null
            ? Task.CompletedTask
            : page.ScreenshotAsync(new() { Path = Path.Combine(Screenshots, $"console-{view}.jpg"), Quality = 88 });
}
