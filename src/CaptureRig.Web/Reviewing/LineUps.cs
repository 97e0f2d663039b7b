using System.Collections.Concurrent;
using CaptureRig.Delivery;

namespace CaptureRig.Web;

/// <summary>The frame that a shot shares with all that were shot and solved like it.</summary>
internal sealed class LineUps(ShotShelf shelf)
{
    private readonly ConcurrentDictionary<string, (string Stamp, LineUp Frame)> known = [];

    /// <summary>Null unless the look lines its shots up.</summary>
    public LineUp? For(string name, Look look)
    {
        if (!look.LineUp)
            return null;
        SetUp? own = SetUpOf(shelf.Folder(name));
        var alike = SetUps()
            .Where(other => own is not null && other.DifferenceFrom(own) is null)
            .OrderBy(other => other.Path != own!.Path);
        return LineUp.Of([.. alike.Select(other => other.Path)], folder => Measure(folder, look));
    }

    /// <summary>Names a shot that cannot share that frame; or else null.</summary>
    public string? Doubt(string name, Look look)
    {
        if (!look.LineUp || SetUpOf(shelf.Folder(name)) is not { } own)
            return null;
        return SetUps().FirstOrDefault(other => other.DifferenceFrom(own) is not null) is { } odd
            ? $"\"{name}\" and \"{Path.GetFileName(odd.Path)}\" {odd.DifferenceFrom(own)}, so they do not share a scale. Each is lined up with those like it."
            : null;
    }

    /// <summary>Null if it is not solved, or cannot be read. Its own picture names the fault.</summary>
    private static SetUp? SetUpOf(string folder)
    {
        try
        {
            return SetUp.Of(folder);
        }
        catch (CaptureRigException)
        {
            return null;
        }
    }

    private IEnumerable<SetUp> SetUps() => shelf.Folders().Order().Select(SetUpOf).OfType<SetUp>();

    private LineUp Measure(string folder, Look look)
    {
        string stamp =
            $"{Stamps.OfPicture(folder)} {(look.ForFraming with { Centre = default, Size = 1, Over = "" }).ToJson()}";
        if (!known.TryGetValue(folder, out var last) || last.Stamp != stamp)
            known[folder] = last = (stamp, LineUp.Around(folder, look));
        return last.Frame;
    }
}
