using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Tests.Delivery;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CaptureRig.Tests.Web;

[Trait(Speed, Slow)]
public sealed class UndoBrowserTests : ConsoleBench
{
    private async Task<Image> Saved() => ImageFile.Load(await Download("Save"));

    [Fact]
    public async Task The_revision_is_live_and_it_and_the_brushes_can_be_taken_back()
    {
        string shot = Shelve("wine", RevisionTests.Bottles());
        await Open("review");
        await Button("White").ClickAsync();
        Image plain = await Saved();
        await CanvasBecomes(plain, 40);

        await Page.RunAndWaitForResponseAsync(
            () => Page.GetByText("Revise the object").ClickAsync(),
            "**/viewer.bin?bare"
        );
        await Page.GetByLabel("Label exposure").FillAsync("1");
        await Page.GetByLabel("Liquid density").FillAsync("0.6");
        Image revised = await Saved();
        AtMost(30, Psnr(plain, revised));
        await Page.Keyboard.PressAsync("Control+z");
        await Button("Undo").ClickAsync();
        await CanvasBecomes(plain, 40);
        await Expect(Page.GetByLabel("Label exposure")).ToHaveValueAsync("0");
        // Held, and not yet let go: the viewer follows by itself.
        await Page.EvaluateAsync(
            "Object.entries({ exposure: 1, density: 0.6 }).forEach(([key, value]) => Object.assign(document.getElementById(`look-${key}`), { value }).dispatchEvent(new Event('input')))"
        );
        await CanvasBecomes(revised, 35);
        await Button("Redo").ClickAsync();
        await Page.Keyboard.PressAsync("Control+Shift+z");
        Assert.Equal(revised.Samples, (await Saved()).Samples);
        await Button("The object as shot").ClickAsync();

        await Button("Retouch").ClickAsync();
        await Stroke(new(0.275f, 0.22f), new(0.275f, 0.38f));
        await Expect(Page.Locator(".brushed rect.retouch")).ToBeVisibleAsync();
        Image retouched = await Saved();
        Near(plain.Colour(60, 65), retouched.Colour(82, 65), 0.03f);
        await CanvasBecomes(retouched, 40);
        await Page.Keyboard.PressAsync("Escape");
        await Button("Brushing as shot").ClickAsync();
        await Expect(Page.Locator("#marks")).ToBeHiddenAsync();
        Assert.False(File.Exists(Path.Combine(shot, "retouch.png")));

        await Page.GetByLabel("Shop format").SelectOptionAsync("square");
        await CanvasBecomes(await Saved(), 35);
        int framed = (await Canvas()).Width;
        await Button("Brush").ClickAsync();
        await Page.GetByLabel("Brush size").FillAsync("120");
        await Stroke(new(0.82f, 0.5f), new(0.82f, 0.8f));
        Image without = await Saved();
        AtMost(framed - 20, without.Width);
        Assert.Equal(framed, (await Canvas()).Width);
        await Button("Brush").ClickAsync();
        await CanvasBecomes(without, 35);
        await Button("Undo").ClickAsync();
        Assert.Equal(framed, (await Saved()).Width);

        await CanvasBecomes(await Saved(), 35);
        await Button("Pick one object").ClickAsync();
        await Stroke(new(0.82f, 0.6f), new(0.82f, 0.6f));
        await Expect(Button("All objects")).ToBeEnabledAsync();
        AtMost(100, (await Saved()).Width);
    }

    [Fact]
    public async Task A_white_is_shown_and_can_be_undone_and_its_shot_brushed_and_saved()
    {
        string shot = Copy(Stored("shot", version: 2), "shots/ball");
        await Open("review");
        await Expect(Page.Locator("canvas")).ToHaveAttributeAsync("width", "240");
        async Task Pick(Vector2 place)
        {
            await Button("Set the object’s white").ClickAsync();
            await Stroke(place, place);
        }

        ILocator ring = Page.Locator(".white-point circle");
        await Pick(new(0.05f));
        await Expect(Page.Locator("#status.error")).ToContainTextAsync("12,6 has too little light of its own");
        await Pick(new(0.375f, 0.26f));
        await Expect(ring).ToBeVisibleAsync();
        await Button("White as shot").ClickAsync();
        await Expect(ring).ToHaveCountAsync(0);
        Assert.DoesNotContain("white", File.ReadAllText(Path.Combine(shot, "solve.json")));
        await Page.Keyboard.PressAsync("Control+z");
        await Expect(ring).ToBeVisibleAsync();

        await Button("Brush").ClickAsync();
        await Stroke(new(0.5f), new(0.55f));
        Assert.Equal(["ball.png"], PicturesIn(await Download("Save all")).Keys);
    }

    [Fact]
    public async Task Keys_fields_and_warnings_do_what_they_seem_to()
    {
        Shelve("other view", RevisionTests.Bottles().Noting(Matte.ViewNote, Matte.CameraView));
        Shelve("wine", RevisionTests.Bottles().Noting(Matte.ViewNote, "backdrop"));
        await Open("review/wine");
        await Button("None").ClickAsync();
        await Expect(Page.Locator("canvas")).ToHaveAttributeAsync("width", "300");
        Assert.Equal(0, (await Saved()).Alpha(0));
        AtLeast(0.7, (await Canvas()).Colour(1, 1).Smallest());

        await Page.GetByLabel("Shop format").FocusAsync();
        await Page.RunAndWaitForDownloadAsync(() => Page.Keyboard.PressAsync("s"));
        await Expect(Page.GetByLabel("Shop format")).ToHaveValueAsync("");

        await Page.GetByText("Crop, size, rims").ClickAsync();
        await Page.GetByLabel("Pixels").FillAsync("2000px");
        await Page.Keyboard.PressAsync("Enter");
        await Expect(Page.Locator("#status.error")).ToContainTextAsync("2000px");
        await Expect(Page.GetByLabel("Pixels")).ToHaveValueAsync("");
        await Page.RunAndWaitForResponseAsync(() => Page.Keyboard.PressAsync("ArrowLeft"), "**/api/look");

        Landscape.Paint(320, 200).Save(At("beach.png"));
        foreach (int _ in new[] { 1, 2 })
        {
            await Page.GetByLabel("Background picture").SetInputFilesAsync(At("beach.png"));
            await Expect(Page.Locator("canvas")).ToHaveAttributeAsync("width", "320");
            await Button("White").ClickAsync();
            await Expect(Page.Locator("canvas")).ToHaveAttributeAsync("width", "300");
        }

        await Page.GetByLabel("One baseline").CheckAsync();
        await Expect(Page.Locator("#look-warnings")).ToContainTextAsync("were solved in different views");
        await Button("Black").ClickAsync();
        await Page.Locator("#look-light").SelectOptionAsync("bright-field");
        await Expect(Page.Locator("#look-warnings")).ToContainTextAsync("Dark edges hardly show");
        await CanvasBecomes(await Saved(), 30);
    }
}
