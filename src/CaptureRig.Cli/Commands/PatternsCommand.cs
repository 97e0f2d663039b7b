using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;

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
        List<Sequence> all = [.. Recipe.Names(rig.Folder).Select(known => Sequence.For(rig, known))];
        static JsonObject Entry(Sequence of) =>
            new()
            {
                ["sequence"] = of.Name,
                ["frames"] = of.Count,
                ["description"] = of.Recipe.Description,
            };
        if (asJson)
            terminal.Json(new JsonArray([.. all.Select(Entry)]));
        else
            all.ForEach(of => terminal.Say($"{of.Name, -16}{of.Count, 4} frames  {of.Recipe.Description}"));
    }

    private void Export(ParseResult parsed, Rig rig)
    {
        string? folder = parsed.GetValue(output);
        string? film = parsed.GetValue(video);
        if (folder is null && film is null)
            throw new CaptureRigException("Say where the frames go: --out DIR for pictures, or --video OUT.mp4.");
        var sequence = Sequence.For(rig, parsed.GetValue(name));
        List<int> frames = parsed.Frames(only, sequence);
        double seconds = parsed.Number(every, min: 0.1, max: 60) ?? 1;
        terminal.Track(progress =>
        {
            if (folder is not null)
                FrameExport.Pictures(sequence, frames, OutputGuard.Check(folder), progress, terminal.Cancel);
            if (film is not null)
                FrameExport.Video(sequence, frames, film, seconds, progress, terminal.Cancel);
            return 0;
        });
        if (parsed.GetValue(json))
        {
            terminal.Json(new JsonObject { ["sequence"] = sequence.Name, ["frames"] = frames.Count });
            return;
        }
        string places = string.Join(" and ", new[] { folder, film }.OfType<string>());
        terminal.Say(
            $"Wrote {frames.Count} frames of \"{sequence.Name}\" to {places}. "
                + $"Show them full screen on a {rig.Stage.Width}x{rig.Stage.Height} display, unscaled."
        );
    }
}
