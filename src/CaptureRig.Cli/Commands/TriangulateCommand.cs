using System.CommandLine;
using CaptureRig.Imaging;
using CaptureRig.Keying;
using CaptureRig.Mattes;
using CaptureRig.Shots;
using static System.FormattableString;

namespace CaptureRig.Cli.Commands;

internal sealed class TriangulateCommand(Terminal terminal)
{
    /// <summary>A smaller share of undecided pixels would be reported as 0.0%.</summary>
    private const float WorthMentioning = 0.0005f;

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

    private void Run(ParseResult parsed)
    {
        string[] photos = parsed.GetValue(photo) ?? [];
        string[] backings = parsed.GetValue(backing) ?? [];
        if (
            parsed.GetValue(spillLayer) is null
            && (parsed.GetValue(spillColour) ?? parsed.GetValue(trimap)) is not null
        )
            throw new CaptureRigException(
                "--spill-colour and --trimap are for a layer of spill. Name its file with --spill-layer."
            );
        if (parsed.GetValue(spillLayer) is not null && parsed.GetValue(perChannel))
            throw new CaptureRigException(
                "A layer of spill needs one alpha for all channels. Leave out --per-channel or --spill-layer."
            );
        if (parsed.GetValue(moving) is { } clip)
        {
            SolveMoving(parsed, clip, photos, backings);
            return;
        }
        if (photos.Length < 2 || photos.Length != backings.Length)
        {
            throw new CaptureRigException(
                $"There are {photos.Length} photographs and {backings.Length} backings. "
                    + "Give two or more pairs of --photo and --backing."
            );
        }
        var inputs = new Inputs(photos, backings, parsed.GetValue(garbage));
        string extension = parsed.GetValue(perChannel) ? ".exr" : parsed.Extension(format);
        string target = Options.Cutout(parsed.GetRequiredValue(output));
        Batch.Run(terminal, photos[0], target, extension, inputs.All, item => Triangulate(parsed, inputs, item));
    }

    private void SolveMoving(ParseResult parsed, string path, string[] photos, string[] backings)
    {
        bool hasMore =
            parsed.GetValue(perChannel)
            || (parsed.GetValue(shadows) ?? parsed.GetValue(garbage) ?? parsed.GetValue(spillLayer)) is not null;
        if (photos.Length > 0 || backings.Length != 1 || hasMore)
            throw new CaptureRigException(
                "--moving takes one --backing, which is a photograph without the object, and of the other options only --flags."
            );
        string target = OutputGuard.Check(Options.Cutout(parsed.GetRequiredValue(output)), path, backings[0]);
        ImageFile.CheckExtension(target);
        var clip = Imaging.Video.Clip.Open(path, terminal.Tell);
        Image plate = ImageFile.Load(backings[0], terminal.Warn).ToRgb();
        Triangulated result = Batch.Naming([path, backings[0]], () =>
            Keying.Clips.MovingObject.Solve(
                clip.Frames(terminal.Cancel).Select(frame => frame.Load(null).ToRgb()),
                plate
            )
        );
        WarnOfUndecided(new(path, target), result);
        foreach (string warning in result.Warnings)
            terminal.Warn($"{path}: {warning}");
        if (parsed.GetValue(flags) is { } map)
            result.Undecided.Save(OutputGuard.Check(map, target, path, backings[0]));
        result.Cutout.KeepingLocation(parsed.GetValue(keepLocation)).Save(target, bits: 16);
        terminal.Say($"Wrote {target}.");
    }

    private Image WithoutSpill(ParseResult parsed, Triangulated result, Backed first, BatchItem item, string file)
    {
        Vector3? colour = parsed.GetValue(spillColour) is { } text
            ? ColourText.Parse(text)
                ?? throw new CaptureRigException($"--spill-colour is \"{text}\". Give {ColourText.Forms}.")
            : null;
        Image measured = result.Measured!();
        var spill = item.Companion(parsed.GetValue(trimap)) is { } painted
            ? Keying.Plates.SpillLayer.Within(measured, Trimap.Load(painted))
            : Keying.Plates.SpillLayer.Between(measured, result.Cutout);
        if (spill.Shares.Samples.Average(share => share > Keying.Plates.SpillLayer.MostShare ? 1 : 0) > WorthMentioning)
            terminal.Warn(
                $"{item.Input}: parts of the subject show almost only the backing, so their own colour cannot be told. Leave them out of the trimap's white."
            );
        spill.In((x, y) => colour ?? first.Plate.Colour(x, y)).Save(file, bits: 16);
        return spill.Subject;
    }

    private void Triangulate(ParseResult parsed, Inputs inputs, BatchItem item)
    {
        if (parsed.GetValue(perChannel))
            MatteFile.CheckName(item.Output);
        string[] files = [item.Input, .. inputs.Photos.Skip(1).Select(path => item.Companion(path))];
        Backed[] shots = Load(files, inputs.Backings, item);
        var options = new TriangulateOptions
        {
            DropShadows = parsed.GetValue(shadows) == "drop",
            IsExact = parsed.GetValue(exact),
            Garbage = item.Companion(inputs.Garbage),
        };
        Triangulated result = Batch.Naming(inputs.Backings, () => Triangulator.Solve(shots, options));
        WarnOfUndecided(item, result);
        foreach (string warning in result.Warnings)
            terminal.Warn($"{item.Input}: {warning}");
        string Beside(string path) =>
            OutputGuard.Check(
                Directory.Exists(inputs.Photos[0])
                    ? Path.Combine(path, Path.GetFileNameWithoutExtension(item.Output) + ".png")
                    : path,
                [item.Output, parsed.GetValue(trimap), .. files, .. inputs.All]
            );
        if (parsed.GetValue(flags) is { } map)
            result.Undecided.Save(Beside(map));
        Image cutout = parsed.GetValue(spillLayer) is { } layer
            ? WithoutSpill(parsed, result, shots[0], item, Beside(Options.Cutout(layer)))
            : result.Cutout;
        if (parsed.GetValue(perChannel))
            result.PerChannel.Save(item.Output);
        else
            cutout.KeepingLocation(parsed.GetValue(keepLocation)).Save(item.Output, bits: 16);
    }

    private Backed[] Load(string[] files, string[] backings, BatchItem item)
    {
        Image first = ImageFile.Load(files[0], terminal.Warn);
        Image Picture(string path)
        {
            Image image = path == files[0] ? first : ImageFile.Load(path, terminal.Warn);
            first.RequireSameSize(image, path, files[0]);
            return image;
        }

        Backed Pair(string file, string behind) =>
            !Path.Exists(behind) && ColourText.Parse(behind) is { } colour
                ? new(Picture(file), colour)
                : new(Picture(file), Picture(item.Companion(behind)));
        return [.. files.Zip(backings, Pair)];
    }

    private void WarnOfUndecided(BatchItem item, Triangulated result)
    {
        float share = result.Undecided.Samples.Average();
        if (share <= WorthMentioning)
            return;
        terminal.Warn(
            Invariant($"{item.Input}: the backings agree at {100 * share:0.0}% of the pixels, ")
                + "whose alpha was filled in from around. --flags shows where."
        );
    }

    /// <summary>As they were given: each may be a folder.</summary>
    private sealed record Inputs(string[] Photos, string[] Backings, string? Garbage)
    {
        public string?[] All => [.. Photos, .. Backings, Garbage];
    }
}
