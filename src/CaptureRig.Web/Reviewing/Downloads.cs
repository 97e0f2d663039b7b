using System.IO.Compression;
using CaptureRig.Delivery;
using CaptureRig.Delivery.Viewing;
using CaptureRig.Files;
using CaptureRig.Jobs;
using CaptureRig.Mattes;
using CaptureRig.Shots;

namespace CaptureRig.Web;

/// <summary>What the console hands out of one shot, at full resolution. Each waits for the shot to be solved.</summary>
internal sealed class Downloads(ShotShelf shelf, LookStore looks, LineUps lineUps, Backlog backlog)
{
    /// <summary>Without what the brush has marked.</summary>
    public Matte Matte(string name) => ShotMatte.Load(Solved(name));

    /// <summary>Writes what <c>composite</c> would into a folder.</summary>
    /// <returns>The file.</returns>
    public string Picture(string name, string folder)
    {
        Look look = looks.Current;
        var title = new Titled(name, shelf.Names().IndexOf(name) + 1, look.Dressing.Object);
        string path = Path.Combine(folder, new NamePattern(look.Name).NameOf(title));
        DeliverJob.Composite(
            new()
            {
                Layers = [Solved(name)],
                Look = look,
                Frame = lineUps.For(name, look),
                Output = path,
            }
        );
        return path;
    }

    public void Exports(string name, string zip)
    {
        using var scratch = new ScratchFolder();
        Look look = looks.Current;
        DeliverJob.Export(
            new()
            {
                Matte = Solved(name),
                Look = look,
                Frame = lineUps.For(name, look),
                Output = scratch["exports"],
            }
        );
        ZipFile.CreateFromDirectory(scratch["exports"], zip, CompressionLevel.Fastest, includeBaseDirectory: false);
    }

    /// <summary>For a shot of a finished spin, the whole spin.</summary>
    public byte[] Viewer(string name)
    {
        bool HasShot(Spin spin) => spin.IsComplete && spin.Folders.Any(folder => Path.GetFileName(folder) == name);
        Look look = looks.Current;
        if (shelf.Spins().FirstOrDefault(HasShot) is { } whole)
            return SpinPage(whole, look);
        Matte matte = Matte(name);
        var scenery = Scenery.For(look.Over, new(0, 0, matte.Width, matte.Height), warn: null);
        return new ViewerPage(look, name).Of(matte, shelf.Folder(name), scenery, lineUps.For(name, look));
    }

    private byte[] SpinPage(Spin spin, Look look)
    {
        using var scratch = new ScratchFolder();
        string page = scratch[$"{Path.GetFileName(spin.Stem)}.html"];
        DeliverJob.Spin(
            new()
            {
                Views = [.. spin.Folders.Select(folder => Solved(Path.GetFileName(folder)))],
                Look = look,
                Output = page,
            }
        );
        return File.ReadAllBytes(page);
    }

    private string Solved(string name)
    {
        backlog.WaitFor(name);
        return shelf.SolvedFolder(name);
    }
}
