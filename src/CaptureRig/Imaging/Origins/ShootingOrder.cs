using System.Globalization;
using System.Text.RegularExpressions;
using CaptureRig.Files;
using CaptureRig.Imaging.Formats;

namespace CaptureRig.Imaging.Origins;

/// <summary>The order in which photographs were taken: by the camera's clock, and within a second by its counter.</summary>
internal static partial class ShootingOrder
{
    /// <param name="files">In the order of their names.</param>
    public static List<string> Of(IReadOnlyList<string> files)
    {
        List<string> counted = ByCounter(files);
        List<DateTime?> times = [.. counted.Select(TimeOf).TakeWhile(time => time is not null)];
        return times.Count < counted.Count
            ? counted
            : [.. counted.Zip(times).OrderBy(pair => pair.Second).Select(pair => pair.First)];
    }

    /// <summary>A counter of four digits goes on from 9999 to 0001, so in a folder the highest numbers may be the first.</summary>
    /// <param name="files">In the order of their names.</param>
    public static List<string> ByCounter(IReadOnlyList<string> files) =>
        [.. files.GroupBy(Path.GetDirectoryName).SelectMany(folder => Unrolled([.. folder]))];

    private static IEnumerable<string> Unrolled(List<string> files)
    {
        const int HalfWay = 5000;
        int?[] counts = [.. files.Select(CountOf)];
        int jump = Enumerable.Range(1, files.Count - 1).FirstOrDefault(n => counts[n] - counts[n - 1] > HalfWay);
        return counts.Contains(null) ? files : files.Skip(jump).Concat(files.Take(jump));
    }

    private static int? CountOf(string file) =>
        Counter().Match(Path.GetFileNameWithoutExtension(file)) is { Success: true } found
            ? int.Parse(found.Value, CultureInfo.InvariantCulture)
            : null;

    private static DateTime? TimeOf(string file) => ImageHeader.Read(InputFile.ReadBytes(file), file).Taken;

    [GeneratedRegex("[0-9]{4}$")]
    private static partial Regex Counter();
}
