using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using Microsoft.Playwright;
using OpenCvSharp;
using static Microsoft.Playwright.Assertions;

namespace CaptureRig.Tests.Web;

[Trait(Speed, Slow)]
public sealed class UploadBrowserTests : ConsoleBench
{
    private static string[] Photos => [.. Directory.GetFiles(Stored("shot/photos")).Order()];

    [Fact]
    public async Task An_upload_that_went_wrong_is_seen_added_to_or_thrown_away()
    {
        await Page.SetViewportSizeAsync(390, 844);
        await Open("shoot");
        await NameField.FillAsync("");
        await Upload(Photos);
        await Expect(Status).ToContainTextAsync("name is empty");

        await NameField.FillAsync("vase");
        Landscape.Paint(300, 200).Save(At("holiday.jpg"));
        await Upload(At("holiday.jpg"));
        await Expect(Page.Locator("#status.error")).ToContainTextAsync("\"vase\": The upload: the markers");
        await Expect(Page.Locator("#unfinished")).ToContainTextAsync("An upload of 1 file (holiday.jpg)");

        string[] notes = [.. Enumerable.Range(0, 39).Select(n => Write($"note {n}.txt", $"{n}"))];
        await Upload([.. Photos[..^1], .. notes]);
        await Expect(Status).ToContainTextAsync("\"vase\" lacks 1 frame.");
        await Expect(Page.Locator("#status summary")).ToHaveTextAsync("39 skipped files");
        AtMost(160, (await Page.Locator("footer").BoundingBoxAsync()).Height);
        Assert.Single(Directory.GetFiles(At("shots/_bin"), "holiday.jpg", SearchOption.AllDirectories));
        await Expect(NameField).ToHaveValueAsync("vase");
        await Expect(Button("Resume")).ToHaveCountAsync(0);
        Assert.Equal(
            409,
            (
                await Page.APIRequest.PostAsync(
                    $"{Server.Addresses[0]}api/resume",
                    new() { DataObject = new { name = "vase" } }
                )
            ).Status
        );
        await Button("Dismiss").ClickAsync();
        await Expect(Status).ToContainTextAsync("Aim the camera");
        await Page.ReloadAsync();
        await Expect(Page.Locator("#status-line")).ToContainTextAsync("Aim the camera");

        IFileChooser chooser = await Page.RunAndWaitForFileChooserAsync(() => Button("Add photographs").ClickAsync());
        await chooser.SetFilesAsync(Photos[^1]);
        await Expect(Status).ToContainTextAsync("\"vase\" is solved");
        await NameField.FillAsync("vase");
        await Upload(Photos);
        await Expect(Status).ToContainTextAsync("\"vase\" is a finished shot");

        await NameField.FillAsync("jar");
        await Upload(notes[0]);
        await Button("Throw away").ClickAsync();
        await Expect(Page.Locator("#unfinished-title")).ToBeHiddenAsync();
        Assert.Equal(2, Directory.GetDirectories(At("shots/_bin")).Length);
    }

    [Fact]
    public async Task A_calibrated_console_solves_another_cameras_photographs_without_that_calibration()
    {
        Copy(Stored("calibration"), "calibration");
        await Open("shoot");
        await Upload(Photos);
        await Expect(Status).ToContainTextAsync("It has the calibration of a camera at");

        string Enlarged(string photo)
        {
            using Mat small = Cv2.ImDecode(File.ReadAllBytes(photo), ImreadModes.Color);
            using Mat large = small.Resize(default, 1.25, 1.25);
            File.WriteAllBytes(At(Path.GetFileName(photo)), large.ImEncode(".jpg"));
            return At(Path.GetFileName(photo));
        }

        await Expect(NameField).ToHaveValueAsync("Object 2");
        await Upload([.. Photos.Select(Enlarged)]);
        await Expect(Status).ToContainTextAsync("No calibration is for its screen and camera");
        Assert.Equal("no", MatteFile.Peek(At("shots/Object 2/matte.exr"))["calibrated"]);
    }

    [Fact]
    public async Task Starting_twice_long_names_Escape_and_a_tablets_shot_do_no_harm()
    {
        ShotWriter
            .Create(
                At("shots/on a tablet"),
                Sequence.For(Rig.Default.On(Stage.ForDisplay(640, 400), gamut: null), "solid"),
                "test"
            )
            .Dispose();
        await Open("shoot", RigFile());
        await Button("Resume").ClickAsync();
        await Expect(Status).ToContainTextAsync("open the backdrop's page on it again");
        await Expect(Page.GetByLabel("Sequence")).Not.ToContainTextAsync("1 frames");

        IPage tablet = await Browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = 400, Height = 640 },
            }
        );
        await tablet.GotoAsync($"{Server.Addresses[0]}backdrop.html");
        await tablet.GetByRole(AriaRole.Button).ClickAsync();
        await Expect(tablet.Locator("#welcome")).ToBeHiddenAsync();
        await Button("Resume").ClickAsync();
        await Expect(Status).ToContainTextAsync("Turn the tablet back");

        await Button("Show the frames").ClickAsync();
        await Expect(Button("Cancel")).ToBeVisibleAsync();
        await NameField.PressAsync("Escape");
        await Expect(Status).ToContainTextAsync("Showing 2/");
        await Page.Keyboard.PressAsync("Escape");
        await Expect(Status).ToContainTextAsync("Stopped before all frames were shown.");

        Server.Screen.Leave();
        await Expect(Page.Locator("#rig")).ToContainTextAsync("360 × 220");
        await Page.GetByLabel("Sequence").SelectOptionAsync("solid");
        await NameField.FillAsync(new string('a', 80));
        int starts = 0;
        Page.Request += (_, request) => starts += request.Url.EndsWith("api/shoot", StringComparison.Ordinal) ? 1 : 0;
        await Expect(Button("Shoot")).ToBeEnabledAsync();
        await Page.EvaluateAsync("[1, 2].forEach(() => dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter' })))");
        await Expect(NameField).ToHaveValueAsync(new string('a', 78) + " 2");
        Assert.Equal(1, starts);
    }
}
