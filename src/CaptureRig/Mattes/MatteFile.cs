using System.Globalization;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Imaging.Formats.Exr;
using CaptureRig.Imaging.Origins;

namespace CaptureRig.Mattes;

/// <summary>A matte as one OpenEXR file, with its version and notes in the header.</summary>
internal static class MatteFile
{
    /// <summary>
    /// Version 2 adds the stand's layer, 3 the side screens', and 4 each pixel's kind. A matte is written as the first
    /// that holds it.
    /// </summary>
    public const int Version = 4;
    private const string Prefix = "capturerig:",
        VersionKey = Prefix + "version";

    /// <summary>Pixels. A smaller object is sooner kept than read twice.</summary>
    private const int MostHeld = 4_000_000;

    /// <summary>What a file takes for each pixel of the object, at the least.</summary>
    private const int BytesPerPixel = 16;

    public static void CheckName(string path)
    {
        if (!path.EndsWith(".exr", StringComparison.OrdinalIgnoreCase))
            throw new CaptureRigException($"{path}: a matte is an OpenEXR file. End the name with .exr.");
    }

    public static void Write(
        Matte matte,
        string path,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        CheckName(path);
        var channels = MatteChannels.For(matte);
        var texts = matte.Notes.ToDictionary(note => Prefix + note.Key, note => note.Value);
        foreach (var (name, text) in CreditWriter.ForExr(Credits.InNotes(matte.Notes)))
            texts[name] = text;
        texts[VersionKey] =
            channels.HasKinds ? "4"
            : matte.Sides.Count > 0 ? "3"
            : channels.HasStand ? "2"
            : "1";
        if (matte.Sides.Count > 0)
            texts[SideChannels.Key] = SideChannels.Describe(matte.Sides);
        texts[StFrame.SizeKey] = $"{matte.Width}x{matte.Height}";
        var whole = new ExrWindow(0, 0, matte.Width, matte.Height);
        ExrWindow data = matte.Notes.GetValueOrDefault(Matte.ViewNote) == Matte.CameraView ? WindowOf(matte) : whole;
        ExrChannel[] all = [.. channels.All, .. matte.Sides.SelectMany(side => SideChannels.Of(side.Screen))];
        void Spread(int y, float[][] rows)
        {
            channels.Spread(matte, y, data, rows);
            SideChannels.Spread(matte.Sides, y, rows.AsSpan(channels.All.Count));
        }

        ExrWriter.Write(path, new(whole, data, all) { Texts = texts }, Spread, progress, cancel);
    }

    public static Matte Read(string path)
    {
        using FileStream stream = InputFile.Open(path);
        ExrReader file = Open(stream, path);
        var rows = new MatteRow[file.Height];
        Array.Fill(rows, new());
        ReadRows(file, path, _ => true, (y, row) => rows[y] = row.Copy());
        return new(file.Width, rows)
        {
            HasError = MatteChannels.In(file).HasError,
            Notes = NotesOf(file.Header),
            Sides = [.. SideChannels.ScreensIn(file.Header, path).Select(screen => SideChannels.Read(file, screen))],
        };
    }

    /// <summary>A large matte is left in its file, which is read again whenever its rows are needed.</summary>
    public static MatteRows Stream(string path, int mostHeld = MostHeld)
    {
        ExrHeader header = HeaderOf(path);
        var (whole, data) = (header.Display, header.Data);
        if (
            Math.Min((long)data.Width * data.Height, new FileInfo(path).Length / BytesPerPixel) <= mostHeld
            || header.Unusual is not null
            || header.Texts.ContainsKey(SideChannels.Key)
        )
            return MatteRows.Of(Read(path));
        void ReadAgain(Func<int, bool> isWanted, RowVisit visit)
        {
            using FileStream stream = InputFile.Open(path);
            ExrReader file = Open(stream, path);
            if ((file.Header.Display, file.Header.Data) != (whole, data))
                throw new CaptureRigException($"{path} was replaced while it was being read. Try again.");
            ReadRows(file, path, isWanted, visit);
        }

        Box reach = new Box(data.Left - whole.Left, data.Top - whole.Top, data.Width, data.Height).Within(
            whole.Width,
            whole.Height
        );
        return MatteRows.Made(whole.Width, whole.Height, reach, ReadAgain) with { Notes = NotesOf(header) };
    }

    /// <summary>A matte's notes, from its header alone; null if the file is something else.</summary>
    public static Dictionary<string, string>? Peek(string path)
    {
        if (ImageHeader.Sniff(path) != ImageFormat.Exr)
            return null;
        using var stream = InputFile.Open(path);
        List<ExrHeader> parts = ExrReader.ReadHeaders(stream, path);
        bool Has(string name) => parts.Exists(part => part.Channels.Exists(channel => channel.Name == name));
        return Has("stmap.R") && Has("AR") ? NotesOf(parts[0]) : null;
    }

    /// <summary>From the header alone.</summary>
    public static (int Width, int Height) SizeOf(string path)
    {
        ExrWindow whole = HeaderOf(path).Display;
        return (whole.Width, whole.Height);
    }

    private static ExrHeader HeaderOf(string path)
    {
        using FileStream stream = InputFile.Open(path);
        return ExrReader.ReadHeaders(stream, path)[0];
    }

    private static ExrReader Open(FileStream stream, string path)
    {
        ExrReader file = ExrFile.Open(stream, path);
        if (
            file.Header.Texts.TryGetValue(VersionKey, out string? version)
            && !(int.TryParse(version, CultureInfo.InvariantCulture, out int number) && number <= Version)
        )
            throw new CaptureRigException(
                $"{path} has matte format version {Spelling.Shorten(version)}, and this release reads up to "
                    + $"{Version}. Update CaptureRig."
            );
        if (MatteChannels.Required.FirstOrDefault(name => !file.Has(name)) is { } missing)
            throw new CaptureRigException(
                $"{path} is not an environment matte: it has no channel {missing}. Use a file that \"solve\" wrote."
            );
        return file;
    }

    private static void ReadRows(ExrReader file, string path, Func<int, bool> isWanted, RowVisit visit)
    {
        var channels = MatteChannels.In(file);
        StFrame frame = StFrame.Find(file, path);
        using var scratch = new ThreadLocal<MatteRow>(() => new());
        void Gather(int y, float[][] values)
        {
            MatteRow row = scratch.Value!;
            row.Clear();
            channels.Gather(values, y, frame, file.Columns, new(file.Width, PixelKinds.UsualCeiling), row);
            visit(y, row);
        }

        file.ReadRows([.. channels.All.Select(channel => channel.Name)], Gather, isWanted);
    }

    /// <summary>The object's pixels. A file must have at least one.</summary>
    private static ExrWindow WindowOf(Matte matte) =>
        matte.Bounds is { } box ? new(box.X, box.Y, box.Width, box.Height) : new(0, 0, 1, 1);

    private static Dictionary<string, string> NotesOf(ExrHeader header) =>
        header
            .Texts.Where(text =>
                text.Key.StartsWith(Prefix, StringComparison.Ordinal)
                && text.Key is not (VersionKey or StFrame.SizeKey or SideChannels.Key)
            )
            .ToDictionary(text => text.Key[Prefix.Length..], text => text.Value);
}
