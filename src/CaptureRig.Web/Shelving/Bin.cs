using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Shots;

namespace CaptureRig.Web;

/// <summary>
/// Shots and uploads that were thrown away. Each lies whole, under its own name, in a folder that is named for the moment.
/// Nothing here is ever deleted.
/// </summary>
internal sealed class Bin(ShotShelf shelf)
{
    private readonly Lock gate = new();

    /// <summary>An empty folder in the bin, for what is to be moved there under a name.</summary>
    public string PlaceFor(string name)
    {
        string moment = FormattableString.Invariant($"{DateTime.Now:yyyyMMdd-HHmmss}");
        lock (gate)
        {
            string slot = Enumerable
                .Range(1, int.MaxValue)
                .Select(n => Path.Combine(shelf.BinFolder, $"{moment}-{n}"))
                .First(path => !Path.Exists(path));
            Directory.CreateDirectory(slot);
            return Path.Combine(slot, name);
        }
    }

    public void Take(string folder) => Renaming.MoveFolder(folder, PlaceFor(Path.GetFileName(folder)));

    /// <summary>Puts it back, with a number after its name if that has been used since.</summary>
    /// <returns>The name that it now has.</returns>
    public string Restore(string id)
    {
        DirectoryInfo kept = Contents().FirstOrDefault(each => each.Parent!.Name == id)
            ?? throw new Refusal(404, "That is not in the bin.");
        string home = Shot.Exists(kept.FullName) ? shelf.Root : Uploads.FolderIn(shelf);
        string name = NamesLike(kept.Name)
            .First(each => !shelf.IsTaken(each) && !Path.Exists(Path.Combine(home, each)));
        DirectoryInfo slot = kept.Parent!;
        Renaming.MoveFolder(kept.FullName, Shot.Inside(home, name));
        if (!slot.EnumerateFileSystemInfos().Any())
            slot.Delete();
        return name;
    }

    /// <summary>The newest first.</summary>
    public JsonArray Describe() =>
        [
            .. Contents()
                .Select(kept => new JsonObject
                {
                    ["id"] = kept.Parent!.Name,
                    ["name"] = kept.Name,
                    ["isShot"] = Shot.Exists(kept.FullName),
                }),
        ];

    private static IEnumerable<string> NamesLike(string name)
    {
        const int ForNumber = 8;
        string stem = name[..Math.Min(name.Length, ShotShelf.LongestName - ForNumber)];
        return Enumerable.Range(2, int.MaxValue - 2).Select(n => $"{stem} ({n})").Prepend(name);
    }

    private IEnumerable<DirectoryInfo> Contents() =>
        new DirectoryInfo(shelf.BinFolder) is { Exists: true } bin
            ? from slot in bin.GetDirectories()
            where slot.LinkTarget is null
            orderby slot.Name descending
            from kept in slot.GetDirectories().Take(1)
            where kept.LinkTarget is null
            select kept
            : [];
}
