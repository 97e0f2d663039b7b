using System.CommandLine;
using System.Globalization;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Jobs;
using CaptureRig.Rigs;

namespace CaptureRig.Cli;

/// <summary>The options that several commands share, and short ways to declare others.</summary>
internal static class Options
{
    private const string UsualRig = "rig.json";

    public static Option<string> RigFile() =>
        Text("--rig", "FILE", $"The rig file. By default ./{UsualRig}, or the simulated rig if there is none.");

    /// <param name="parsed">The command line.</param>
    /// <param name="option">The one that names the file.</param>
    /// <param name="withoutFile">The rig where none is named and the folder has none. By default the simulated one.</param>
    public static Rig LoadRig(this ParseResult parsed, Option<string> option, Rig? withoutFile = null) =>
        parsed.RigPath(option) is { } path ? Rig.Load(path) : withoutFile ?? Rig.Default;

    /// <summary>Null if none is named, and the folder has none.</summary>
    public static string? RigPath(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) ?? (File.Exists(UsualRig) ? UsualRig : null);

    public static Option<string> Sequence(string byDefault = "the rig file's, or else phase")
    {
        var option = Text(
            "--sequence",
            "NAME",
            $"A sequence's name, or a recipe's .json file. By default {byDefault}."
        );
        option.CompletionSources.Add(_ =>
            PatternJob.Sequences(RigHere() ?? Rig.Default).Select(sequence => sequence.Name)
        );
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

    /// <summary>Null also if the command does not have the option.</summary>
    public static string? Given(this ParseResult parsed, Option<string> option) =>
        parsed.CommandResult.Command.Options.Contains(option) ? parsed.GetValue(option) : null;

    public static bool IsSet(this ParseResult parsed, Option<bool> flag) =>
        parsed.GetResult(flag) is not null && parsed.GetValue(flag);

    /// <summary>A number option's value, read alike under every locale. Its range is the library's to check.</summary>
    public static double? Number(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? Numbers(text, option, 1)[0] : null;

    public static float? Single(this ParseResult parsed, Option<string> option) => (float?)parsed.Number(option);

    public static int? Whole(this ParseResult parsed, Option<string> option) => (int?)parsed.Number(option);

    public static float[] Singles(string text, Option option, int count) =>
        Array.ConvertAll(Numbers(text, option, count), number => (float)number);

    public static double[] Numbers(string text, Option option, int count, char separator = ',')
    {
        static double Read(string part) =>
            double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                ? value
                : double.NaN;
        double[] values = Array.ConvertAll(text.ToLowerInvariant().Split(separator), Read);
        return values.Length == count && values.All(double.IsFinite)
            ? values
            : throw new UsageException(
                $"{option.Name} is \"{text}\". Give {option.HelpName}: {(count == 1 ? "a number" : $"{count} numbers")}, with a point for decimals."
            );
    }

    public static Vector3? Colour(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text
            ? ColourText.Parse(text)
                ?? throw new UsageException($"{option.Name} is \"{text}\". Give {ColourText.Forms}.")
            : null;

    public static Option<string> Format() =>
        Choice("--format", "TYPE", "What a folder's results are saved as; by default png.", "png", "exr", "tif");

    /// <summary>What <see cref="Format"/> chose.</summary>
    public static string FormatOf(this ParseResult parsed, Option<string> format) => parsed.GetValue(format) ?? "png";

    public static Option<string> Garbage() =>
        Text("--garbage", "MASK", "A painted mask: white, or any paint on a transparent layer, is removed.");

    public static Option<string> CutoutOut() =>
        Out("CUTOUT", "A straight-alpha .png or .tif, or a premultiplied .exr; or a folder.");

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

    private static Rig? RigHere() => File.Exists(UsualRig) ? Rig.Load(UsualRig) : null;
}
