using System.CommandLine;
using CaptureRig.Imaging;
using CaptureRig.Keying;
using CaptureRig.Shots;

namespace CaptureRig.Cli.Commands;

internal static class TriangulateCommand
{
    public static Command Create(Terminal terminal)
    {
        var photo = Options.Repeated(
            "--photo",
            "A",
            "The subject before a backing; or a folder of subjects, by name. Give two or more."
        );
        var backing = Options.Repeated(
            "--backing",
            "A0",
            "That backing alone, or its colour: a name, #rrggbb or R,G,B."
        );
        var perChannel = Options.Flag(
            "--per-channel",
            "An alpha for each channel, for coloured glass. The result is then a matte's .exr."
        );
        var shadows = Options.Choice(
            "--shadows",
            "WHAT",
            "What to do with shadows on the backing; by default keep.",
            "keep",
            "drop"
        );
        var garbage = Options.Text(
            "--garbage",
            "MASK",
            "A painted mask: white, or any paint on a transparent layer, is removed."
        );
        var flags = Options.Text(
            "--flags",
            "IMAGE",
            "Also write where the backings agreed, so that alpha was filled in."
        );
        var output = Options.Out("CUTOUT", "A straight-alpha .png or .tif, or a premultiplied .exr; or a folder.");
        var format = Options.Format();
        return new Command(
            "triangulate",
            "Cut a still subject out exactly, from photographs before two or more backings."
        )
        {
            photo,
            backing,
            perChannel,
            shadows,
            garbage,
            flags,
            output,
            format,
        }.Does(parsed =>
        {
            string[] photos = parsed.GetValue(photo) ?? [];
            string[] backings = parsed.GetValue(backing) ?? [];
            if (photos.Length < 2 || photos.Length != backings.Length)
                throw new CaptureRigException(
                    $"There are {photos.Length} photographs and {backings.Length} backings. "
                        + "Give two or more pairs of --photo and --backing."
                );
            string?[] inputs = [.. photos, .. backings, parsed.GetValue(garbage)];
            string extension = parsed.GetValue(perChannel) ? ".exr" : $".{parsed.GetValue(format) ?? "png"}";
            Batch.Run(terminal, photos[0], Options.Cutout(parsed.GetRequiredValue(output)), extension, inputs, item =>
            {
                if (parsed.GetValue(perChannel))
                    Mattes.MatteFile.CheckName(item.Output);
                string[] files = [item.Input, .. photos.Skip(1).Select(item.Companion)];
                Image first = ImageFile.Load(files[0], terminal.Warn);
                Image Load(string path)
                {
                    Image image = path == files[0] ? first : ImageFile.Load(path, terminal.Warn);
                    first.RequireSameSize(image, path, files[0]);
                    return image;
                }

                Backed[] shots =
                [
                    .. files.Zip(backings, (file, behind) =>
                        !Path.Exists(behind) && Options.Colour(behind) is { } colour
                            ? new Backed(Load(file), colour)
                            : new(Load(file), Load(item.Companion(behind)))
                    ),
                ];
                var options = new TriangulateOptions
                {
                    DropShadows = parsed.GetValue(shadows) == "drop",
                    Garbage = parsed.GetValue(garbage) is { } mask ? item.Companion(mask) : null,
                };
                Triangulated result = Batch.Naming(backings, () => Triangulator.Solve(shots, options));
                if (result.Undecided.Samples.Average() is > 0.0005f and var share)
                    terminal.Warn(
                        FormattableString.Invariant(
                            $"{item.Input}: the backings agree at {100 * share:0.0}% of the pixels, "
                        ) + "whose alpha was filled in from around. --flags shows where."
                    );
                if (
                    parsed.GetValue(flags) is { } map
                    && (
                        Directory.Exists(photos[0])
                            ? Path.Combine(map, Path.GetFileNameWithoutExtension(item.Output) + ".png")
                            : map
                    )
                        is var target
                )
                    result.Undecided.Save(OutputGuard.Check(target, [item.Output, .. files, .. inputs]));
                if (parsed.GetValue(perChannel))
                    result.PerChannel.Save(item.Output);
                else
                    result.Cutout.Save(item.Output, 16);
            });
        });
    }
}
