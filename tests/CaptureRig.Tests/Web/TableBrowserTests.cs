using CaptureRig.Mattes;
using CaptureRig.Rigs;
using CaptureRig.Web;
using static Microsoft.Playwright.Assertions;

namespace CaptureRig.Tests.Web;

[Trait(Speed, Slow)]
public sealed class TableBrowserTests : BrowserBench
{
    [Fact]
    public async Task Strokes_correct_the_outline_and_can_be_cleared_and_the_table_can_stay()
    {
        string shot = Copy(Studio.Shot("solid", "products+card").Folder, "shots/wine");
        Succeeds("solve", shot);
        using var server = new ConsoleServer(new(Rig.Load(RigFile()), At("shots"), At("calibration"), 0));
        await Page.GotoAsync($"{server.Addresses[0]}#review");
        await Page.GetByText("The outline on the table").ClickAsync();
        async Task<bool> HasTableAfter(Task change)
        {
            string before = MatteFile.Peek(Path.Combine(shot, "matte.exr"))["inputs"];
            await change;
            while (MatteFile.Peek(Path.Combine(shot, "matte.exr"))["inputs"] == before)
                await Task.Delay(50);
            await Expect(Page.Locator("#progress")).ToBeHiddenAsync();
            return !Matte.Load(Path.Combine(shot, "matte.exr")).IsClear(300, 209);
        }

        await Button("This is object").ClickAsync();
        await MoveTo(0.78f, 0.95f);
        await Page.Mouse.DownAsync();
        await MoveTo(0.88f, 0.95f);
        await Page.Mouse.UpAsync();
        await Expect(Page.Locator(".strokes .object").First).ToBeAttachedAsync();
        Assert.True(await HasTableAfter(Button("Apply the strokes").ClickAsync()));

        await Page.ReloadAsync();
        await Page.GetByText("The outline on the table").ClickAsync();
        Assert.False(await HasTableAfter(Button("Clear them").ClickAsync()));
        await Page.ReloadAsync();
        await Page.GetByText("The outline on the table").ClickAsync();
        Assert.True(await HasTableAfter(Page.GetByLabel("Keep the table").ClickAsync()));
    }
}
