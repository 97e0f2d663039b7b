using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using CaptureRig.Simulation;
using Microsoft.Playwright;
using OpenCvSharp;
using static Microsoft.Playwright.Assertions;

namespace CaptureRig.Tests.Web;

/// <summary>The way in on a Mac: no window and no driver of ours.</summary>
[Trait(Speed, Slow)]
public sealed class NoDriverBrowserTests : ConsoleBench
{
    [Fact]
    public async Task A_browser_is_the_backdrop_and_a_tethering_program_fills_a_folder()
    {
        Platform.Current = Platform.MacOS;
        Succeeds("init", "--rig", At("rig.json"));
        await Open("aim", At("rig.json"));
        IPage backdrop = await Page.RunAndWaitForPopupAsync(() =>
            Page.GetByText("A window of this browser").ClickAsync()
        );
        await backdrop.SetViewportSizeAsync(480, 300);
        await backdrop.GetByRole(AriaRole.Button).ClickAsync();
        await Expect(Page.Locator("#screen")).ToContainTextAsync("480");

        await Page.Keyboard.PressAsync("3");
        await Expect(Page.Locator("#simulated")).ToBeHiddenAsync();
        await NameField.FillAsync("vase");
        await Page.GetByLabel("Sequence").SelectOptionAsync("solid");
        await Button("Shoot").ClickAsync();
        var camera = new SimulatedRig(Server.Screen.Stage, Studio.Bodies("lens"), Flaws.Dslr);
        for (int frame = 1; frame <= Studio.Sequence("solid").Count; frame++)
        {
            await Expect(Status).ToContainTextAsync($"Take frame {frame} now");
            camera.Save(Shown(await backdrop.ScreenshotAsync()), At($"tethered/2026-03-14/DSC_{frame:D4}"));
        }
        await Expect(Status).ToContainTextAsync("\"vase\" is solved");
        Matte matte = Matte.Load(At("shots/vase/matte.exr"));
        Assert.Equal((true, false), (matte.IsClear(5, 5), matte.IsClear(matte.Width / 2, matte.Height / 2)));
    }

    private static Frame Shown(byte[] screenshot)
    {
        using Mat screen = Cv2.ImDecode(screenshot, ImreadModes.Color);
        Cv2.CvtColor(screen, screen, ColorConversionCodes.BGR2RGB);
        return new(screen.Width, screen.Height, screen.AsSpan<Rgb8>(screen.Width * screen.Height).ToArray());
    }
}
