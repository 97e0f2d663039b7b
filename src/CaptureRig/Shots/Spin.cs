using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Rigs;

namespace CaptureRig.Shots;

/// <summary>
/// Shots of one object on a turntable. They lie side by side, as NAME-01 and so on, and NAME.spin.json says how far
/// the table has turned.
/// </summary>
/// <param name="Stem">The path that their folders start with.</param>
/// <param name="Steps">How many make a whole turn.</param>
/// <param name="Sequence">What each is shot with.</param>
/// <param name="Position">The shot that the table stands at, counted from 0.</param>
internal sealed record Spin(string Stem, int Steps, string Sequence, int Position = 0)
{
    public const int Version = 1;
    public const string Suffix = ".spin.json";

    public IReadOnlyList<string> Folders =>
        [.. Enumerable.Range(1, Steps).Select(number => Steps < 100 ? $"{Stem}-{number:D2}" : $"{Stem}-{number:D3}")];

    public bool IsComplete => Position == Steps - 1 && Shot.Exists(Folders[^1]) && Shot.Open(Folders[^1]).IsComplete;

    /// <summary>From its stem or its file; null if there is none.</summary>
    public static Spin? Find(string path)
    {
        string stem = path.EndsWith(Suffix, StringComparison.OrdinalIgnoreCase)
            ? path[..^Suffix.Length]
            : Path.TrimEndingDirectorySeparator(path);
        if (!File.Exists(stem + Suffix))
            return null;
        JsonField json = JsonField.Load(stem + Suffix).Versioned(Version);
        int steps = json["steps"].Int(2, TurntableSettings.MostSteps);
        return new(stem, steps, json["sequence"].Text(), json["position"].Int(0, steps - 1));
    }

    public Spin Save()
    {
        var json = new JsonObject
        {
            ["version"] = Version,
            ["steps"] = Steps,
            ["sequence"] = Sequence,
            ["position"] = Position,
        };
        AtomicFile.WriteText(Stem + Suffix, JsonField.Format(json));
        return this;
    }
}
