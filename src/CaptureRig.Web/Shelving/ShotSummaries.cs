using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json.Nodes;
using CaptureRig.Delivery;
using CaptureRig.Files;
using CaptureRig.Mattes;
using CaptureRig.Shots;
using CaptureRig.Solving;
using CaptureRig.Solving.Storing;

namespace CaptureRig.Web;

/// <summary>What the page lists of each shot.</summary>
internal sealed class ShotSummaries(ShotShelf shelf)
{
    /// <summary>The page asks for the list every second, so a summary is kept until its files change.</summary>
    private readonly ConcurrentDictionary<string, (string Stamp, string Json)> known = [];

    /// <summary>The newest first.</summary>
    /// <param name="isWaiting">Whether a shot is still to be solved in the background.</param>
    public JsonArray List(Func<string, bool> isWaiting)
    {
        JsonNode Listed(string folder)
        {
            JsonNode summary = Summary(folder);
            summary["waiting"] = isWaiting(Path.GetFileName(folder));
            return summary;
        }

        return
        [
            .. shelf
                .Folders()
                .Select(Listed)
                .OrderByDescending(shot => $"{shot["created"]} {shot["name"]}", StringComparer.Ordinal),
        ];
    }

    public JsonArray UnfinishedSpins() =>
        [
            .. shelf
                .Spins()
                .Where(spin => !spin.IsComplete)
                .Select(spin => new JsonObject
                {
                    ["name"] = Path.GetFileName(spin.Stem),
                    ["position"] = spin.Position,
                    ["steps"] = spin.Steps,
                }),
        ];

    private static void Describe(Shot shot, JsonObject summary)
    {
        summary["sequence"] = shot.Sequence.Name;
        summary["frames"] = shot.Sequence.Count;
        summary["taken"] = shot.Sequence.Count - shot.Missing.Count;
        summary["missing"] = FrameList.Format(shot.Missing);
        summary["uploaded"] = shot.IsImported;
        summary["created"] = shot.Created.ToString("u", CultureInfo.InvariantCulture);
        summary["leftOut"] = Tidying.IsLeftOut(shot.Folder);
        DescribeMarks(shot.Folder, summary);
        if (ShotShelf.Shown(shot.Folder) is { } file && MatteFile.Peek(file) is { } notes)
            DescribeMatte(file, notes, summary);
    }

    private static void DescribeMarks(string folder, JsonObject summary)
    {
        Corrections said = new SolveMemory(folder).OfOwnMatte();
        string matte = Path.Combine(folder, ShotSolve.UsualName);
        summary["garbage"] = new Brush(folder).Exists;
        summary["retouch"] = ShotMatte.RetouchOf(folder) is not null;
        summary["strokes"] = said.Strokes is not null;
        summary["tableKept"] = said.IsTableKept;
        summary["hasWhite"] = said.HasWhite;
        if (said.White is { } white && File.Exists(matte) && MatteFile.SizeOf(matte) is var (width, height))
            summary["white"] = new JsonObject { ["x"] = white.X / (width - 1), ["y"] = white.Y / (height - 1) };
    }

    private static void DescribeMatte(string file, Dictionary<string, string> notes, JsonObject summary)
    {
        var outcome = SolveOutcome.FromNotes(SolveStatus.UpToDate, notes);
        var texts = outcome.Warnings.ToLookup(
            warning => warning.Kind == WarningKind.Corrected,
            warning => warning.Text
        );
        bool isSolved = File.Exists(Path.Combine(Path.GetDirectoryName(file)!, ShotSolve.UsualName));
        summary["shown"] = Stamps.Of(file);
        summary["solved"] = isSolved ? notes.GetValueOrDefault("inputs", "yes") : null;
        summary["calibrated"] = notes.GetValueOrDefault("calibrated") == "yes";
        summary["selfCheck"] = outcome.SelfCheck;
        summary["colourError"] = outcome.ColourError;
        summary["warnings"] = JsonField.Array(texts[false]);
        summary["corrected"] = Warning.Corrections(outcome.Warnings);
        summary["corrections"] = JsonField.Array(texts[true]);
    }

    private JsonNode Summary(string folder)
    {
        string stamp = Stamps.OfShot(folder);
        if (known.TryGetValue(folder, out var last) && last.Stamp == stamp)
            return JsonNode.Parse(last.Json)!;
        JsonObject summary = new()
        {
            ["name"] = Path.GetFileName(folder),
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
            Describe(Shot.Open(folder), summary);
        }
        catch (CaptureRigException error)
        {
            summary["warnings"] = new JsonArray(error.Message);
        }
        known[folder] = (stamp, summary.ToJsonString());
        return summary;
    }
}
