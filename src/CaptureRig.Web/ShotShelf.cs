using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json.Nodes;
using CaptureRig.Delivery;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Mattes;
using CaptureRig.Shots;
using CaptureRig.Solving;
using CaptureRig.Solving.Storing;

namespace CaptureRig.Web;

/// <summary>
/// The folder of shots. Every path that a request can reach is made here, from a name that is really in it.
/// </summary>
internal sealed class ShotShelf(string root)
{
    private const int LongestName = 80;
    private const string PicturesName = "_pictures",
        StrokesName = "strokes.png";

    /// <summary>The page asks for the list every second, so a summary is kept until its files change.</summary>
    private readonly ConcurrentDictionary<string, (string Stamp, string Json)> summaries = [];

    private readonly Lock gate = new();
    private (string Key, Matte Matte)? opened;

    public string Root => root;

    public string PicturesFolder => Shot.Inside(root, PicturesName);

    /// <summary>A name that a user typed, if it can be a file's as it is.</summary>
    public static string CheckedName(string name, string what = "A shot's name", int longest = LongestName)
    {
        bool IsForbidden(char c) =>
            c is '/' or '\\' or ':' || char.IsControl(c) || Path.GetInvalidFileNameChars().Contains(c);
        bool isPlain =
            name.Length > 0 && name.Length <= longest && name == name.Trim().Trim('.') && !name.Any(IsForbidden);
        return isPlain
            ? name
            : throw new Refusal(
                422,
                $"{what} is also its name on disk: up to {longest} characters, without slashes or colons, and with no dot "
                    + "or space at either end."
            );
    }

    public string Folder(string name) =>
        Shots().FirstOrDefault(shot => shot.Name == name)?.FullName
        ?? throw new Refusal(404, "There is no shot of that name.");

    public string SolvedFolder(string name) => Path.GetDirectoryName(Existing(name, ShotSolve.UsualName))!;

    public (int Width, int Height) MatteSize(string name) => MatteFile.SizeOf(Existing(name, ShotSolve.UsualName));

    public bool IsSolved(string name) => File.Exists(Shot.Inside(Folder(name), ShotSolve.UsualName));

    public string NewFolder(string name)
    {
        string folder = Shot.Inside(root, CheckedName(name));
        return Path.Exists(folder) || name is PicturesName or LookStore.FileName || Spin.Find(folder) is not null
            ? throw new Refusal(409, $"\"{name}\" exists, and will not be replaced. Choose another name.")
            : folder;
    }

    /// <summary>The oldest first.</summary>
    public List<string> Names() =>
        Directory.Exists(root) ? ShotMatte.ShotsIn(root).ConvertAll(shot => Path.GetFileName(shot)) : [];

    /// <summary>The newest first.</summary>
    /// <param name="isWaiting">Whether a shot is still to be solved in the background.</param>
    public JsonArray List(Func<string, bool> isWaiting)
    {
        JsonNode Listed(DirectoryInfo folder)
        {
            JsonNode summary = Summary(folder);
            summary["waiting"] = isWaiting(folder.Name);
            return summary;
        }

        return
        [
            .. Shots()
                .Select(Listed)
                .OrderByDescending(shot => $"{shot["created"]} {shot["name"]}", StringComparer.Ordinal),
        ];
    }

    public IEnumerable<Spin> Spins() =>
        Directory.Exists(root) ? Directory.EnumerateFiles(root, $"*{Spin.Suffix}").Select(Readable).OfType<Spin>() : [];

    public JsonArray UnfinishedSpins() =>
        [
            .. Spins()
                .Where(spin => !spin.IsComplete)
                .Select(spin => new JsonObject
                {
                    ["name"] = Path.GetFileName(spin.Stem),
                    ["position"] = spin.Position,
                    ["steps"] = spin.Steps,
                }),
        ];

