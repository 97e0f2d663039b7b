using System.IO.Compression;
using CaptureRig.Delivery;
using CaptureRig.Files;
using CaptureRig.Jobs;
using CaptureRig.Shots;

namespace CaptureRig.Web;

/// <summary>Saves every solved shot's picture in the one look. Those that are fresh are kept, so it can be resumed.</summary>
internal sealed class SaveAll(ShotShelf shelf, LookStore looks, LineUps lineUps, Backlog backlog)
{
    /// <summary>What it is called in the backlog. No shot's name has a colon.</summary>
    public const string Subject = "Pictures: all shots";

    /// <summary>The inputs from which the last run could make no picture.</summary>
    private HashSet<string> failed = [];

    public void Start()
    {
        // A pattern that cannot name them is refused at once.
        Planned(looks.Current);
        backlog.Add(new(Subject, Run) { IsOfShot = false });
    }

    /// <summary>Packs the pictures, once they are saved.</summary>
    /// <returns>The ZIP file, in the folder.</returns>
    public string Pack(string folder)
    {
        backlog.WaitFor(Subject);
        Look look = looks.Current;
        var ledger = new PictureLedger(shelf.Root);
        List<Picture> pictures = Planned(look)
            .FindAll(each => shelf.IsSolved(each.Shot) && !failed.Contains(InputsOf(each, look)));
        if (pictures.Count == 0)
            throw new Refusal(409, "No picture was saved, so there is no ZIP.");
        if (pictures.Find(each => !ledger.IsFresh(each.Path, InputsOf(each, look))) is { } stale)
            throw new Refusal(409, $"\"{stale.Shot}\" has no picture in this look yet. Press Save all.");
        string zip = Path.Combine(folder, "pictures.zip");
        using ZipArchive archive = ZipFile.Open(zip, ZipArchiveMode.Create);
        foreach (Picture picture in pictures)
            archive.CreateEntryFromFile(picture.Path, Path.GetFileName(picture.Path), CompressionLevel.NoCompression);
        return zip;
    }

    /// <summary>If the look changes meanwhile, it starts again in the new one.</summary>
    private (IReadOnlyList<Warning>, string) Run(IProgress<Progression> progress, CancellationToken cancel)
    {
        Look look;
        List<Saved> ends;
        do
        {
            look = looks.Current;
            ends = SaveEach(Planned(look).FindAll(picture => shelf.IsSolved(picture.Shot)), look, progress, cancel);
        } while (looks.Current != look);
        failed = [.. ends.Where(end => end.HasFailed).Select(end => InputsOf(end.Picture, look))];
        return Report(ends, LeftOver([.. ends.Where(end => !end.HasFailed).Select(end => end.Picture)]));
    }

    private List<Saved> SaveEach(
        List<Picture> pictures,
        Look look,
        IProgress<Progression> progress,
        CancellationToken cancel
    )
    {
        var ledger = new PictureLedger(shelf.Root);
        List<Saved> ends = [];
        foreach (Picture picture in pictures.TakeWhile(_ => looks.Current == look))
        {
            progress.Report(new("Saving", ends.Count, pictures.Count));
            cancel.ThrowIfCancellationRequested();
            ends.Add(Save(picture, look, ledger, cancel));
        }
        return ends;
    }

    private Saved Save(Picture picture, Look look, PictureLedger ledger, CancellationToken cancel)
    {
        string folder = shelf.Folder(picture.Shot);
        string Named(string text) => text.Replace(folder, $"\"{picture.Shot}\"", StringComparison.Ordinal);
        try
        {
            ShotMatte.Refresh(folder, progress: null, cancel);
            string inputs = InputsOf(picture, look);
            IReadOnlyList<Warning> warnings = [.. ShotMatte.Faults(folder)];
            if (!ledger.IsFresh(picture.Path, inputs))
            {
                var request = new CompositeRequest
                {
                    Layers = [folder],
                    Look = look,
                    Frame = lineUps.For(picture.Shot, look),
                    Output = picture.Path,
                };
                warnings = DeliverJob.Composite(request, progress: null, cancel).Warnings;
                ledger.Record(picture.Path, inputs);
            }
            return new(
                picture,
                HasFailed: false,
                [.. warnings.Select(warning => warning with { Text = Named(warning.Text) })]
            );
        }
        catch (CaptureRigException error)
        {
            return new(picture, HasFailed: true, [new(WarningKind.Result, Named(error.Message))]);
        }
    }

    private (IReadOnlyList<Warning>, string) Report(List<Saved> ends, List<string> leftOver)
    {
        string[] failures = [.. ends.Where(end => end.HasFailed).Select(end => $"\"{end.Picture.Shot}\"")];
        List<Warning> warnings = [.. ends.OrderBy(end => !end.HasFailed).SelectMany(end => end.Warnings).Distinct()];
        string count = Plural.Of(ends.Count, "picture");
        string done =
            failures.Length == 0
                ? $"Saved {count} in {shelf.PicturesFolder}."
                : $"Saved {ends.Count - failures.Length} of {count} in {shelf.PicturesFolder}. Failed: {Spelling.Shorten(string.Join(", ", failures))}.";
        if (leftOver.Count == 0)
            return (warnings, done);
        warnings.Add(new(WarningKind.Result, $"Left from earlier, and not in the ZIP: {string.Join(", ", leftOver)}."));
        return (warnings, $"{done} That folder also holds {Plural.Of(leftOver.Count, "earlier picture")}.");
    }

    /// <summary>The files in the pictures' folder that are none of these.</summary>
    private List<string> LeftOver(List<Picture> pictures) =>
        Directory.Exists(shelf.PicturesFolder)
            ?
            [
                .. Directory
                    .GetFiles(shelf.PicturesFolder)
                    .Except(pictures.Select(picture => picture.Path))
                    .Select(file => Path.GetFileName(file))
                    .Where(file => file[0] != '.')
                    .Order(),
            ]
            : [];

    /// <summary>A shot that is left out keeps its number, as in <c>composite</c>.</summary>
    private List<Picture> Planned(Look look)
    {
        Titled[] titles =
        [
            .. from shot in shelf.Names().Index()
            where (shelf.IsSolved(shot.Item) || backlog.Has(shot.Item)) && !Tidying.IsLeftOut(shelf.Folder(shot.Item))
            select new Titled(shot.Item, shot.Index + 1, look.Dressing.Object),
        ];
        string[] files = new NamePattern(look.Name).Apply(titles);
        return
        [
            .. titles.Zip(files, (title, file) => new Picture(title.Shot, Shot.Inside(shelf.PicturesFolder, file))),
        ];
    }

    /// <summary>All that a picture follows from. The background's name holds its checksum.</summary>
    private string InputsOf(Picture picture, Look look) =>
        $"{typeof(Look).Module.ModuleVersionId} {Stamps.OfPicture(shelf.Folder(picture.Shot))} {lineUps.For(picture.Shot, look)} {(look with { Name = "" }).ToJson()}";

    private sealed record Picture(string Shot, string Path);

    private sealed record Saved(Picture Picture, bool HasFailed, IReadOnlyList<Warning> Warnings);
}
