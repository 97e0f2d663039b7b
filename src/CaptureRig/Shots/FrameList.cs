using System.Globalization;
using CaptureRig.Files;

namespace CaptureRig.Shots;

/// <summary>Frames as people list them: counted from 1, with ranges, as in "3,7-9".</summary>
internal static class FrameList
{
    public static string Format(IEnumerable<int> indices) =>
        string.Join(
            ",",
            indices
                .Distinct()
                .Order()
                .Select((index, position) => (Number: index + 1, Run: index - position))
                .GroupBy(frame => frame.Run, frame => frame.Number)
                .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}")
        );

    public static List<int> Parse(string text, int count)
    {
        int Index(string number) =>
            int.TryParse(number, NumberStyles.Integer, CultureInfo.InvariantCulture, out int n) && n >= 1 && n <= count
                ? n - 1
                : throw new CaptureRigException(
                    $"\"{Spelling.Shorten(text)}\" is not a list of this sequence's frames. "
                        + $"Give numbers from 1 to {count}, as in 3,7-9."
                );
        return
        [
            .. text.Split(',')
                .Select(part => part.Split('-', 2).Select(Index).Order().ToArray())
                .SelectMany(ends => Enumerable.Range(ends[0], ends[^1] - ends[0] + 1))
                .Distinct()
                .Order(),
        ];
    }
}