    public JsonObject Frames(string name)
    {
        Shot shot = Shot.Open(Folder(name));
        JsonObject Describe(Patterns.Pattern pattern, int frame) =>
            new()
            {
                ["label"] = pattern.Label,
                ["taken"] = shot.Exposures(frame).Count > 0,
                ["retakes"] = shot.Exposures(frame).FirstOrDefault()?.Retakes ?? 0,
            };
        return new() { ["frames"] = new JsonArray([.. shot.Sequence.Patterns.Select(Describe)]) };
    }

    public byte[] Photograph(string name, int frame)
    {
        Shot shot = Shot.Open(Folder(name));
        // The JPEG of a pair is much the quicker to open.
        ShotPhoto taken = shot.Photos.Where(p => p.Frame == frame).MaxBy(p => p.Spare)
            ?? throw new Refusal(404, "That frame has not been taken.");
        using var photo = Imaging.Photograph.Decode(shot.Read(taken), taken.File);
        using var small = photo.Preview(720);
        return small.ImEncode(".jpg", [(int)OpenCvSharp.ImwriteFlags.JpegQuality, 80]);
    }

    /// <summary>A small copy of the shot's matte.</summary>
    /// <param name="name">The shot's.</param>
    /// <param name="keep">Whether it is the one in review, which is asked for several times.</param>
    public Matte Preview(string name, bool keep = true)
    {
        string file = Shown(Folder(name)) ?? throw new Refusal(404, $"\"{name}\" has not been solved yet.");
        string key = $"{file} {File.GetLastWriteTimeUtc(file).Ticks}";
        if (!keep)
            return Matte.Load(file).Reduced();
        lock (gate)
        {
            if (opened?.Key != key)
                opened = (key, Matte.Load(file).Reduced());
            return opened.Value.Matte;
        }
    }

    /// <summary>Starts to load the shot that Review opens with. A fault in it is named when the page asks for it.</summary>
    public void LoadNewest() =>
        Task.Run(() =>
        {
            if (Names().FindLast(name => Shown(Folder(name)) is not null) is { } newest)
                Preview(newest);
        });

    /// <summary>Changes whenever the shot, its matte or its brush's marks do.</summary>
    public string StampOf(string name) => Stamp(Folder(name));

    public byte[] Garbage(string name) => InputFile.ReadBytes(Existing(name, Brush.FileName));

    public void SaveGarbage(string name, byte[] png)
    {
        RequireMask(name, png);
        AtomicFile.Write(new Brush(Folder(name)).Path, png);
    }

    /// <summary>Those that the shot was last solved with.</summary>
    public byte[] Strokes(string name) =>
        ImageFile.Encode(
            ImageFile.Load(Remembered(Folder(name)).Strokes ?? throw new Refusal(404, $"\"{name}\" has no strokes.")),
            ".png",
            bits: 8
        );

    /// <returns>Their file.</returns>
    public string SaveStrokes(string name, byte[] png)
    {
        RequireMask(name, png);
        string path = Shot.Inside(Folder(name), StrokesName);
        AtomicFile.Write(path, png);
        return path;
    }

    private static (string? Strokes, bool IsTableKept) Remembered(string folder) => new SolveMemory(folder).OfTable();

    private void RequireMask(string name, byte[] png)
    {
        Matte matte = Preview(name);
        var header = ImageHeader.Read(png, "The mask").Check("The mask");
        if (
            header.Format != ImageFormat.Png
            || !GarbageMatte.HasShape((int)header.Width, (int)header.Height, matte.Width, matte.Height)
        )
            throw new Refusal(
                422,
                $"The mask must be a PNG of the matte's shape, such as {matte.Width}x{matte.Height}."
            );
        ImageFile.Decode(png, "The mask", null);
    }

    /// <summary>The preview, unless another program has written the matte since; null if there is neither.</summary>
    private static string? Shown(string folder) =>
        new[] { ShotSolve.PreviewName, ShotSolve.UsualName }
            .Select(file => Shot.Inside(folder, file))
            .Where(File.Exists)
            .MaxBy(File.GetLastWriteTimeUtc);

