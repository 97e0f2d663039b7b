using System.IO.Compression;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Rigs;
using CaptureRig.Web;
using Microsoft.Playwright;

namespace CaptureRig.Tests.Support;

/// <summary>A test with a console open in the browser.</summary>
public abstract class ConsoleBench : BrowserBench
{
    protected ConsoleServer Server { get; private set; }

    protected ILocator Status => Page.Locator("#status");

    protected ILocator NameField => Page.GetByLabel("Name", new() { Exact = true });

    public override void Dispose()
    {
        Server?.Dispose();
        base.Dispose();
        GC.SuppressFinalize(this);
    }

    protected async Task Open(string view, string rig = null)
    {
        Server = new(new(Rig.Load(rig ?? Stored("rig.json")), At("shots"), At("calibration"), 0));
        await Page.GotoAsync($"{Server.Addresses[0]}#{view}");
    }

    /// <summary>A stored shot under a name, with a matte in place of its own.</summary>
    protected string Shelve(string name, Matte matte)
    {
        string folder = Copy(Stored("shot"), $"shots/{name}");
        matte.Save(Path.Combine(folder, "matte.exr"));
        return folder;
    }

    protected Task Upload(params string[] files) => Page.GetByLabel("Photographs or a video").SetInputFilesAsync(files);

    protected async Task Stroke(Vector2 from, Vector2 to)
    {
        await MoveTo(from.X, from.Y);
        await Page.Mouse.DownAsync();
        await MoveTo(to.X, to.Y);
        await Page.Mouse.UpAsync();
    }

    protected static Dictionary<string, Image> PicturesIn(string zip)
    {
        string folder = Path.ChangeExtension(zip, null);
        ZipFile.ExtractToDirectory(zip, folder);
        return Directory.GetFiles(folder).Order().ToDictionary(Path.GetFileName, file => ImageFile.Load(file));
    }
}
