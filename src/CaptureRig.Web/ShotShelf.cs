using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Mattes;
using CaptureRig.Shots;
using CaptureRig.Solving;

namespace CaptureRig.Web;

/// <summary>
/// The folder of shots. Every path that a request can reach is made here, from a name that is really in it.
/// </summary>
internal sealed class ShotShelf(string root)
{
    private const string GarbageName = "garbage.png";
    private const int LongestName = 80;

    /// <summary>The page asks for the list every second, so a summary is kept until its files change.</summary>
    private readonly ConcurrentDictionary<string, (string Stamp, string Json)> summaries = [];

    public string Folder(string name) =>
        Shots().FirstOrDefault(shot => shot.Name == name)?.FullName
        ?? throw new Refusal(404, "There is no shot of that name.");

    public string NewFolder(string name)
    {
        if (
            name.Length is 0 or > LongestName
            || name != name.Trim()
            || name[0] == '.'
            || name[^1] == '.'
            || name.Any(c => c is '/' or '\\' or ':' || char.IsControl(c) || Path.GetInvalidFileNameChars().Contains(c))
        )
            throw new Refusal(
                422,
                "A shot's name is also its folder's: "
                    + $"up to {LongestName} characters, without slashes or colons, and with no dot or space at "
                    + "either end."
            );
        string folder = Shot.Inside(root, name);
        return Path.Exists(folder)
            ? throw new Refusal(409, $"\"{name}\" exists, and will not be replaced. Choose another name.")
            : folder;
    }

    public JsonArray List() =>
        [.. Shots().Select(Summary).OrderByDescending(shot => (string?)shot["created"], StringComparer.Ordinal)];

    public JsonObject Frames(string name)
    {
        Shot shot = Shot.Open(Folder(name));
        return new()
        {
            ["frames"] = new JsonArray([
                .. shot.Sequence.Patterns.Select(
                    (pattern, i) =>
                        new JsonObject
                        {
                            ["label"] = pattern.Label,
                            ["taken"] = shot.Exposures(i).Count > 0,
                            ["retakes"] = shot.Exposures(i).FirstOrDefault()?.Retakes ?? 0,
                        }
                ),
            ]),
        };
    }

    public byte[] Thumbnail(string name, int frame)
    {
        Shot shot = Shot.Open(Folder(name));
        // The JPEG of a pair is much the quicker to open.
        ShotPhoto taken = shot.Photos.Where(p => p.Frame == frame).MaxBy(p => p.Spare)
            ?? throw new Refusal(404, "That frame has not been taken.");
        using var photo = Photograph.Decode(shot.Read(taken), taken.File);
        using var small = photo.Preview(720);
        return small.ImEncode(".jpg", [(int)OpenCvSharp.ImwriteFlags.JpegQuality, 80]);
    }

    /// <summary>
    /// The stored matte keeps everything, so that the brush can be undone; what leaves the console is cleaned.
    /// </summary>
    public Matte Matte(string name, bool cleaned = true)
    {
        Matte matte = Mattes.Matte.Load(Existing(name, SolveJob.UsualName));
        return cleaned && Shot.Inside(Folder(name), GarbageName) is var mask && File.Exists(mask)
            ? GarbageMatte.Load(mask, matte.Width, matte.Height).Clean(matte)
            : matte;
    }

    public byte[] Garbage(string name) => InputFile.ReadBytes(Existing(name, GarbageName));

    public void SaveGarbage(string name, byte[] png)
    {
        string matte = Existing(name, SolveJob.UsualName);
        using var stream = InputFile.Open(matte);
        var size = ExrReader.ReadHeader(stream, name).Display;
        var header = ImageHeader.Read(png, "The mask").Check("The mask");
        if (header.Format != ImageFormat.Png || (header.Width, header.Height) != (size.Width, size.Height))
            throw new Refusal(422, $"The mask must be a PNG of the matte's size, {size.Width}x{size.Height}.");
        ImageFile.Decode(png, "The mask", null);
        AtomicFile.Write(Shot.Inside(Folder(name), GarbageName), png);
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
        string stamp = string.Join(
            ' ',
            new[] { Shot.ManifestName, SolveJob.UsualName, GarbageName }
                .Select(file => new FileInfo(Path.Combine(folder.FullName, file)))
                .Select(file => file.Exists ? $"{file.LastWriteTimeUtc.Ticks}:{file.Length}" : "")
        );
        if (summaries.TryGetValue(folder.Name, out var known) && known.Stamp == stamp)
            return JsonNode.Parse(known.Json)!;
        JsonObject summary = new()
        {
            ["name"] = folder.Name,
            ["sequence"] = "",
            ["frames"] = 0,
            ["taken"] = 0,
            ["solved"] = null,
            ["selfCheck"] = null,
            ["warnings"] = new JsonArray(),
        };
        try
        {
            Shot shot = Shot.Open(folder.FullName);
            summary["sequence"] = shot.Sequence.Name;
            summary["frames"] = shot.Sequence.Count;
            summary["taken"] = shot.Sequence.Count - shot.Missing.Count;
            summary["created"] = shot.Created.ToString("u", System.Globalization.CultureInfo.InvariantCulture);
            summary["garbage"] = File.Exists(Shot.Inside(shot.Folder, GarbageName));
            if (
                Shot.Inside(shot.Folder, SolveJob.UsualName) is var matte
                && File.Exists(matte)
                && MatteFile.Peek(matte) is { } notes
                && SolveOutcome.FromNotes("", notes) is var outcome
            )
            {
                summary["solved"] = notes.GetValueOrDefault("inputs", "yes");
                summary["selfCheck"] = outcome.SelfCheck;
                summary["warnings"] = new JsonArray([.. outcome.Warnings.Select(w => (JsonNode)w)]);
            }
        }
        catch (CaptureRigException error)
        {
            summary["warnings"] = new JsonArray(error.Message);
        }
        summaries[folder.Name] = (stamp, summary.ToJsonString());
        return summary;
    }
}
