using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Calibration;
using CaptureRig.Solving;

namespace CaptureRig.Cli.Commands;

internal sealed class SolveCommand(Terminal terminal)
{
    private readonly Argument<string[]> shots = Options.Inputs(
        "SHOT",
        "One or more shot folders; or a video that was filmed before the ramp."
    );
    private readonly Option<string> calibration = Options.Text(
        "--calibration",
        "DIR",
        "The rig's calibration. Without one, each shot's own margin stands in."
    );
    private readonly Option<string> scale = Options.Text(
        "--scale",
        "N",
        "Matte pixels per backdrop pixel. By default 1."
    );
    private readonly EnumChoice<MatteView> view = new(
        "--view",
        "VIEW",
        "Whose pixels the matte has: the backdrop's (the default), or the photograph's own."
    );
    private readonly Option<string> beauty = Options.Text(
        "--beauty",
        "PHOTO",
        "One more photograph, lit as you like with the monitor dark, for the object's own colour and highlights."
    );
    private readonly Option<string> white = Options.Text(
        "--white",
        "X,Y",
        "A white or grey place on the object, in the matte's pixels. The object's own colours are balanced to it."
    );
    private readonly Option<string> plate = Options.Text(
        "--plate",
        "PHOTO",
        "For the sequence texture: its frame, photographed without the object."
    );
    private readonly Option<string> garbage = Options.Garbage();
    private readonly Option<string> output = Options.Out(
        "MATTE.exr|DIR",
        "The matte, or a folder for one per shot. By default matte.exr in each shot.",
        required: false
    );
    private readonly Option<bool> force = Options.Flag("--force", "Solve even if the matte is up to date.");
    private readonly Option<bool> fresh = Options.Flag(
        "--fresh",
        "Forget how the shot was last solved. Otherwise, options that are not given are as they were then."
    );
    private readonly Option<bool> json = Options.Json();

    public Command Create() =>
        new Command("solve", "Turn shots into environment mattes.")
        {
            shots,
            calibration,
            view.Option,
            scale,
            beauty,
            white,
            plate,
            garbage,
            output,
            force,
            fresh,
            json,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        string[] folders = parsed.GetRequiredValue(shots);

        var options = new SolveRequest(
            parsed.GetValue(calibration) is { } measured ? RigCalibration.Load(measured) : null,
            view.In(parsed),
            parsed.Number(scale, SolveOptions.SmallestScale, SolveOptions.LargestScale),
            parsed.GetValue(beauty),
            parsed.GetValue(garbage)
        )
        {
            White =
                parsed.GetValue(white) is { } place && Options.Numbers(place, white, 2, 0, Files.Limits.Side) is var xy
                    ? new((float)xy[0], (float)xy[1])
                    : null,
            Plate = parsed.GetValue(plate),
            Force = parsed.GetValue(force),
            Fresh = parsed.GetValue(fresh),
        };
        NativeHeap.ReuseFreedBuffers();
        if (folders is [var film] && Imaging.Video.VideoInfo.IsVideo(film))
        {
            SolveClip(parsed, film, options);
            return;
        }
        string[] targets = Targets(folders, parsed.GetValue(output));
        JsonObject[] results = [.. folders.Zip(targets, (shot, target) => Solve(parsed, shot, target, options))];
        if (parsed.GetValue(json))
            terminal.Json(results is [var only] ? only : new JsonArray(results));
    }

    private void SolveClip(ParseResult parsed, string film, SolveRequest options)
    {
        if (parsed.GetValue(output) is not { } folder || Imaging.Video.VideoWriter.IsNamedAsVideo(folder))
            throw new CaptureRigException($"{film} gives a matte for each frame. Name a folder for them with --out.");
        var mattes = new RampClip(film, options, terminal.Warn);
        var run = new ClipRun(terminal, parsed, folder, [film, parsed.GetValue(calibration), options.Garbage]);
        // The mattes have the backdrop's pixels, and not the film's.
        var clip = Imaging.Video.Clip.Open(film, terminal.Tell);
        run.Run(clip with { Playback = clip.Playback with { PixelShape = 1 } }, ".exr", (frame, file) =>
            mattes.Solve(frame, file, terminal.Cancel)
        );
    }

    /// <summary>A shot that fails is reported, and does not stop the others.</summary>
    private JsonObject Solve(ParseResult parsed, string shot, string target, SolveRequest options)
    {
        SolveOutcome Work(IProgress<Progression> progress) =>
            new SolveJob(shot, target, options).Run(progress, terminal.Cancel);
        SolveOutcome? outcome = null;
        string? error = terminal.Attempt(() => outcome = terminal.Track(Work));
        if (outcome is not null && !parsed.GetValue(json))
            terminal.Say($"{target}: {outcome.Summary}.");
        if (outcome?.Remembered is [_, ..] remembered)
            terminal.Tell(
                $"{shot}: the {string.Join(", ", remembered)} of its last solve was used. --fresh starts anew."
            );
        foreach (string warning in outcome?.Warnings ?? [])
            terminal.Warn($"{shot}: {warning}");
        return new()
        {
            ["shot"] = shot,
            ["matte"] = target,
            ["status"] = outcome?.Status ?? "failed",
            ["selfCheck"] = outcome?.SelfCheck,
            ["colourError"] = outcome?.ColourError,
            ["warnings"] = Terminal.List(outcome?.Warnings ?? []),
            ["error"] = error,
        };
    }

    private static string[] Targets(string[] shots, string? output)
    {
        if (output is not null && Path.HasExtension(output) && !Directory.Exists(output))
        {
            Mattes.MatteFile.CheckName(output);
            return shots.Length == 1
                ? [output]
                : throw new CaptureRigException(
                    $"{output} is one file, and there are {shots.Length} shots. Give --out a folder."
                );
        }
        if (output is not null)
            Shots.OutputGuard.Check(output);
        string[] targets =
        [
            .. shots.Select(shot =>
                output is null
                    ? Path.Combine(shot, SolveJob.UsualName)
                    : Path.Combine(output, new DirectoryInfo(Path.Combine(shot, ".")).Name + ".exr")
            ),
        ];
        return targets.GroupBy(target => target).FirstOrDefault(same => same.Count() > 1) is { } clash
            ? throw new CaptureRigException(
                $"Two shots would both be written to {clash.Key}. "
                    + "Rename one, or leave out --out to keep each matte in its shot."
            )
            : targets;
    }
}
