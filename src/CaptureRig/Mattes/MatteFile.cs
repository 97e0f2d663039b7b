using System.Globalization;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;

namespace CaptureRig.Mattes;

/// <summary>A matte as one OpenEXR file, with its version and notes in the header.</summary>
internal static class MatteFile
{
    /// <summary>Version 2 adds the stand's layer. A matte without one is written as version 1.</summary>
    public const int Version = 2;
    private const string Prefix = "capturerig:",
        VersionKey = Prefix + "version";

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
        texts[VersionKey] = $"{(channels.HasStand ? Version : 1)}";
        texts[StFrame.SizeKey] = $"{matte.Width}x{matte.Height}";
        var whole = new ExrWindow(0, 0, matte.Width, matte.Height);
        ExrWindow data = matte.Notes.GetValueOrDefault(Matte.ViewNote) == Matte.CameraView ? WindowOf(matte) : whole;
        var layout = new ExrLayout(whole, data, channels.All) { Texts = texts };
        ExrWriter.Write(path, layout, (y, rows) => channels.Spread(matte, y, data, rows), progress, cancel);
    }

    public static Matte Read(string path)
    {
        using FileStream stream = InputFile.Open(path);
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
        var channels = MatteChannels.In(file);
        StFrame frame = StFrame.Find(file, path);
        var rows = new MatteRow[file.Height];
        Array.Fill(rows, new());
        Image? error = channels.Error < 0 ? null : new(file.Width, file.Height, 1);
        using var scratch = new ThreadLocal<MatteRow>(() => new());
        void Take(int y, float[][] values)
        {
            MatteRow row = scratch.Value!;
            row.Clear();
            channels.Gather(values, y, frame, file.Columns, row);
            rows[y] = row.Copy();
            if (error is not null)
                values[channels.Error].AsSpan(file.Columns).CopyTo(error.Samples.AsSpan(y * file.Width)[file.Columns]);
        }

        file.ReadRows([.. channels.All.Select(channel => channel.Name)], Take);
        return new(file.Width, rows) { Error = error, Notes = NotesOf(file.Header) };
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
        using FileStream stream = InputFile.Open(path);
        ExrWindow whole = ExrReader.ReadHeaders(stream, path)[0].Display;
        return (whole.Width, whole.Height);
    }

    /// <summary>The object's pixels. A file must have at least one.</summary>
    private static ExrWindow WindowOf(Matte matte) =>
        matte.Bounds is { } box ? new(box.X, box.Y, box.Width, box.Height) : new(0, 0, 1, 1);

    private static Dictionary<string, string> NotesOf(ExrHeader header) =>
        header
            .Texts.Where(text =>
                text.Key.StartsWith(Prefix, StringComparison.Ordinal) && text.Key is not (VersionKey or StFrame.SizeKey)
            )
            .ToDictionary(text => text.Key[Prefix.Length..], text => text.Value);
}
