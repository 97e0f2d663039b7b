using System.CommandLine;
using System.Globalization;
using CaptureRig.Files;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Cli;

/// <summary>The options that several commands share, and short ways to declare others.</summary>
internal static class Options
{
    private const string UsualRig = "rig.json";

    public static Option<string> RigFile() =>
        Text("--rig", "FILE", $"The rig file. By default ./{UsualRig}, or the simulated rig if there is none.");

    public static Rig LoadRig(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } path ? Rig.Load(path)
        : File.Exists(UsualRig) ? Rig.Load(UsualRig)
        : Rig.Default;

    public static Option<string> Sequence(string byDefault = $"the rig file's, or else {Recipe.DefaultName}")
    {
        var option = Text(
            "--sequence",
            "NAME",
            $"A sequence's name, or a recipe's .json file. By default {byDefault}."
        );
        option.CompletionSources.Add(_ => Recipe.Names("."));
        return option;
    }

    public static Option<bool> Json() => Flag("--json", "Print the result as JSON.");

    public static Option<bool> KeepLocation() =>
        Flag(
            "--keep-location",
            "Keep where a photograph was taken. By default only its copyright, artist and camera are kept."
        );

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    public static Option<string> Text(string name, string value, string description, bool required = false)
    {
        var option = new Option<string>(name)
        {
            HelpName = value,
            Description = description,
            Required = required,
        };
        option.Validators.Add(result =>
        {
            if (result.Tokens.Any(token => token.Value.Length == 0))
                result.AddError($"{name} is empty.");
        });
        return option;
    }

    public static Option<string> Out(string value, string description, bool required = true) =>
        Text("--out", value, description, required);

    public static Option<string[]> Repeated(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    public static Option<string> Choice(string name, string value, string description, params string[] choices)
    {
        var option = Text(name, value, $"{description} One of: {string.Join(", ", choices)}.");
        option.CompletionSources.Add(choices);
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && !choices.Contains(token.Value))
                result.AddError($"{name} is \"{token.Value}\". {Spelling.Suggest(token.Value, choices)}");
        });
        return option;
    }

    public static Argument<string> Input(string name, string description) => new(name) { Description = description };

    public static Argument<string[]> Inputs(string name, string description) =>
        new(name)
        {
            Description = description,
            Arity = ArgumentArity.OneOrMore,
            CustomParser = given => [.. given.Tokens.SelectMany(token => Wildcards.Expand(token.Value))],
        };

    /// <summary>A number option's value, read alike under every locale.</summary>
    public static double? Number(this ParseResult parsed, Option<string> option, double min, double max) =>
        parsed.GetValue(option) is { } text ? Numbers(text, option, 1, min, max)[0] : null;

    public static double[] Numbers(string text, Option option, int count, double min, double max, char separator = ',')
    {
        double[] values =
        [
            .. text.ToLowerInvariant()
                .Split(separator)
                .Select(part =>
                    double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double v)
                        ? v
                        : double.NaN
                ),
        ];
        return values.Length == count && values.All(v => v >= min && v <= max)
            ? values
            : throw new CaptureRigException(
                FormattableString.Invariant($"{option.Name} is \"{text}\". Give {option.HelpName}: ")
                    + FormattableString.Invariant(
                        $"{(count == 1 ? "a number" : $"{count} numbers")} from {min} to {max}, with a "
                    )
                    + "point for decimals."
            );
    }

    public static Option<string> Format() =>
        Choice("--format", "TYPE", "What a folder's results are saved as; by default png.", "png", "exr", "tif");

    /// <summary>What <see cref="Format"/> chose, with its dot.</summary>
    public static string Extension(this ParseResult parsed, Option<string> format) =>
        $".{parsed.GetValue(format) ?? "png"}";

    /// <summary>The frames that an option lists; by default all.</summary>
    public static List<int> Frames(this ParseResult parsed, Option<string> only, Sequence sequence) =>
        FrameList.Parse(parsed.GetValue(only) ?? $"1-{sequence.Count}", sequence.Count);

    public static Option<string> Garbage() =>
        Text("--garbage", "MASK", "A painted mask: white, or any paint on a transparent layer, is removed.");

    public static Option<string> CutoutOut() =>
        Out("CUTOUT", "A straight-alpha .png or .tif, or a premultiplied .exr; or a folder.");

    public static string Cutout(string path) =>
        Path.GetExtension(path).ToUpperInvariant() is ".JPG" or ".JPEG"
            ? throw new CaptureRigException($"{path}: a JPEG cannot hold alpha. End the name with .png, .tif or .exr.")
            : path;

    public static Command With(this Command command, IEnumerable<Option> options)
    {
        foreach (Option option in options)
            command.Add(option);
        return command;
    }

    public static Command Does(this Command command, Action<ParseResult> action)
    {
        command.SetAction(action);
        return command;
    }
}
