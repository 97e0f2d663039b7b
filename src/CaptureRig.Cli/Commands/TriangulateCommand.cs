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
        if (parsed.GetValue(flags) is { } map)
        {
            bool isFolder = Directory.Exists(inputs.Photos[0]);
            string target = isFolder ? Path.Combine(map, Path.GetFileNameWithoutExtension(item.Output) + ".png") : map;
            result.Undecided.Save(OutputGuard.Check(target, [item.Output, .. files, .. inputs.All]));
        }
        if (parsed.GetValue(perChannel))
            result.PerChannel.Save(item.Output);
        else
            result.Cutout.KeepingLocation(parsed.GetValue(keepLocation)).Save(item.Output, bits: 16);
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
