using System.CommandLine;
using CaptureRig.Jobs;

namespace CaptureRig.Cli.Commands;

internal sealed class TriangulateCommand(Terminal terminal)
{
    private readonly Option<string[]> photo = Options.Repeated(
        "--photo",
        "A",
        "The subject before a backing; or a folder of subjects, by name. Give two or more."
    );
    private readonly Option<string[]> backing = Options.Repeated(
        "--backing",
        "A0",
        "That backing alone, or its colour: a name, #rrggbb or R,G,B."
    );
    private readonly Option<bool> perChannel = Options.Flag(
        "--per-channel",
        "An alpha for each channel, for coloured glass. The result is then a matte's .exr."
    );
    private readonly Option<string> shadows = Options.Choice(
        "--shadows",
        "WHAT",
        "What to do with shadows on the backing; by default keep.",
        "keep",
        "drop"
    );
    private readonly Option<bool> exact = Options.Flag(
        "--exact",
        "Keep every alpha as measured. By default, what only reflects the backings' light is made opaque."
    );
    private readonly Option<string> moving = Options.Text(
        "--moving",
        "CLIP",
        "In place of --photo: a rigid object that crosses one varied --backing."
    );
    private readonly Option<string> spillLayer = Options.Text(
        "--spill-layer",
        "CUTOUT",
        "Take the backings' light off the subject, and write it here as a layer of its own."
    );
    private readonly Option<string> spillColour = Options.Text(
        "--spill-colour",
        "COLOUR",
        "That layer's colour. By default the first backing's."
    );
    private readonly Option<string> trimap = Options.Text(
        "--trimap",
        "T",
        "For that layer: white where the subject is opaque. By default that is guessed."
    );
    private readonly Option<string> garbage = Options.Garbage();
    private readonly Option<string> flags = Options.Text(
        "--flags",
        "IMAGE",
        "Also write where the backings agreed, so that alpha was filled in."
    );
    private readonly Option<string> output = Options.CutoutOut();
    private readonly Option<string> format = Options.Format();
    private readonly Option<bool> keepLocation = Options.KeepLocation();

    public Command Create() =>
        new Command("triangulate", "Cut a still subject out exactly, from photographs before two or more backings.")
        {
            photo,
            backing,
            perChannel,
            shadows,
            exact,
            moving,
            spillLayer,
            spillColour,
            trimap,
            garbage,
            flags,
            output,
            format,
            keepLocation,
        }.Does(Run);

    private void Run(ParseResult parsed) =>
        terminal.Do(
            KeyJob.Triangulate,
            new TriangulateRequest
            {
                Photos = parsed.GetValue(photo) ?? [],
                Backings = parsed.GetValue(backing) ?? [],
                Moving = parsed.GetValue(moving),
                Options = new()
                {
                    DropShadows = parsed.GetValue(shadows) == "drop",
                    IsExact = parsed.GetValue(exact),
                    Garbage = parsed.GetValue(garbage),
                },
                PerChannel = parsed.GetValue(perChannel),
                Flags = parsed.GetValue(flags),
                SpillLayer = parsed.GetValue(spillLayer),
                SpillColour = parsed.Colour(spillColour),
                Trimap = parsed.GetValue(trimap),
                KeepLocation = parsed.GetValue(keepLocation),
                Output = parsed.GetRequiredValue(output),
                Format = parsed.FormatOf(format),
            }
        );
}
