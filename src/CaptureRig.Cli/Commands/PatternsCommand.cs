using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Patterns;
using CaptureRig.Shots;

namespace CaptureRig.Cli.Commands;

internal static class PatternsCommand
{
    public static Command Create(Terminal terminal)
    {
        var rigFile = Options.RigFile();
        var name = Options.Sequence();
        var json = Options.Json();
        var output = Options.Out(
            "DIR",
            "A folder for display-size PNGs, whose names sort in show order.",
            required: false
        );
        var video = Options.Text("--video", "OUT.mp4", "A video to play on a TV or tablet.");
        var every = Options.Text("--every", "SECONDS", "How long the video holds each frame. By default 1.");
        var only = Options.Text("--only", "FRAMES", "Just these frames, as in 3,7-9.");
        var list = Options.Flag("--list", "List the sequences instead.");
        return new Command("patterns", "Export a sequence's frames, to show them without this tool.")
        {
            rigFile,
            name,
            output,
            video,
            every,
            only,
            list,
            json,
        }.Does(parsed =>
        {
            var rig = parsed.LoadRig(rigFile);
            if (parsed.GetValue(list))
            {
                List<Sequence> all = [.. Recipe.Names(rig.Folder).Select(n => Sequence.For(rig, n))];
                if (parsed.GetValue(json))
                    terminal.Json(
                        new JsonArray([
                            .. all.Select(s => new JsonObject
                            {
                                ["sequence"] = s.Name,
                                ["frames"] = s.Count,
                                ["description"] = s.Recipe.Description,
                            }),
                        ])
                    );
                else
                    all.ForEach(s => terminal.Say($"{s.Name, -16}{s.Count, 4} frames  {s.Recipe.Description}"));
                return;
            }
            var folder = parsed.GetValue(output);
            var film = parsed.GetValue(video);
            if (folder is null && film is null)
                throw new CaptureRigException("Say where the frames go: --out DIR for pictures, or --video OUT.mp4.");
            var sequence = Sequence.For(rig, parsed.GetValue(name));
            List<int> frames = FrameList.Parse(parsed.GetValue(only) ?? $"1-{sequence.Count}", sequence.Count);
            double seconds = parsed.Number(every, 0.1, 60) ?? 1;
            terminal.Track(progress =>
            {
                if (folder is not null)
                    FrameExport.Pictures(sequence, frames, OutputGuard.Check(folder), progress, terminal.Cancel);
                if (film is not null)
                    FrameExport.Video(sequence, frames, film, seconds, progress, terminal.Cancel);
                return 0;
            });
            if (parsed.GetValue(json))
                terminal.Json(new JsonObject { ["sequence"] = sequence.Name, ["frames"] = frames.Count });
            else
                terminal.Say(
                    $"Wrote {frames.Count} frames of \"{sequence.Name}\" to "
                        + $"{string.Join(" and ", new[] { folder, film }.OfType<string>())}. "
                        + $"Show them full screen on a {rig.Stage.Width}x{rig.Stage.Height} display, unscaled."
                );
        });
    }
}
