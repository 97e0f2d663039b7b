using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Shots;

namespace CaptureRig.Web;

/// <summary>Renames shots, leaves them out of Save all, and moves them to the bin.</summary>
/// <param name="shelf">The shots.</param>
/// <param name="bin">Where they can go.</param>
/// <param name="isBusy">Whether a shot's folder is in use.</param>
internal sealed class Tidying(ShotShelf shelf, Bin bin, Func<string, bool> isBusy)
{
    /// <summary>In a shot that has been left out.</summary>
    public const string FileName = "review.json";

    private const int Version = 1;

    public static bool IsLeftOut(string folder) =>
        Shot.Inside(folder, FileName) is var file
        && File.Exists(file)
        && JsonField.Load(file).Versioned(Version)["leftOut"].Bool(false);

    public void LeaveOut(string name, bool isLeftOut)
    {
        var json = new JsonObject { ["version"] = Version, ["leftOut"] = isLeftOut };
        AtomicFile.WriteText(Shot.Inside(shelf.Folder(name), FileName), JsonField.Format(json));
    }

    public void Rename(string name, string newName)
    {
        if (newName != name)
            Renaming.MoveFolder(Movable(name), shelf.NewFolder(newName));
    }

    public void Discard(string name) => bin.Take(Movable(name));

    private string Movable(string name)
    {
        if (isBusy(name))
            throw new Refusal(409, $"\"{name}\" is in use. Wait for the work on it to finish, or cancel that.");
        if (shelf.Spins().Any(spin => spin.Folders.Any(folder => Path.GetFileName(folder) == name)))
            throw new Refusal(
                409,
                $"\"{name}\" is part of a spin, which finds it by that name. It can be left out of Save all."
            );
        return shelf.Folder(name);
    }
}
