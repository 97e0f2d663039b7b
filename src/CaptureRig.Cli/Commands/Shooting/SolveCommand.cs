using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Calibration;
using CaptureRig.Jobs;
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
    private readonly EnumChoice<TableChoice> table = new(
        "--table",
        "CHOICE",
        "Whether the table that the object stands on is removed (the default), or kept as part of the object."
    );
    private readonly Option<string> strokes = Options.Text(
        "--strokes",
        "MASK",
        "Rough strokes that correct the outline on the table: white on the object and black on the table, over transparency or grey."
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
    private readonly Option<bool> details = Options.Flag(
        "--details",
        "Explain each flaw that was corrected, and how to avoid it."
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
            table.Option,
            strokes,
            garbage,
            output,
            force,
            fresh,
            details,
            json,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        var request = new SolveRequest
        {
            Shots = parsed.GetRequiredValue(shots),
            Output = parsed.GetValue(output),
            Calibration = parsed.GetValue(calibration) is { } measured ? RigCalibration.Load(measured) : null,
            View = view.In(parsed),
            Scale = parsed.Number(scale),
            Beauty = parsed.GetValue(beauty),
            Plate = parsed.GetValue(plate),
            White = parsed.GetValue(white) is { } place ? new(Options.Singles(place, white, 2)) : null,
            Table = table.In(parsed),
            Strokes = parsed.GetValue(strokes),
            Garbage = parsed.GetValue(garbage),
            Force = parsed.GetValue(force),
            Fresh = parsed.GetValue(fresh),
            Finished = outcome => Report(outcome, parsed.GetValue(json)),
        };
        terminal.ShowsDetails = parsed.GetValue(details);
        NativeHeap.ReuseFreedBuffers();
        SolveResult result = terminal.Run(SolveJob.Run, request);
        if (result.Shots is [])
            terminal.Say(result.Summary);
        else if (parsed.GetValue(json))
            terminal.Json(result.Shots is [var only] ? ToJson(only) : new JsonArray([.. result.Shots.Select(ToJson)]));
    }

    private void Report(SolveOutcome outcome, bool asJson)
    {
        if (outcome.Error is null && !asJson)
            terminal.Say($"{outcome.Matte}: {outcome.Summary}.");
        terminal.SumUp(outcome.Shot, outcome.Warnings);
        if (outcome.Remembered is [_, ..] remembered)
            terminal.Tell(
                $"{outcome.Shot}: the {string.Join(", ", remembered)} of its last solve was used. --fresh starts anew."
            );
    }

    private static JsonObject ToJson(SolveOutcome outcome) =>
        new()
        {
            ["shot"] = outcome.Shot,
            ["matte"] = outcome.Matte,
            ["status"] =
                outcome.Status == SolveStatus.UpToDate ? "up to date" : outcome.Status.ToString().ToLowerInvariant(),
            ["tableRemoved"] = outcome.IsTableRemoved,
            ["selfCheck"] = outcome.SelfCheck,
            ["colourError"] = outcome.ColourError,
            ["warnings"] = Terminal.List(outcome.Warnings),
            ["error"] = outcome.Error,
        };
}
