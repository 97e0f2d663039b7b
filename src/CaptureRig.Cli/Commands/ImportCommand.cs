using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Importing;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Cli.Commands;

internal sealed class ImportCommand(Terminal terminal)
{
    private readonly Argument<string> source = Options.Input(
        "PHOTOS|VIDEO",
        "A card or folder as it is, or a video of the sequence."
    );
    private readonly Option<string> rigFile = Options.RigFile();
    private readonly Option<string> name = Options.Sequence("it is recognised");
    private readonly Option<string> output = Options.Out("SHOT", "The shot's folder.");
    private readonly Option<bool> json = Options.Json();
    private readonly Option<bool> resume = Options.Flag("--resume", "Add the frames that an incomplete shot lacks.");

    public Command Create() =>
        new Command("import", "Make a shot from photographs or a video. The originals are only read.")
        {
            source,
            rigFile,
            name,
            output,
            resume,
            json,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        Rig rig = parsed.LoadRig(rigFile);
        string card = parsed.GetRequiredValue(source);
        string folder = parsed.GetRequiredValue(output);
        string? sequence = parsed.GetValue(name);
        NativeHeap.ReuseFreedBuffers();
        ImportReport report = terminal.Track(progress =>
            Importer.Import(card, rig, folder, sequence, parsed.GetValue(resume), progress, terminal.Cancel)
        );
        if (parsed.GetValue(json))
            terminal.Json(ToJson(report));
        else
            Tell(report);
        foreach (string warning in report.Warnings)
            terminal.Warn(warning);
        report.Shot.RequireComplete();
    }

    private static JsonObject ToJson(ImportReport report)
    {
        var used = report.Used.Select(photo => new JsonObject { ["frame"] = photo.Frame + 1, ["file"] = photo.File });
        return new()
        {
            ["shot"] = report.Shot.Folder,
            ["sequence"] = report.Shot.Sequence.Name,
            ["frames"] = report.Shot.Sequence.Count,
            ["used"] = new JsonArray([.. used]),
            ["skipped"] = Terminal.List(report.Skipped),
            ["missing"] = new JsonArray([.. report.Shot.Missing.Select(frame => (JsonNode)(frame + 1))]),
            ["warnings"] = Terminal.List(report.Warnings),
        };
    }

    private void Tell(ImportReport report)
    {
        Shot shot = report.Shot;
        foreach (string line in report.Skipped)
            terminal.Tell($"Skipped {line}");
        terminal.Say(
            $"{shot.Folder}: used {report.Used.Count} photographs for "
                + $"{shot.Sequence.Count - shot.Missing.Count} of the {shot.Sequence.Count} frames of "
                + $"\"{shot.Sequence.Name}\", and skipped {report.Skipped.Count} files."
        );
    }
}
