using System.Text.RegularExpressions;

namespace CaptureRig.Devices;

/// <summary>Takes out of a text what says who and where its user is.</summary>
internal static partial class Redaction
{
    public static string Of(string text) =>
        Of(text, Environment.UserName, Environment.GetFolderPath(Environment.SpecialFolder.UserProfile));

    /// <param name="text">Plain, or JSON.</param>
    /// <param name="user">The account's name.</param>
    /// <param name="home">Its folder.</param>
    public static string Of(string text, string user, string home)
    {
        foreach (string name in new[] { user, Path.GetFileName(home) }.Where(name => name.Length > 0))
            text = Regex.Replace(text, $@"(?<=[/\\]){Regex.Escape(name)}(?![\w-])", "USER", RegexOptions.IgnoreCase);
        return Identifying().Replace(HomeFolder().Replace(text, "USER"), "${label}(dropped)");
    }

    /// <summary>Anyone's: a shot may have come from another computer.</summary>
    [GeneratedRegex(@"(?<=[/\\](home|Users|media)[/\\]+)[^/\\""\n]+(?=[/\\])", RegexOptions.IgnoreCase)]
    private static partial Regex HomeFolder();

    [GeneratedRegex(
        @"(?<label>(serial|\bgps|latitude|longitude)[\w ]{0,20}""?\s*[:=]\s*""?)[^""\n]+",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Identifying();
}
