using System.Collections.Concurrent;
using System.IO.Compression;
using System.Text.Json.Nodes;
using CaptureRig.Delivery;
using CaptureRig.Delivery.Viewing;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Jobs;
using CaptureRig.Mattes;
using CaptureRig.Mattes.Revising;
using CaptureRig.Shots;
using CaptureRig.Solving.Storing;

namespace CaptureRig.Web;

/// <summary>What the console shows and hands out of its shots, under their one look.</summary>
internal sealed class Deliveries(ShotShelf shelf, LookStore looks, Backlog backlog)
{
    private const int ThumbnailSide = 128;

    /// <summary>What saving all is called in the backlog. No shot's name has a colon.</summary>
    private const string Batch = "Pictures: all shots";

    private readonly ConcurrentDictionary<string, (string Stamp, byte[] File)> thumbnails = [];
    private readonly ConcurrentDictionary<string, (string Stamp, LineUp Frame)> frames = [];

    /// <summary>At full resolution, without the brush's marks. It waits for the shot to be solved.</summary>
    public Matte Matte(string name)
    {
        backlog.WaitFor(name);
        return ShotMatte.Load(shelf.SolvedFolder(name));
    }

    /// <summary>
    /// The small matte. The brush's marks stay in it, so that they can be restored at once; but nothing that is marked
    /// may cast a shadow.
    /// </summary>
    /// <param name="name">The shot's.</param>
    /// <param name="isNear">Whether the page is on this computer.</param>
    /// <param name="isBare">Whether the page is to revise it by itself.</param>
    public byte[] ViewerMatte(string name, bool isNear, bool isBare)
    {
        Look look = looks.Current;
        Dressing dressing = look.Dressing;
        Matte matte = dressing.Floor.IsDrawn || dressing.Moves ? Brushed(name) : shelf.Preview(name);
        string folder = shelf.Folder(name);
        return ViewerData.Pack(isBare ? LiveLook.ToRevise(look, matte, folder) : LiveLook.Of(look, matte, folder), isNear);
    }

    /// <summary>The picture's shape, and how the small matte lies on it.</summary>
    public JsonObject Layout(string name)
    {
        Look look = looks.Current;
        var layer = Layer.Of(look.ForFraming.Dressing.Apply(MatteRows.Of(Brushed(name)), shelf.Folder(name)), FrameOf(look));
        var size = shelf.IsSolved(name) ? shelf.MatteSize(name) : (layer.Whole.Width, layer.Whole.Height);
        return ViewerLayout.Of(layer, size, look, looks.SmallScenery(look, size));
    }

    public (byte[] File, string Type) Background(string name)
    {
        Matte preview = shelf.Preview(name);
        var size = shelf.IsSolved(name) ? shelf.MatteSize(name) : (preview.Width, preview.Height);
        return looks.SmallScenery(looks.Current, size).ForBrowser();
    }

    /// <summary>The number of the object that is nearest to a place, given from 0 to 1 across the matte.</summary>
    public int ObjectAt(string name, Vector2 place)
    {
        Matte matte = Brushed(name);
        return Separation.Of(MatteRows.Of(matte)).NearestTo((int)(place.X * matte.Width), (int)(place.Y * matte.Height));
    }

    public byte[] Thumbnail(string name)
    {
        string stamp = shelf.StampOf(name);
        if (thumbnails.TryGetValue(name, out var known) && known.Stamp == stamp)
            return known.File;
        var look = new Look { Preset = "square", Pixels = $"{ThumbnailSide}" };
        var matte = MatteRows.Of(Brushed(name, keep: false));
        byte[] file = ImageFile.Encode(Layer.Compose([Layer.Of(matte)], look, new(new Vector3(0.7f))), ".jpg", 8);
        thumbnails[name] = (stamp, file);
        return file;
    }

    /// <summary>Writes what <c>composite</c> would into a folder.</summary>
    /// <returns>The file.</returns>
    public string Picture(string name, string folder)
    {
        Look look = looks.Current;
        string path = Path.Combine(folder, new NamePattern(look.Name).NameOf(new(name, shelf.Names().IndexOf(name) + 1, look.Dressing.Object)));
        backlog.WaitFor(name);
        Render(name, look, path);
        return path;
    }