    /// <summary>A damaged record must not take the page down. Resuming that spin with the command names the fault.</summary>
    private static Spin? Readable(string file)
    {
        try
        {
            Spin? spin = Spin.Find(file);
            _ = spin?.IsComplete;
            return spin;
        }
        catch (CaptureRigException)
        {
            return null;
        }
    }

    private static string Stamp(string folder) =>
        string.Join(
            '-',
            new[]
            {
                Shot.ManifestName,
                ShotSolve.UsualName,
                ShotSolve.PreviewName,
                Brush.FileName,
                SolveMemory.FileName,
            }
                .Select(file => new FileInfo(Path.Combine(folder, file)))
                .Select(file => file.Exists ? $"{file.LastWriteTimeUtc.Ticks}.{file.Length}" : "")
        );

    private static void Describe(Shot shot, JsonObject summary)
    {
        summary["sequence"] = shot.Sequence.Name;
        summary["frames"] = shot.Sequence.Count;
        summary["taken"] = shot.Sequence.Count - shot.Missing.Count;
        summary["created"] = shot.Created.ToString("u", CultureInfo.InvariantCulture);
        summary["garbage"] = new Brush(shot.Folder).Exists;
        var (strokes, isTableKept) = Remembered(shot.Folder);
        summary["strokes"] = strokes is not null;
        summary["tableKept"] = isTableKept;
        if (Shown(shot.Folder) is not { } file || MatteFile.Peek(file) is not { } notes)
            return;
        var outcome = SolveOutcome.FromNotes(SolveStatus.UpToDate, notes);
        summary["shown"] = $"{File.GetLastWriteTimeUtc(file).Ticks}";
        summary["solved"] = File.Exists(Path.Combine(shot.Folder, ShotSolve.UsualName))
            ? notes.GetValueOrDefault("inputs", "yes")
            : null;
        summary["selfCheck"] = outcome.SelfCheck;
        summary["colourError"] = outcome.ColourError;
        summary["warnings"] = JsonField.Array(
            outcome.Warnings.Where(warning => warning.Kind != WarningKind.Corrected).Select(warning => warning.Text)
        );
        summary["corrected"] = Warning.Corrections(outcome.Warnings);
        summary["corrections"] = JsonField.Array(
            outcome.Warnings.Where(warning => warning.Kind == WarningKind.Corrected).Select(warning => warning.Text)
        );
    }

    private string Existing(string name, string file) =>
        Shot.Inside(Folder(name), file) is var path && File.Exists(path)
            ? path
            : throw new Refusal(404, $"\"{name}\" has no {file} yet.");

    private IEnumerable<DirectoryInfo> Shots() =>
        Directory.Exists(root)
            ? new DirectoryInfo(root)
                .EnumerateDirectories()
                .Where(folder => folder.LinkTarget is null && Shot.Exists(folder.FullName))
            : [];

    private JsonNode Summary(DirectoryInfo folder)
    {
        string stamp = Stamp(folder.FullName);
        if (summaries.TryGetValue(folder.Name, out var known) && known.Stamp == stamp)
            return JsonNode.Parse(known.Json)!;
        JsonObject summary = new()
        {
            ["name"] = folder.Name,
            ["stamp"] = stamp,
            ["sequence"] = "",
            ["frames"] = 0,
            ["taken"] = 0,
            ["shown"] = null,
            ["solved"] = null,
            ["selfCheck"] = null,
            ["colourError"] = null,
            ["warnings"] = new JsonArray(),
        };
        try
        {
            Describe(Shot.Open(folder.FullName), summary);
        }
        catch (CaptureRigException error)
        {
            summary["warnings"] = new JsonArray(error.Message);
        }
        summaries[folder.Name] = (stamp, summary.ToJsonString());
        return summary;
    }
}
