using CaptureRig.Mattes;
using CaptureRig.Tests.Delivery;
using static Microsoft.Playwright.Assertions;

namespace CaptureRig.Tests.Web;

[Trait(Speed, Slow)]
public sealed class SaveAllBrowserTests : ConsoleBench
{
    private static Matte Block(float grey) => Matte.Build(300, 220, (y, row) =>
        {
            for (int x = 100; x < 200 && y is > 50 and < 170; x++)
                row.Add(x, new(grey), 1);
        });

    [Fact]
    public async Task Pictures_follow_what_is_in_the_shots_and_the_look_whatever_is_changed_and_when()
    {
        Shelve("jar", Block(0.2f));
        Shelve("retake", Block(0.6f));
        Shelve("wine", RevisionTests.Bottles());
        await Open("review");
        await Button("White").ClickAsync();
        await Page.GetByLabel("Shop format").SelectOptionAsync("ebay");

        // The look changes while it runs.
        await Page.RunAndWaitForResponseAsync(() => Button("Save all").ClickAsync(), "**/save-all");
        await Button("Black").ClickAsync();
        await Page.GetByLabel("Shop format").SelectOptionAsync("square");
        await Expect(Button("Save all")).Not.ToHaveAttributeAsync("aria-busy", "true");
        string zip = await Download("Save all");
        Assert.All(PicturesIn(zip).Values, picture =>
            Assert.Equal((true, Vector3.Zero), (picture.Width < 400, picture.Colour(0, 0)))
        );

        // A retake is given the old shot's name, and its files are older than that shot's picture.
        Directory.Move(At("shots/jar"), At("old jar"));
        Directory.Move(At("shots/retake"), At("shots/jar"));
        var pictures = PicturesIn(await Download("Save all"));
        Assert.Equal(["jar.png", "wine.png"], pictures.Keys);
        Assert.Equal(0.6, pictures["jar.png"].Colour(60, 60).X, 0.01);
        await Expect(Status).ToContainTextAsync("also holds 1 earlier picture.");
        await Expect(Status).ToContainTextAsync("retake.png");

        await Page.Locator("#look-light").SelectOptionAsync("dark-field");
        Assert.Equal(["wine.png"], PicturesIn(await Download("Save all")).Keys);
        await Expect(Status).ToContainTextAsync("Saved 1 of 2 pictures");
        await Expect(Status).ToContainTextAsync("\"jar\" has no map");
    }

    [Fact]
    public async Task A_shot_is_renamed_left_out_binned_and_put_back_with_all_its_photographs()
    {
        Shelve("a", Block(0.2f));
        Shelve("b", Block(0.6f));
        await Open("review/a");
        await Page.GetByText("Rename, leave out or remove").ClickAsync();
        async Task Rename(string name)
        {
            await Page.GetByLabel("New name").FillAsync(name);
            await Page.Keyboard.PressAsync("Enter");
        }

        await Rename("b");
        await Expect(Status).ToContainTextAsync("\"b\" exists");
        await Rename("vase é");
        await Expect(Page.Locator("#shots [aria-pressed=true]")).ToContainTextAsync("vase é");
        await Expect(Page.GetByLabel("New name")).ToHaveValueAsync("vase é");
        await Page.GetByLabel("Leave it out").CheckAsync();
        Assert.Equal(["b.png"], PicturesIn(await Download("Save all")).Keys);

        await Button("Move it to the bin").ClickAsync();
        await Expect(Page.Locator("#shots button")).ToHaveCountAsync(1);
        await Page.GetByText("Bin (1)").ClickAsync();
        await Page.Locator("#bin button").ClickAsync();
        await Expect(Page.Locator("#shots [aria-pressed=true]")).ToContainTextAsync("left out");
        Assert.Equal(
            Directory.GetFiles(Stored("shot/photos")).Length,
            Directory.GetFiles(At("shots/vase é/photos")).Length
        );
    }
}