    /// <summary>Starts on every solved shot's picture. Those that are up to date are kept, so it can be resumed.</summary>
    public void SaveAll()
    {
        Look look = looks.Current;
        List<(string Shot, string Path)> pictures = Pictures(look);
        backlog.Add(new(Batch, (progress, cancel) =>
            {
                foreach (var (done, (shot, path)) in pictures.Index())
                {
                    progress.Report(new("Saving", done, pictures.Count));
                    cancel.ThrowIfCancellationRequested();
                    if (!IsUpToDate(shot, path))
                        Render(shot, look, OutputGuard.Check(path), progress, cancel);
                }
                return ([], $"Saved {pictures.Count} pictures in {shelf.PicturesFolder}.");
            }));
    }

    /// <summary>Packs the pictures that <see cref="SaveAll"/> made.</summary>
    /// <returns>The ZIP file, in the folder.</returns>
    public string AllPictures(string folder)
    {
        string zip = Path.Combine(folder, "pictures.zip");
        backlog.WaitFor(Batch);
        using ZipArchive archive = ZipFile.Open(zip, ZipArchiveMode.Create);
        foreach (var (shot, path) in Pictures(looks.Current))
        {
            if (!IsUpToDate(shot, path))
                throw new Refusal(409, $"\"{shot}\" has no picture in this look yet. Press Save all.");
            archive.CreateEntryFromFile(path, Path.GetFileName(path), CompressionLevel.NoCompression);
        }
        return zip;
    }

    public void Exports(string name, string zip)
    {
        using var scratch = new ScratchFolder();
        backlog.WaitFor(name);
        DeliverJob.Export(
            new()
            {
                Matte = shelf.SolvedFolder(name),
                Look = looks.Current,
                Frame = FrameOf(looks.Current),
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
        if (shelf.Spins().FirstOrDefault(HasShot) is not { } spin)
        {
            Matte matte = Matte(name);
            var scenery = Scenery.For(look.Over, new(0, 0, matte.Width, matte.Height), warn: null);
            return new ViewerPage(look, name).Of(matte, shelf.Folder(name), scenery, FrameOf(look));
        }
        string[] names = [.. spin.Folders.Select(folder => Path.GetFileName(folder))];
        Array.ForEach(names, backlog.WaitFor);
        using var scratch = new ScratchFolder();
        string page = scratch[$"{Path.GetFileName(spin.Stem)}.html"];
        DeliverJob.Spin(
            new()
            {
                Views = [.. names.Select(shelf.SolvedFolder)],
                Look = look,
                Output = page,
            }
        );
        return File.ReadAllBytes(page);
    }

    private Matte Brushed(string name, bool keep = true) =>
        new Brush(shelf.Folder(name)).Clean(shelf.Preview(name, keep));

    /// <summary>Null unless the look lines its shots up.</summary>
    private LineUp? FrameOf(Look look)
    {
        LineUp Measure(string folder)
        {
            string stamp = $"{shelf.StampOf(Path.GetFileName(folder))} {(look.ForFraming with { Centre = default, Size = 1, Over = "" }).ToJson()}";
            if (!frames.TryGetValue(folder, out var known) || known.Stamp != stamp)
                frames[folder] = known = (stamp, LineUp.Around(folder, look));
            return known.Frame;
        }

        return look.LineUp ? LineUp.Of(ShotMatte.ShotsIn(shelf.Root), Measure) : null;
    }

    private void Render(
        string name,
        Look look,
        string path,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    ) =>
        DeliverJob.Composite(
            new()
            {
                Layers = [shelf.SolvedFolder(name)],
                Look = look,
                Frame = FrameOf(look),
                Output = path,
            },
            progress,
            cancel
        );

    private List<(string Shot, string Path)> Pictures(Look look)
    {
        List<string> names = shelf.Names();
        var files = new NamePattern(look.Name).Apply([.. names.Select((name, n) => new Titled(name, n + 1, look.Dressing.Object))]).Select(file => Shot.Inside(shelf.PicturesFolder, file));
        return [.. names.Zip(files).Where(picture => shelf.IsSolved(picture.First) || backlog.Has(picture.First))];
    }

    private bool IsUpToDate(string shot, string picture)
    {
        Look look = looks.Stored;
        IEnumerable<string> shots = look.LineUp ? shelf.Names() : [shot];
        IEnumerable<string> mattes = shots
            .Select(shelf.Folder)
            .SelectMany(folder => new[] { Path.Combine(folder, ShotSolve.UsualName), new Brush(folder).Path });
        // A shot that is taken away gives its number to the next, and its room in the frame to the others.
        string[] others = look.LineUp || look.Name.Contains("{n", StringComparison.Ordinal) ? [shelf.Root] : [];
        string[] sources = [looks.FilePath, .. mattes, .. others];
        return File.Exists(picture)
            && sources.All(source => File.GetLastWriteTimeUtc(source) <= File.GetLastWriteTimeUtc(picture));
    }
}
