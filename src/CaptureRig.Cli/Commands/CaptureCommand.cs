using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Calibration;
using CaptureRig.Devices;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Solving;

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

    private readonly Option<bool> spin = Options.Flag(
        "--spin",
        "Shoot all round with the rig file's turntable, into SHOT-01, SHOT-02 and so on."
    );
    private readonly Option<bool> preview = Options.Flag(
        "--preview",
        "Develop while shooting, and end with a small matte and its self-check: preview.exr in the shot."
    );
    private readonly Option<string> calibration = Options.Text(
        "--calibration",
        "DIR",
        "With --preview: the rig's calibration."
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
            spin,
            preview,
            calibration,
            json,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        Rig rig = parsed.LoadRig(rigFile);
        if (parsed.GetValue(play))
            Play(parsed, rig);
        else
            Shoot(parsed, rig);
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
        new LiveShoot(rig, terminal.Tell).Play(sequence, frames, hold, terminal.Cancel);
        terminal.Say($"Showed {frames.Count} frames. Bring the photographs in with \"{Tool.Name} import\".");
    }

    private void Shoot(ParseResult parsed, Rig rig)
    {
        string folder = parsed.GetValue(output)
            ?? throw new CaptureRigException("Name the shot's folder with --out, or only show the frames with --play.");
        if (parsed.GetValue(every) is not null || parsed.GetValue(only) is not null)
            throw new CaptureRigException("--every and --only go with --play. To finish a shot, use --resume.");
        string? sequence = parsed.GetValue(name);
        if (parsed.GetValue(calibration) is not null && !parsed.GetValue(preview))
            throw new CaptureRigException("--calibration goes with --preview. Otherwise, give it to \"solve\".");
        RigCalibration? measured = parsed.GetValue(calibration) is { } path ? RigCalibration.Load(path) : null;
        if (!parsed.GetValue(spin) && !(parsed.GetValue(resume) && Spin.Find(folder) is not null))
        {
            Take(parsed, new(rig, terminal.Tell), folder, sequence, measured);
            return;
        }
        var turntable = new Turntable(rig);
        Spin shots = turntable.Open(folder, sequence, parsed.GetValue(resume));
        turntable.Run(
            shots,
            each => Take(parsed, new(rig, terminal.Tell), each, shots.Sequence, measured),
            terminal.Cancel
        );
        terminal.Tell(
            $"Solve the {shots.Steps} shots, and make a page of them with \"{Tool.Name} spin {shots.Stem}\"."
        );
    }

    private void Take(ParseResult parsed, LiveShoot shoot, string folder, string? sequence, RigCalibration? measured)
    {
        var (shot, previewed) = terminal.Track(progress =>
        {
            using Preview? following = parsed.GetValue(preview)
                ? new(folder, measured, progress, terminal.Cancel)
                : null;
            Shot taken = shoot.Run(folder, sequence, parsed.GetValue(resume), following ?? progress, terminal.Cancel);
            return (taken, following?.Finish());
        });
        Report(shot, previewed, parsed.GetValue(json));
        foreach (string warning in previewed?.Warnings ?? [])
            terminal.Warn($"{folder}: {warning}");
    }

    private void Report(Shot shot, SolveOutcome? previewed, bool asJson)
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
                    ["selfCheck"] = previewed?.SelfCheck,
                }
            );
            return;
        }
        terminal.Say(
            $"{shot.Folder}: all {sequence.Count} frames of \"{sequence.Name}\", with {retakes} retakes. "
                + (previewed is null ? "Solve it before you strike the set." : $"It is {previewed.Summary}.")
        );
    }
}
