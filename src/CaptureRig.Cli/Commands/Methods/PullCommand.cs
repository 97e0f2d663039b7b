using System.CommandLine;
using CaptureRig.Jobs;
using CaptureRig.Keying;

namespace CaptureRig.Cli.Commands;

internal sealed class PullCommand(Terminal terminal)
{
    private readonly Argument<string> image = Options.Input("IMAGE", "A photograph, a folder of them, or a video.");
    private readonly Option<string> keyframes = Options.Text(
        "--keyframes",
        "DIR",
        "Trimaps for a few frames of a clip, named as their frames are, to be carried through it."
    );
    private readonly Option<bool> alternating = Options.Flag(
        "--alternating",
        "The clip's backing changes on every frame, as between green and magenta."
    );
    private readonly Option<string> medium = Options.Text(
        "--medium",
        "COLOUR",
        "smoke: its colour where it is opaque. By default it is found."
    );
    private readonly Option<string> trimap = Options.Text(
        "--trimap",
        "T",
        "White for the subject, black for the background and grey between; or a folder of them, by name."
    );
    private readonly Option<string> plate = Options.Text(
        "--plate",
        "P",
        "The background photographed alone; or a folder of them, by name."
    );
    private readonly EnumChoice<KeyMethod> method = new(
        "--method",
        "M",
        "By default affinity, or bayesian with a plate."
    );
    private readonly Option<string> screen = Options.Text(
        "--screen",
        "COLOUR",
        "The screen's colour: a name, #rrggbb or R,G,B. By default it is found."
    );
    private readonly Option<string> spill = Options.Text(
        "--spill",
        "AMOUNT",
        "How much of the screen's spill to take off, from 0 to 1. By default 1 for vlahos, and otherwise 0."
    );
    private readonly Option<string> form = Options.Choice(
        "--form",
        "N",
        "vlahos: which form; by default 2.",
        "1",
        "2",
        "3"
    );
    private readonly Option<string>[] controls = Array.ConvertAll(["a1", "a2", "a3", "a4", "a5", "a6"], name =>
        Options.Text($"--{name}", "X", $"vlahos: the control {name}.")
    );
    private readonly EnumChoice<Subject> preset = new(
        "--preset",
        "NAME",
        "linear: the subject's kind of colour; by default grey."
    );
    private readonly Option<string> condition = Options.Text(
        "--condition",
        "T1,T2,T3,T4",
        "linear: any t for which t·(R,G,B,alpha) is 0 on the subject."
    );
    private readonly Option<string> output = Options.CutoutOut();
    private readonly Option<string> format = Options.Format();
    private readonly Option<bool> keepLocation = Options.KeepLocation();

    public Command Create()
    {
        var command = new Command(
            "pull",
            "Cut a subject out of a photograph or a clip, by its screen, a trimap or a clean plate."
        )
        {
            image,
            trimap,
            plate,
            keyframes,
            alternating,
            method.Option,
            medium,
            screen,
            spill,
            form,
            preset.Option,
            condition,
            output,
            format,
            keepLocation,
        };
        Array.ForEach(controls, command.Add);
        return command.Does(Run);
    }

    private void Run(ParseResult parsed) =>
        terminal.Do(
            KeyJob.Pull,
            new PullRequest
            {
                Input = parsed.GetRequiredValue(image),
                Trimap = parsed.GetValue(trimap),
                Plate = parsed.GetValue(plate),
                Keyframes = parsed.GetValue(keyframes),
                Alternating = parsed.GetValue(alternating),
                Options = OptionsIn(parsed),
                KeepLocation = parsed.GetValue(keepLocation),
                Output = parsed.GetRequiredValue(output),
                Format = parsed.FormatOf(format),
            }
        );

    private PullOptions OptionsIn(ParseResult parsed) =>
        new()
        {
            Method = method.In(parsed),
            Screen = parsed.Colour(screen),
            Medium = parsed.Colour(medium),
            Spill = parsed.Single(spill),
            Vlahos = ControlsIn(parsed),
            Subject = preset.In(parsed) ?? Subject.Grey,
            Condition = parsed.GetValue(condition) is { } weights ? new(Options.Singles(weights, condition, 4)) : null,
        };

    private VlahosControls ControlsIn(ParseResult parsed)
    {
        var usual = new VlahosControls();
        float? Control(int number) => parsed.Single(controls[number - 1]);
        return new()
        {
            Form = parsed.Whole(form) ?? usual.Form,
            A1 = Control(1),
            A2 = Control(2) ?? usual.A2,
            A3 = Control(3) ?? usual.A3,
            A4 = Control(4) ?? usual.A4,
            A5 = Control(5),
            A6 = Control(6) ?? usual.A6,
        };
    }
}
