using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Devices;
using CaptureRig.Patterns;
using CaptureRig.Shots;

namespace CaptureRig.Cli.Commands;

internal static class CaptureCommand
{
    public static Command Create(Terminal terminal)
    {
        var rigFile = Options.RigFile();
        var name = Options.Sequence();
        var json = Options.Json();
        var output = Options.Out("SHOT", "The shot's folder.", required: false);
        var resume = Options.Flag("--resume", "Take only the frames that the shot lacks.");
        var play = Options.Flag(
            "--play",
            "Only show the frames, for a camera without a cable. Space steps on, and Left steps back."
        );
        var every = Options.Text("--every", "SECONDS", "With --play: step on a timer.");
        var only = Options.Text("--only", "FRAMES", "With --play: just these frames, as in 3,7-9.");
        return new Command("capture", "Show a sequence on the monitor and photograph it. Esc stops.")
        {
            rigFile,
            name,
            output,
            resume,
            play,
            every,
            only,
            json,
        }.Does(parsed =>
        {
            var rig = parsed.LoadRig(rigFile);
            var folder = parsed.GetValue(output);
            if (parsed.GetValue(play))
            {
                Shot? unfinished = parsed.GetValue(resume) && folder is not null ? Shot.Open(folder) : null;
                Sequence sequence = unfinished?.Sequence ?? Sequence.For(rig, parsed.GetValue(name));
                if (sequence.Stage != rig.Stage)
                    throw new CaptureRigException(
                        $"{folder} was started with {sequence.Stage}. Use the rig file that it was started with."
                    );
                List<int> frames = unfinished?.Missing
                    ?? FrameList.Parse(parsed.GetValue(only) ?? $"1-{sequence.Count}", sequence.Count);
                LiveShoot.Play(
                    rig,
                    sequence,
                    frames,
                    parsed.Number(every, 0.01, 3600) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
                    terminal.Tell,
                    terminal.Cancel
                );
                terminal.Say($"Showed {frames.Count} frames. Bring the photographs in with \"{Tool.Name} import\".");
                return;
            }
            if (folder is null || (parsed.GetValue(every) ?? parsed.GetValue(only)) is not null)
                throw new CaptureRigException(
                    folder is null
                        ? "Name the shot's folder with --out, or only show the frames with --play."
                        : "--every and --only go with --play. To finish a shot, use --resume."
                );
            Shot shot = terminal.Track(progress =>
                LiveShoot.Run(
                    rig,
                    folder,
                    parsed.GetValue(name),
                    parsed.GetValue(resume),
                    terminal.Tell,
                    progress,
                    terminal.Cancel
                )
            );
            int retakes = shot.Photos.DistinctBy(p => p.Frame).Sum(p => p.Retakes);
            if (parsed.GetValue(json))
                terminal.Json(
                    new JsonObject
                    {
                        ["shot"] = folder,
                        ["sequence"] = shot.Sequence.Name,
                        ["frames"] = shot.Sequence.Count,
                        ["retakes"] = retakes,
                    }
                );
            else
                terminal.Say(
                    $"{folder}: all {shot.Sequence.Count} frames of \"{shot.Sequence.Name}\", with {retakes} "
                        + "retakes. Solve it before you strike the set."
                );
        });
    }
}
