using System.IO.Compression;
using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Rigs;
using CaptureRig.Web;
using static Microsoft.Playwright.Assertions;

namespace CaptureRig.Tests.Web;

[Trait(Speed, Slow)]
public sealed class DeliveryBrowserTests : BrowserBench
{
    [Fact]
    public async Task One_look_survives_a_reload_and_Save_gives_what_composite_would()
    {
        foreach (int n in Enumerable.Range(1, 12))
            File.Copy(Stored("matte.exr"), Path.Combine(Copy(Stored("shot"), $"shots/é {{n}} {n:D2}"), "matte.exr"));
        using var server = new ConsoleServer(new(Rig.Load(Stored("rig.json")), At("shots"), At("calibration"), 0));
        await Page.GotoAsync($"{server.Addresses[0]}#review");
        await Expect(Button("Save")).ToBeInViewportAsync();
        Landscape.Paint(300, 260).Save(At("beach.png"));
        await Page.GetByLabel("Background picture").SetInputFilesAsync(At("beach.png"));
        await Expect(Page.Locator("canvas")).ToHaveAttributeAsync("width", "300");
        await Page.ReloadAsync();
        await Expect(Page.Locator("canvas")).ToHaveAttributeAsync("height", "260");
        using (var exports = ZipFile.OpenRead(await Download("Exports (ZIP)")))
            exports.GetEntry("background.png").ExtractToFile(At("sent.png"));
        Image sent = ImageFile.Load(At("sent.png"));
        AtLeast(50, Psnr(ImageFile.Load(At("beach.png")).Cover(sent.Width, sent.Height), sent));

        await Button("White").ClickAsync();
        await Page.GetByLabel("Shop format").SelectOptionAsync("square");
        string saved = await Download("Save");
        Assert.Equal("é {n} 12.png", Path.GetFileName(saved));
        Succeeds("composite", At("shots/é {n} 12"), "--over", "white", "--preset", "square", "--out", At("c.png"));
        Assert.Equal(File.ReadAllBytes(At("c.png")), File.ReadAllBytes(saved));
        await Expect(Page.Locator("canvas")).ToHaveAttributeAsync("height", $"{ImageFile.Load(saved).Height}");
        AtLeast(40, Psnr(ImageFile.Load(saved), await Canvas()));

        await Page.GetByText("Crop, size, rims").ClickAsync();
        await Page.GetByLabel("File names").FillAsync("all.jpg");
        await Button("Save all").ClickAsync();
        await Expect(Page.Locator("#status.error")).ToContainTextAsync("gives both");
        await Page.GetByLabel("File names").FillAsync("glass-{n:2}.png");
        using var all = ZipFile.OpenRead(await Download("Save all"));
        Succeeds("composite", At("shots"), "--look", At("shots/look.json"), "--out", At("all"));
        Assert.Equal(
            Directory.GetFiles(At("all")).Select(Path.GetFileName).Order(),
            all.Entries.Select(entry => entry.Name)
        );
        Assert.Equal(File.ReadAllBytes(At("all/glass-12.png")), File.ReadAllBytes(At("shots/_pictures/glass-12.png")));
    }

    [Fact]
    public async Task The_light_that_Review_shows_is_the_one_that_is_saved()
    {
        File.Copy(Stored("matte.exr"), Path.Combine(Copy(Stored("shot"), "shots/lens"), "matte.exr"));
        using var server = new ConsoleServer(new(Rig.Load(Stored("rig.json")), At("shots"), At("calibration"), 0));
        await Page.GotoAsync($"{server.Addresses[0]}#review");
        await Button("Black").ClickAsync();
        await Page.Locator("#look-light").SelectOptionAsync("dark-field");
        await Page.Locator("#look-weight").FillAsync("0.8");
        string saved = await Download("Save");
        string[] typed = ["--over", "black", "--light", "dark-field", "--light-weight", "0.8"];
        Succeeds(["composite", At("shots/lens"), .. typed, "--out", At("c.png")]);
        Assert.Equal(File.ReadAllBytes(At("c.png")), File.ReadAllBytes(saved));
        await CanvasBecomes(ImageFile.Load(saved), 40);
    }

    [Theory]
    [InlineData(false, 3)]
    [InlineData(true, 1)]
    public async Task A_spin_is_dragged_round_offline_either_way(bool reverse, int shown)
    {
        Matte View(int n) => Matte.Build(120, 80, (y, row) => row.Add(20 * n + y / 4, Vector3.UnitX, 1));
        string[] views = [.. Enumerable.Range(0, 4).Select(n => At($"{n}.exr"))];
        foreach (var (n, path) in views.Index())
            View(n).Save(path);
        Succeeds(["spin", .. views, $"--reverse={reverse}", "--over", "black", "--out", At("spin.html")]);
        await Page.GotoAsync(new Uri(At("spin.html")).AbsoluteUri);
        await Expect(Button("Composite")).ToHaveAttributeAsync("aria-pressed", "true");
        await Page.Mouse.MoveAsync(600, 400);
        await Page.Mouse.DownAsync();
        await Page.Mouse.MoveAsync(450, 400);
        await Expect(Page.GetByLabel("Turn")).ToHaveValueAsync("3");
        await CanvasBecomes(View(shown).Over(new Image(120, 80, 3)), 45);
    }
}
