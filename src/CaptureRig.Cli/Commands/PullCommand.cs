using System.CommandLine;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;
using CaptureRig.Keying;
using CaptureRig.Keying.Clips;
using CaptureRig.Numerics;

namespace CaptureRig.Cli.Commands;

internal sealed class PullCommand(Terminal terminal)
{
    /// <summary>Far past any useful control or weight.</summary>
    private const double LargestControl = 100;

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

    private void Run(ParseResult parsed)
    {
        PullOptions options = OptionsIn(parsed);
        string? trimaps = parsed.GetValue(trimap);
        string? plates = parsed.GetValue(plate);
        if (options.Method is KeyMethod.Difference or KeyMethod.Smoke && plates is null)
            throw new CaptureRigException(
                $"The method {parsed.GetValue(method.Option)} needs a photograph of the background alone. Give it with --plate."
            );
        string input = parsed.GetRequiredValue(image);
        bool usesNeighbours = parsed.GetValue(keyframes) is not null || parsed.GetValue(alternating);
        if (usesNeighbours || Clip.IsFilm(input) || VideoWriter.IsNamedAsVideo(parsed.GetRequiredValue(output)))
        {
            PullClip(parsed, options, input, trimaps, plates);
            return;
        }
        using var rehearsal = new Rehearsal(options.Method);
        string target = Options.Cutout(parsed.GetRequiredValue(output));
        Batch.Run(terminal, input, target, parsed.Extension(format), [trimaps, plates], item =>
            Pull(
                item,
                ImageFile.Load(item.Input, terminal.Warn).KeepingLocation(parsed.GetValue(keepLocation)),
                options,
                item.Companion(trimaps),
                item.Companion(plates)
            )
        );
    }

    private void PullClip(ParseResult parsed, PullOptions options, string input, string? trimaps, string? plates)
    {
        string? keys = parsed.GetValue(keyframes);
        bool alternates = parsed.GetValue(alternating);
        if (new[] { keys is not null, alternates, trimaps is not null || plates is not null }.Count(given => given) > 1)
            throw new CaptureRigException(
                "--keyframes and --alternating each find their own trimaps and plates, and go with no other. Give one of them alone."
            );
        var run = new ClipRun(terminal, parsed, parsed.GetRequiredValue(output), [input, keys, trimaps, plates]);
        Clip clip = Clip.Open(input, terminal.Tell);
        Reel Unwound(IProgress<Progression> progress) =>
            new(clip, run.WorkFolder, terminal.Warn, progress, terminal.Cancel);
        Func<int, Image>? cutout = terminal.Track<Func<int, Image>?>(progress =>
            keys is not null
                ? new KeyframedClip(Unwound(progress), keys, options, terminal.Warn, progress, terminal.Cancel).Cutout
            : alternates ? new AlternatingClip(Unwound(progress), options).Cutout
            : null
        );
        run.Run(clip, parsed.Extension(format), (frame, file) =>
        {
            var named = new BatchItem($"{frame.Name}.png", file);
            if (cutout is null)
                Pull(
                    new(frame.Source, file),
                    frame.Load(terminal.Warn),
                    options,
                    named.Companion(trimaps),
                    named.Companion(plates)
                );
            else
                cutout(frame.Index).Save(file, bits: 16);
        });
    }

    private void Pull(BatchItem item, Image photo, PullOptions shared, string? trimapFile, string? plateFile)
    {
        PullOptions options = shared with
        {
            Trimap = trimapFile is null ? null : Trimap.Load(trimapFile),
            Warn = warning => terminal.Warn($"{item.Input}: {warning}"),
            Plate = plateFile is null ? null : ImageFile.Load(plateFile, terminal.Warn),
        };

        if (options.Trimap?.Count(Region.Unknown) == 0)
            terminal.Warn(
                $"{trimapFile} has no grey, so the edge stays as hard as it was painted. Paint a grey band over the edge."
            );
        LargeArray.Reclaim(photo.Area);
        Image cutout = Batch.Naming([item.Input, plateFile], () => Keyer.Pull(photo, options));
        LargeArray.Reclaim(photo.Area);
        cutout.Save(item.Output, bits: 16);
    }

    private PullOptions OptionsIn(ParseResult parsed) =>
        new()
        {
            Method = method.In(parsed),
            Screen = parsed.GetValue(screen) is { } colour ? ColourOf(screen, colour) : null,
            Medium = parsed.GetValue(medium) is { } smoke ? ColourOf(medium, smoke) : null,
            Spill = (float?)parsed.Number(spill, 0, 1),
            Vlahos = ControlsIn(parsed),
            Subject = preset.In(parsed) ?? Subject.Grey,
            Condition = parsed.GetValue(condition) is { } weights ? Condition(weights) : null,
        };

    private static Vector3 ColourOf(Option option, string text) =>
        ColourText.Parse(text)
        ?? throw new CaptureRigException($"{option.Name} is \"{text}\". Use R,G,B, {Rgb8.Forms}.");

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
