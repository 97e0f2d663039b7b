using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Devices;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Cli.Commands;

internal sealed class CaptureCommand(Terminal terminal)
{
    private readonly Option<string> rigFile = Options.RigFile();
    private readonly Option<string> name = Options.Sequence();
    private readonly Option<bool> json = Options.Json();
    private readonly Option<string> output = Options.Out("SHOT", "The shot's folder.", required: false);
    private readonly Option<bool> resume = Options.Flag("--resume", "Take only the frames that the shot lacks.");
    private readonly Option<bool> play = Options.Flag(
        "--play",
        "Only show the frames, for a camera without a cable. Space steps on, and Left steps back."
    );
    private readonly Option<string> every = Options.Text("--every", "SECONDS", "With --play: step on a timer.");
    private readonly Option<string> only = Options.Text(
        "--only",
        "FRAMES",
        "With --play: just these frames, as in 3,7-9."
    );

    public Command Create() =>
        new Command("capture", "Show a sequence on the monitor and photograph it. Esc stops.")
        {
            rigFile,
            name,
            output,
            resume,
            play,
            every,
            only,
            json,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        Rig rig = parsed.LoadRig(rigFile);
        if (parsed.GetValue(play))
            Play(parsed, rig);
        else
            Report(Shoot(parsed, rig), parsed.GetValue(json));
    }

    private void Play(ParseResult parsed, Rig rig)
    {
        string? folder = parsed.GetValue(output);
        Shot? unfinished = parsed.GetValue(resume) && folder is not null ? Shot.Open(folder) : null;
        Sequence sequence = unfinished?.Sequence ?? Sequence.For(rig, parsed.GetValue(name));
        if (sequence.Stage != rig.Stage)
            throw new CaptureRigException(
                $"{folder} was started with {sequence.Stage}. Use the rig file that it was started with."
            );
        List<int> frames = unfinished?.Missing ?? parsed.Frames(only, sequence);
        TimeSpan? hold = parsed.Number(every, min: 0.01, max: 3600) is { } seconds
            ? TimeSpan.FromSeconds(seconds)
            : null;
        LiveShoot.Play(rig, sequence, frames, hold, terminal.Tell, terminal.Cancel);
        terminal.Say($"Showed {frames.Count} frames. Bring the photographs in with \"{Tool.Name} import\".");
    }

    private Shot Shoot(ParseResult parsed, Rig rig)
    {
        string folder = parsed.GetValue(output)
            ?? throw new CaptureRigException("Name the shot's folder with --out, or only show the frames with --play.");
        if (parsed.GetValue(every) is not null || parsed.GetValue(only) is not null)
            throw new CaptureRigException("--every and --only go with --play. To finish a shot, use --resume.");
        string? sequence = parsed.GetValue(name);
        return terminal.Track(progress =>
            LiveShoot.Run(rig, folder, sequence, parsed.GetValue(resume), terminal.Tell, progress, terminal.Cancel)
        );
    }

    private void Report(Shot shot, bool asJson)
    {
        int retakes = shot.Photos.DistinctBy(photo => photo.Frame).Sum(photo => photo.Retakes);
        Sequence sequence = shot.Sequence;
        if (asJson)
        {
            terminal.Json(
                new JsonObject
                {
                    ["shot"] = shot.Folder,
                    ["sequence"] = sequence.Name,
                    ["frames"] = sequence.Count,
                    ["retakes"] = retakes,
                }
            );
            return;
        }
        terminal.Say(
            $"{shot.Folder}: all {sequence.Count} frames of \"{sequence.Name}\", with {retakes} retakes. "
                + "Solve it before you strike the set."
        );
    }
}
