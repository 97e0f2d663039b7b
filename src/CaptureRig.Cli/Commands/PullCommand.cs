using System.CommandLine;
using CaptureRig.Imaging;
using CaptureRig.Keying;

namespace CaptureRig.Cli.Commands;

internal static class PullCommand
{
    /// <summary>In the order of <see cref="KeyMethod"/> and of <see cref="Subject"/>.</summary>
    private static readonly string[] Methods =
        ["affinity", "bayesian", "vlahos", "linear", "mishima", "difference", "lower-bound", "upper-bound"],
        Presets = ["grey", "flesh", "no-blue"];

    public static Command Create(Terminal terminal)
    {
        var image = Options.Input("IMAGE", "A photograph, or a folder of them.");
        var trimap = Options.Text(
            "--trimap",
            "T",
            "White for the subject, black for the background and grey between; or a folder of them, by name."
        );
        var plate = Options.Text("--plate", "P", "The background photographed alone; or a folder of them, by name.");
        var method = Options.Choice("--method", "M", "By default affinity, or bayesian with a plate.", Methods);
        var screen = Options.Text(
            "--screen",
            "COLOUR",
            "The screen's colour: a name, #rrggbb or R,G,B. By default it is found."
        );
        var spill = Options.Text(
            "--spill",
            "AMOUNT",
            "How much of the screen's spill to take off, from 0 to 1. By default 1 for vlahos, and otherwise 0."
        );
        var form = Options.Choice("--form", "N", "vlahos: which form; by default 2.", "1", "2", "3");
        Option<string>[] controls = Array.ConvertAll(["a1", "a2", "a3", "a4", "a5", "a6"], a =>
            Options.Text($"--{a}", "X", $"vlahos: the control {a}.")
        );
        var preset = Options.Choice(
            "--preset",
            "NAME",
            "linear: the subject's kind of colour; by default grey.",
            Presets
        );
        var condition = Options.Text(
            "--condition",
            "T1,T2,T3,T4",
            "linear: any t for which t·(R,G,B,alpha) is 0 on the subject."
        );
        var output = Options.Out("CUTOUT", "A straight-alpha .png or .tif, or a premultiplied .exr; or a folder.");
        var format = Options.Format();
        var command = new Command(
            "pull",
            "Cut a subject out of one photograph, by its screen, a trimap or a clean plate."
        )
        {
            image,
            trimap,
            plate,
            method,
            screen,
            spill,
            form,
            preset,
            condition,
            output,
            format,
        };
        Array.ForEach(controls, command.Add);
        return command.Does(parsed =>
        {
            float? Control(int n) => (float?)parsed.Number(controls[n - 1], -100, 100);
            var options = new PullOptions
            {
                Method = parsed.GetValue(method) is { } name ? (KeyMethod)Array.IndexOf(Methods, name) : null,
                Screen = parsed.GetValue(screen) is { } colour
                    ? Options.Colour(colour)
                        ?? throw new CaptureRigException($"--screen is \"{colour}\". Use R,G,B, {Rgb8.Forms}.")
                    : null,
                Spill = (float?)parsed.Number(spill, 0, 1),
                Vlahos = new()
                {
                    Form = (int)(parsed.Number(form, 1, 3) ?? 2),
                    A1 = Control(1),
                    A2 = Control(2) ?? 1,
                    A3 = Control(3) ?? 1,
                    A4 = Control(4) ?? 1,
                    A5 = Control(5),
                    A6 = Control(6) ?? 0,
                },
                Subject = (Subject)Array.IndexOf(Presets, parsed.GetValue(preset) ?? "grey"),
                Condition = parsed.GetValue(condition) is { } t
                    ? new([.. Options.Numbers(t, condition, 4, -100, 100).Select(v => (float)v)])
                    : null,
            };
            string?[] companions = [parsed.GetValue(trimap), parsed.GetValue(plate)];
            if (options.Method == KeyMethod.Difference && companions[1] is null)
                throw new CaptureRigException(
                    "The method difference needs a photograph of the background alone. Give it with --plate."
                );
            using var rehearsal = new Rehearsal(options.Method);
            Batch.Run(
                terminal,
                parsed.GetRequiredValue(image),
                Options.Cutout(parsed.GetRequiredValue(output)),
                $".{parsed.GetValue(format) ?? "png"}",
                companions,
                item =>
                {
                    string?[] files = [.. companions.Select(path => path is null ? null : item.Companion(path))];
                    var own = options with
                    {
                        Trimap = files[0] is { } painted ? Trimap.Load(painted) : null,
                        Plate = files[1] is { } clean ? ImageFile.Load(clean, terminal.Warn) : null,
                    };
                    Image photo = ImageFile.Load(item.Input, terminal.Warn);
                    if (own.Trimap?.Count(Region.Unknown) == 0)
                        terminal.Warn(
                            $"{files[0]} has no grey, so the edge stays as hard as it was painted. "
                                + "Paint a grey band over the edge."
                        );
                    Batch.Naming([item.Input, files[1]], () => Keyer.Pull(photo, own)).Save(item.Output, 16);
                }
            );
        });
    }
}
