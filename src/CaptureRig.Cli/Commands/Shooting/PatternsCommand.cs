using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Jobs;
using CaptureRig.Rigs;

namespace CaptureRig.Cli.Commands;

internal sealed class PatternsCommand(Terminal terminal)
{
    private readonly Option<string> rigFile = Options.RigFile();
    private readonly Option<string> name = Options.Sequence();
    private readonly Option<bool> json = Options.Json();
    private readonly Option<string> output = Options.Out(
        "DIR",
        "A folder for display-size PNGs, whose names sort in show order.",
        required: false
    );
    private readonly Option<string> video = Options.Text("--video", "OUT.mp4", "A video to play on a TV or tablet.");
    private readonly Option<string> every = Options.Text(
        "--every",
        "SECONDS",
        "How long the video holds each frame. By default 1."
    );
    private readonly Option<string> only = Options.Text("--only", "FRAMES", "Just these frames, as in 3,7-9.");
    private readonly Option<bool> list = Options.Flag("--list", "List the sequences instead.");

    public Command Create() =>
        new Command("patterns", "Export a sequence's frames, to show them without this tool.")
        {
            rigFile,
            name,
            output,
            video,
            every,
            only,
            list,
            json,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        Rig rig = parsed.LoadRig(rigFile);
        if (parsed.GetValue(list))
            List(rig, parsed.GetValue(json));
        else
            Export(parsed, rig);
    }

    private void List(Rig rig, bool asJson)
    {
        var all = PatternJob.Sequences(rig);
        if (asJson)
            terminal.Json(
                new JsonArray([
                    .. all.Select(one => new JsonObject
                    {
                        ["sequence"] = one.Name,
                        ["frames"] = one.Frames,
                        ["description"] = one.Description,
                    }),
                ])
            );
        else
            terminal.Say(
                string.Join('\n', all.Select(one => $"{one.Name, -16}{one.Frames, 4} frames  {one.Description}"))
            );
    }

    private void Export(ParseResult parsed, Rig rig)
    {
        PatternResult result = terminal.Run(
            PatternJob.Run,
            new PatternRequest
            {
                Rig = rig,
                Sequence = parsed.GetValue(name),
                Only = parsed.GetValue(only),
                Output = parsed.GetValue(output),
                Video = parsed.GetValue(video),
                Seconds = parsed.Number(every),
            }
        );
        if (parsed.GetValue(json))
            terminal.Json(new JsonObject { ["sequence"] = result.Sequence, ["frames"] = result.Frames });
        else
            terminal.Say(result.Summary);
    }
}
