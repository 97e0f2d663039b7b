using System.CommandLine;
using System.Text.RegularExpressions;

namespace CaptureRig.Cli;

/// <summary>The library's messages name its properties, in backticks. This gives each as the flag that sets it.</summary>
internal static partial class Flags
{
    /// <summary>Those that are not the property's own name, or not in every command.</summary>
    private static readonly Dictionary<string, string[]> Others = new()
    {
        ["Output"] = ["--out", "--rig"],
        ["FramesPerSecond"] = ["--fps"],
        ["Seconds"] = ["--every"],
        ["Centre"] = ["--at"],
        ["ObjectNumber"] = ["--object"],
        ["Replace"] = ["--force"],
        ["WithStand"] = ["--stand"],
    };

    /// <summary>A word that is no flag of this command or another may be the user's own, and stays.</summary>
    public static string In(string message, Command command) =>
        Property().Replace(message, named => FlagOf(named.Groups[1].Value, command) ?? named.Value);

    private static string? FlagOf(string property, Command command)
    {
        string own = $"-{Capital().Replace(property, "-$0").ToLowerInvariant()}";
        // A list is named in the plural, and its flag is given once for each.
        string[] likely = [own, own.TrimEnd('s'), .. Others.GetValueOrDefault(property, [])];
        var commands = command.Parents.OfType<Command>().SelectMany(parent => parent.Subcommands).Prepend(command);
        return commands
            .SelectMany(each => likely.Intersect(each.Options.Select(option => option.Name)))
            .FirstOrDefault();
    }

    [GeneratedRegex("`([A-Z][A-Za-z0-9]*)`")]
    private static partial Regex Property();

    [GeneratedRegex("[A-Z]")]
    private static partial Regex Capital();
}
