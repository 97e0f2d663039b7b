using System.CommandLine;
using CaptureRig.Imaging;
using CaptureRig.Keying;

namespace CaptureRig.Cli.Commands;

internal sealed class PullCommand(Terminal terminal)
{
    /// <summary>Far past any useful control or weight.</summary>
    private const double LargestControl = 100;

    private readonly Argument<string> image = Options.Input("IMAGE", "A photograph, or a folder of them.");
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

    public Command Create()
    {
        var command = new Command(
            "pull",
            "Cut a subject out of one photograph, by its screen, a trimap or a clean plate."
        )
        {
            image,
            trimap,
            plate,
            method.Option,
            screen,
            spill,
            form,
            preset.Option,
            condition,
            output,
            format,
        };
        Array.ForEach(controls, command.Add);
        return command.Does(Run);
    }

    private void Run(ParseResult parsed)
    {
        PullOptions options = OptionsIn(parsed);
        string? trimaps = parsed.GetValue(trimap);
        string? plates = parsed.GetValue(plate);
        if (options.Method == KeyMethod.Difference && plates is null)
            throw new CaptureRigException(
                "The method difference needs a photograph of the background alone. Give it with --plate."
            );
        using var rehearsal = new Rehearsal(options.Method);
        string target = Options.Cutout(parsed.GetRequiredValue(output));
        Batch.Run(terminal, parsed.GetRequiredValue(image), target, parsed.Extension(format), [trimaps, plates], item =>
            Pull(item, options, item.Companion(trimaps), item.Companion(plates))
        );
    }

    private void Pull(BatchItem item, PullOptions shared, string? trimapFile, string? plateFile)
    {
        PullOptions options = shared with
        {
            Trimap = trimapFile is null ? null : Trimap.Load(trimapFile),
            Plate = plateFile is null ? null : ImageFile.Load(plateFile, terminal.Warn),
        };
        Image photo = ImageFile.Load(item.Input, terminal.Warn);
        if (options.Trimap?.Count(Region.Unknown) == 0)
            terminal.Warn(
                $"{trimapFile} has no grey, so the edge stays as hard as it was painted. Paint a grey band over the edge."
            );
        Batch.Naming([item.Input, plateFile], () => Keyer.Pull(photo, options)).Save(item.Output, bits: 16);
    }

    private PullOptions OptionsIn(ParseResult parsed) =>
        new()
        {
            Method = method.In(parsed),
            Screen = parsed.GetValue(screen) is { } colour ? ScreenColour(colour) : null,
            Spill = (float?)parsed.Number(spill, 0, 1),
            Vlahos = ControlsIn(parsed),
            Subject = preset.In(parsed) ?? Subject.Grey,
            Condition = parsed.GetValue(condition) is { } weights ? Condition(weights) : null,
        };

    private static Vector3 ScreenColour(string text) =>
        ColourText.Parse(text) ?? throw new CaptureRigException($"--screen is \"{text}\". Use R,G,B, {Rgb8.Forms}.");

    private Vector4 Condition(string text) =>
        new(
            Array.ConvertAll(Options.Numbers(text, condition, 4, -LargestControl, LargestControl), weight =>
                (float)weight
            )
        );

    private VlahosControls ControlsIn(ParseResult parsed)
    {
        var usual = new VlahosControls();
        float? Control(int number) => (float?)parsed.Number(controls[number - 1], -LargestControl, LargestControl);
        return new()
        {
            Form = (int?)parsed.Number(form, 1, 3) ?? usual.Form,
            A1 = Control(1),
            A2 = Control(2) ?? usual.A2,
            A3 = Control(3) ?? usual.A3,
            A4 = Control(4) ?? usual.A4,
            A5 = Control(5),
            A6 = Control(6) ?? usual.A6,
        };
    }
}
