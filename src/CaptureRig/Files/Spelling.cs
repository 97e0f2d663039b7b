namespace CaptureRig.Files;

/// <summary>Finds what a mistyped name was meant to be.</summary>
internal static class Spelling
{
    public static string Nearest(string word, IEnumerable<string> valid) =>
        valid.MinBy(candidate => Distance(Shorten(word).ToUpperInvariant(), candidate.ToUpperInvariant()))!;

    public static string Suggest(string word, IReadOnlyCollection<string> valid) =>
        $"Did you mean \"{Nearest(word, valid)}\"? The choices are {string.Join(", ", valid)}.";

    /// <summary>A user's text, cut to a length that fits in a message.</summary>
    public static string Shorten(string text) => text.Length <= 60 ? text : text[..60] + "...";

    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char c in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
                (diagonal, row[j]) = (
                    row[j],
                    Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (c == b[j - 1] ? 0 : 1))
                );
        }
        return row[^1];
    }
}
