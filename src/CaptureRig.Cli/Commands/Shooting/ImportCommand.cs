using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Jobs;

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
    private readonly Option<string> retake = Options.Text(
        "--retake",
        "FRAMES",
        "Replace these frames of the shot with new photographs, as in 3,7-9."
    );

    public Command Create() =>
        new Command("import", "Make a shot from photographs or a video. The originals are only read.")
        {
            source,
            rigFile,
            name,
            output,
            resume,
            retake,
            json,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        var request = new ImportRequest
        {
            Rig = parsed.LoadRig(rigFile),
            Source = parsed.GetRequiredValue(source),
            Output = parsed.GetRequiredValue(output),
            Sequence = parsed.GetValue(name),
            Retake = parsed.GetValue(retake),
            Resume = parsed.GetValue(resume),
        };
        NativeHeap.ReuseFreedBuffers();
        ImportResult result = terminal.Run(ImportJob.Run, request);
        if (parsed.GetValue(json))
        {
            terminal.Json(ToJson(result));
            return;
        }
        foreach (string line in result.Skipped)
            terminal.Tell($"Skipped {line}");
        terminal.Say(result.Summary);
    }

    private static JsonObject ToJson(ImportResult result) =>
        new()
        {
            ["shot"] = result.Shot.Folder,
            ["sequence"] = result.Sequence,
            ["frames"] = result.Frames,
            ["used"] = new JsonArray([
                .. result.Used.Select(photo => new JsonObject { ["frame"] = photo.Frame, ["file"] = photo.File }),
            ]),
            ["skipped"] = Terminal.List(result.Skipped),
            ["missing"] = new JsonArray([.. result.Missing.Select(frame => (JsonNode)frame)]),
            ["warnings"] = Terminal.List(result.Warnings),
        };
}
