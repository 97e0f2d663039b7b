using System.CommandLine;
using System.Text.Json;

namespace CaptureRig.Cli;

/// <summary>An option that names a member of an enumeration: <c>LowerBound</c> is <c>lower-bound</c>.</summary>
internal sealed class EnumChoice<T>(string name, string value, string description)
    where T : struct, Enum
{
    public Option<string> Option { get; } =
        Options.Choice(name, value, description, [.. Enum.GetValues<T>().Select(Word)]);

    public T? In(ParseResult parsed) =>
        parsed.GetValue(Option) is { } word ? Enum.GetValues<T>().First(member => Word(member) == word) : null;

    private static string Word(T member) => JsonNamingPolicy.KebabCaseLower.ConvertName(member.ToString());
}
