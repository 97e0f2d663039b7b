using System.Text.RegularExpressions;

namespace CaptureRig.Tests;

public sealed class ManualTests
{
    private static IEnumerable<string> AnchorsOf(string page) =>
        from line in File.ReadLines(page)
        where line.StartsWith('#')
        select Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), "[^a-z0-9 -]", "").Replace(' ', '-');

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading()
    {
        var broken =
            from page in Directory
                .GetFiles(Path.Combine(Repository, "docs"), "*.md")
                .Append(Path.Combine(Repository, "README.md"))
            from link in Regex.Matches(File.ReadAllText(page), @"\]\((?!http)([^)#]*)#?([^)]*)\)")
            let file = link.Groups[1].Length == 0
                ? page
                : Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value)
            where !File.Exists(file) || link.Groups[2].Length > 0 && !AnchorsOf(file).Contains(link.Groups[2].Value)
            select $"{page}: {link.Value}";
        Assert.Empty(broken);
    }

    [Fact]
    public void The_warnings_page_quotes_what_the_program_says()
    {
        string source = string.Concat(
            Directory
                .GetFiles(Path.Combine(Repository, "src"), "*.cs", SearchOption.AllDirectories)
                .Select(File.ReadAllText)
        );
        string said = Regex.Replace(source, "\"\\)?\\s+\\+ \\$?\"", "").Replace("\\\"", "\"");
        var phrases =
            from row in File.ReadLines(Path.Combine(Repository, "docs/warnings.md"))
            where row.StartsWith("| ", StringComparison.Ordinal) && !Regex.IsMatch(row, @"^\| (It says|---)")
            from phrase in row.Split('|')[1].Split([';', '…'], StringSplitOptions.TrimEntries)
            select phrase;
        Assert.DoesNotContain(phrases, phrase => !said.Contains(phrase, StringComparison.OrdinalIgnoreCase));
    }
}
