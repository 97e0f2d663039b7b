using System.Globalization;
using System.Text.RegularExpressions;
using CaptureRig.Imaging.Formats.Exr;
using CaptureRig.Numerics;

namespace CaptureRig.Mattes;

/// <summary>
/// The picture that a matte's ST-map runs from 0 to 1 across, in the file's pixels. It is the file's own, until another
/// tool crops the matte and leaves the map's values as they were.
/// </summary>
/// <param name="Size">Its width and height.</param>
/// <param name="Corner">The pixel of it that is the file's first.</param>
internal readonly record struct StFrame(Vector2 Size, Vector2 Corner)
{
    /// <summary>The attribute that holds the size at which a matte was written.</summary>
    public const string SizeKey = "capturerig:size";

    /// <summary>Pixels by which a clear one may miss its own place, through rounding.</summary>
    private const float Rounding = 0.02f;

    /// <summary>A clear pixel is its own source, so a cropped matte's clear pixels tell where it was cut from.</summary>
    public static StFrame Find(ExrReader file, string name)
    {
        var own = new Vector2(file.Width, file.Height);
        Vector2? written = WrittenSize(file.Header);
        if (written == own)
            return new(own, default);
        List<(Vector2 Pixel, Vector2 St)> clear = ClearPixels(file);
        StFrame frame = clear.Count > 0 ? Fit(clear, written) : new(own, default);
        bool fits =
            clear.Count(seen => Vector2.Distance(frame.ToPixel(seen.St), seen.Pixel) > Rounding) <= clear.Count / 4;
        return (clear.Count == 0 ? written is null : fits)
            ? frame
            : throw new CaptureRigException(
                $"{name} has been resized or cropped by another tool, and where its map points can no longer be told. "
                    + "Use the matte as \"solve\" wrote it, and place it with `Centre`, `Size` or `Crop`."
            );
    }

    public Vector2 ToPixel(Vector2 st) => StMap.ToPixel(st, (int)Size.X, (int)Size.Y) - Corner;

    /// <summary>Earlier releases wrote no size, but the rig and the scale give it.</summary>
    private static Vector2? WrittenSize(ExrHeader header)
    {
        string Note(string key) => header.Texts.GetValueOrDefault(key, "");
        static Vector2? Pair(Match found) =>
            found.Success
                ? new(
                    float.Parse(found.Groups[1].Value, CultureInfo.InvariantCulture),
                    float.Parse(found.Groups[2].Value, CultureInfo.InvariantCulture)
                )
                : null;
        Vector2? backdrop = Pair(
            Regex.Match(Note("capturerig:rig"), "backdrop.*\"width\":([0-9]{1,5}),\"height\":([0-9]{1,5})")
        );
        return Pair(Regex.Match(Note(SizeKey), "^([0-9]{1,5})x([0-9]{1,5})$"))
            ?? (
                backdrop is { } size
                && float.TryParse(Note("capturerig:scale"), CultureInfo.InvariantCulture, out float scale)
                    ? Vector2.Round(size * scale)
                    : null
            );
    }

    private static List<(Vector2 Pixel, Vector2 St)> ClearPixels(ExrReader file)
    {
        List<(Vector2, Vector2)> clear = [];
        void Take(int y, float[][] rows)
        {
            var columns = Enumerable
                .Range(0, file.Width)
                .Where(x => rows[2..].All(channel => channel[x] == 0) && (rows[0][x], rows[1][x]) != (0, 0));
            lock (clear)
                clear.AddRange(
                    columns
                        .Take(1)
                        .Concat(columns.Reverse().Take(1))
                        .Select(x => (new Vector2(x, y), new Vector2(rows[0][x], rows[1][x])))
                );
        }

        file.ReadRows(["stmap.R", "stmap.G", "AR", "AG", "AB"], Take);
        return [.. clear.OrderBy(seen => (seen.Item1.Y, seen.Item1.X))];
    }

    /// <summary>Without a written size, it follows from how fast the map grows.</summary>
    private static StFrame Fit(List<(Vector2 Pixel, Vector2 St)> clear, Vector2? written)
    {
        float Length(int axis)
        {
            var (first, last) = (clear.MinBy(seen => seen.Pixel[axis]), clear.MaxBy(seen => seen.Pixel[axis]));
            float length = MathF.Round(Math.Abs((last.Pixel - first.Pixel)[axis] / (last.St - first.St)[axis]));
            return length is >= 1 and <= Files.Limits.Side ? length : 1;
        }

        var uncut = new StFrame(written ?? new(Length(0), Length(1)), default);
        float Cut(int axis) => MathF.Round(clear.Select(seen => (uncut.ToPixel(seen.St) - seen.Pixel)[axis]).Median());
        return uncut with { Corner = new(Cut(0), Cut(1)) };
    }
}
