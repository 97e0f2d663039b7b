using System.IO.Compression;
using CaptureRig.Compositing;
using CaptureRig.Delivery.Exporting;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Rigs;
using CaptureRig.Web;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CaptureRig.Tests.Web;

/// <summary>
/// The page in real Chromium. With CAPTURE_RIG_SCREENSHOTS set to a folder, the walk through uses the default rig and
/// leaves the manual's pictures there.
/// </summary>
[Trait(Speed, Slow)]
public sealed class BrowserTests : BrowserBench
{
    private static readonly string Screenshots = Environment.GetEnvironmentVariable("CAPTURE_RIG_SCREENSHOTS");

    [Fact]
    public async Task An_operator_aims_calibrates_shoots_reviews_and_downloads()
    {
        using var server = new ConsoleServer(
            new(Screenshots is null ? Rig.Load(RigFile()) : Rig.Demonstration, At("shots"), At("calibration"), 0)
        );
        await Page.GotoAsync(server.Addresses[0]);
        await Expect(Page.Locator("#verdict")).ToHaveTextAsync("Ready.");
        await Expect(Page.Locator("#live .seen")).ToHaveCountAsync(Screenshots is null ? 14 : 9);
        await Screenshot("aim");

        await Page.Keyboard.PressAsync("2");
        await Button("Calibrate").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Img, new() { Name = "Monitor response" })).ToBeVisibleAsync();
        await Expect(Page.Locator("#figures")).ToContainTextAsync("Monitor gamma2.");
        await Screenshot("calibrate");

        string name = Screenshots is null ? "<img src=x onerror=alert(1)> é #1 100%" : "Wine 1";
        await Page.Keyboard.PressAsync("3");
        await Page.GetByLabel("Name", new() { Exact = true }).FillAsync(name);
        await Expect(Page.GetByLabel("Sequence")).ToContainTextAsync("phase · 36 frames · about");
        await Expect(Button("Shoot")).ToBeEnabledAsync();
        await Page.Keyboard.PressAsync("Enter");
        await Expect(Page.Locator("#filmstrip img").Nth(3)).ToBeAttachedAsync();
        await Page.ReloadAsync();
        await Expect(Page.Locator("#filmstrip img").Nth(22)).ToBeAttachedAsync();
        await Screenshot("shoot");
        await Expect(Page.Locator("#status")).ToContainTextAsync($"\"{name}\" is solved, ");
        await Expect(Page.GetByLabel("Name", new() { Exact = true })).Not.ToHaveValueAsync(name);

        await Page.GetByLabel("Name", new() { Exact = true }).PressAsync("Escape");
        await Page.Keyboard.PressAsync("4");
        await Expect(Page.Locator("#shots button")).ToContainTextAsync(name);
        await Expect(Page.Locator("#handover a").First).ToBeVisibleAsync();
        await MoveTo(0.47f, 0.38f);
        await Expect(Page.Locator(".viewer-bar p")).ToContainTextAsync("sees");
        await Screenshot("review");
        Matte whole = Matte.Load(await Download("Matte (EXR)"));
        Assert.Equal("yes", whole.Notes["calibrated"]);

        await Page.Keyboard.PressAsync("b");
        await MoveTo(0.43f, 0.45f);
        await Page.RunAndWaitForResponseAsync(
            async () =>
            {
                await Page.Mouse.DownAsync();
                await MoveTo(0.45f, 0.5f);
                await Page.Mouse.UpAsync();
            },
            "**/garbage.png"
        );
        var x = (int)(0.44 * whole.Width);
        var y = (int)(0.47 * whole.Height);
        Assert.Equal((false, true), (whole.IsClear(x, y), Matte.Load(await Download("Matte (EXR)")).IsClear(x, y)));
        using var exports = ZipFile.OpenRead(await Download("Exports (ZIP)"));
        Assert.Superset(
            new HashSet<string> { "stmap.exr", "viewer.html", "blender.py", "composite.nk" },
            exports.Entries.Select(entry => entry.Name).ToHashSet()
        );

        await Page.SetViewportSizeAsync(768, 1024);
        await Screenshot("tablet");
        Assert.True(await Page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
    }

    [Fact]
    public async Task The_offline_viewer_matches_the_compositor_in_every_view()
    {
        Matte matte = Studio.Solved("multipath", "difficult", calibrated: true).Matte;
        matte.Save(At("a<b>.exr"));
        Succeeds("export", At("a<b>.exr"), "--out", At("out"));
        Landscape.Paint(700, 500).Save(At("picture.png"));
        Image picture = ImageFile.Load(At("picture.png"));
        await Page.Context.SetOfflineAsync(true);
        await Page.GotoAsync(new Uri(At("out/viewer.html")).AbsoluteUri);
        await Expect(Page).ToHaveTitleAsync("a<b> · CaptureRig");
        await Expect(Button("Composite")).ToHaveAttributeAsync("aria-pressed", "true");
        await Page.GetByLabel("Background picture").SetInputFilesAsync(At("picture.png"));
        await Expect(Page.Locator("canvas")).ToHaveAttributeAsync("width", "700");
        AtLeast(45, Psnr(matte.Over(picture), await Canvas()));

        await Page.GetByLabel("Size").FillAsync("-1.5");
        await MoveTo(0.5f, 0.5f);
        await Page.Mouse.DownAsync();
        await MoveTo(0.3f, 0.7f);
        await Page.Mouse.UpAsync();
        var place = new Placement(new(210, 350), MathF.Pow(2, -1.5f));
        await CanvasBecomes(matte.Over(picture, place), 45);
        await Page.GetByLabel("Wipe").FillAsync("0");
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
        await Page.EvaluateAsync(
            """
            text => {
              const dataTransfer = new DataTransfer();
              dataTransfer.items.add(new File([Uint8Array.from(atob(text), c => c.charCodeAt(0))], "small.png"));
              dispatchEvent(new DragEvent("drop", { dataTransfer }));
            }
            """,
            Convert.ToBase64String(File.ReadAllBytes(At("small.png")))
        );
        await Expect(Page.Locator("canvas")).ToHaveAttributeAsync("width", "360");
        await Button("Fit").ClickAsync();
        foreach (
            var (key, expected) in new[] { ("a", matte.Alpha()), ("m", matte.Confusion()), ("f", matte.Confidence()) }
        )
        {
            await Page.Keyboard.PressAsync(key);
            AtLeast(40, Psnr(expected, await Canvas(coded: true)));
        }
    }

    [Fact]
    public async Task A_camera_fault_is_shown_and_the_server_goes_on()
    {
        using var server = new ConsoleServer(
            new(Rig.Load(RigFile(""" "driver": "folder", "folder": "unplugged" """)), At("shots"), At("calibration"), 0)
        );
        await Page.GotoAsync(server.Addresses[0]);
        await Button("Take a test picture").ClickAsync();
        await Expect(Page.Locator("#verdict")).ToContainTextAsync("not a folder");
        await Page.Keyboard.PressAsync("3");
        await Button("Shoot").ClickAsync();
        await Expect(Page.Locator("#status.error")).ToContainTextAsync("not a folder");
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
        await Page.GotoAsync($"{server.Addresses[0]}#shoot");
        await Page.GetByRole(AriaRole.Button, new() { Name = "Resume" }).ClickAsync();
        await Expect(Page.Locator("#filmstrip img")).ToHaveCountAsync(4);
        await Expect(Page.Locator("#filmstrip .retaken")).ToHaveTextAsync("1 · retaken 2×");
    }

    private Task Screenshot(string view) =>
        Screenshots is null
            ? Task.CompletedTask
            : Page.ScreenshotAsync(new() { Path = Path.Combine(Screenshots, $"console-{view}.jpg"), Quality = 88 });
}
