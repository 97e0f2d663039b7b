using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Calibration;
using CaptureRig.Jobs;
using CaptureRig.Rigs;

namespace CaptureRig.Cli.Commands;

internal sealed class CaptureCommand(Terminal terminal)
{
    private readonly Option<string> rigFile = Options.RigFile();
    private readonly Option<string> name = Options.Sequence();
    private readonly Option<bool> json = Options.Json();
    private readonly Option<string> output = Options.Out("SHOT", "The shot's folder.", required: false);
    private readonly Option<bool> resume = Options.Flag("--resume", "Take only the frames that the shot lacks.");
    private readonly Option<string> retake = Options.Text(
        "--retake",
        "FRAMES",
        "Take these frames of the shot again, as in 3,7-9."
    );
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
            retake,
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
        var request = new PlayRequest
        {
            Rig = rig,
            Sequence = parsed.GetValue(name),
            Only = parsed.GetValue(only),
            Unfinished = parsed.GetValue(resume) ? parsed.GetValue(output) : null,
            Seconds = parsed.Number(every),
            Remark = terminal.Tell,
        };
        terminal.Say(
            $"{CaptureJob.Play(request, terminal.Cancel).Summary} Bring the photographs in with \"{Tool.Name} import\"."
        );
    }

    private void Shoot(ParseResult parsed, Rig rig)
    {
        string folder = parsed.GetValue(output)
            ?? throw new UsageException("Name the shot's folder with --out, or only show the frames with --play.");
        if (parsed.GetValue(every) is not null || parsed.GetValue(only) is not null)
            throw new UsageException("--every and --only go with --play. To finish a shot, use --resume.");
        var request = new CaptureRequest
        {
            Rig = rig,
            Output = folder,
            Sequence = parsed.GetValue(name),
            Resume = parsed.GetValue(resume),
            Retake = parsed.GetValue(retake),
            Spin = parsed.GetValue(spin),
            Preview = parsed.GetValue(preview),
            Calibration = parsed.GetValue(calibration) is { } path ? RigCalibration.Load(path) : null,
            Remark = terminal.Tell,
            Finished = taken => Report(taken, parsed.GetValue(json)),
        };
        if (terminal.Run(CaptureJob.Run, request) is { Spin: not null } whole)
            terminal.Tell(whole.Summary);
    }

    private void Report(TakenShot taken, bool asJson)
    {
        if (asJson)
        {
            terminal.Json(
                new JsonObject
                {
                    ["shot"] = taken.Shot.Folder,
                    ["sequence"] = taken.Sequence,
                    ["frames"] = taken.Frames,
                    ["retakes"] = taken.Retakes,
                    ["selfCheck"] = taken.Preview?.SelfCheck,
                }
            );
            return;
        }
        terminal.SumUp(taken.Shot.Folder, taken.Preview?.Warnings ?? []);
        terminal.Say(
            $"{taken.Shot.Folder}: all {taken.Frames} frames of \"{taken.Sequence}\", with {taken.Retakes} retakes. "
                + (taken.Preview is null ? "Solve it before you strike the set." : $"It is {taken.Preview.Summary}.")
        );
    }
}
