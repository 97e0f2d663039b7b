using System.Text.Json.Nodes;
using CaptureRig.Calibration;
using CaptureRig.Files;
using CaptureRig.Shots;

namespace CaptureRig.Solving.Storing;

/// <summary>What a user has said of a matte. Places that were given in another view are left out.</summary>
/// <param name="Strokes">Their file.</param>
/// <param name="IsTableKept">Whether the table is part of the object.</param>
/// <param name="HasWhite">Whether the object's white has been set.</param>
/// <param name="White">The pixel that sets it.</param>
internal readonly record struct Corrections(string? Strokes, bool IsTableKept, bool HasWhite, Vector2? White);

/// <summary>
/// How a shot was last solved. The calibration and the pictures that were used are copied into the shot, which so
/// names nothing outside its folder, and solves alike after the rig has been calibrated again.
/// </summary>
internal sealed class SolveMemory
{
    /// <summary>Version 2 adds the white point and the plate, and 3 the table, its strokes, and marks from another view.</summary>
    public const int Version = 3;
    public const string FileName = "solve.json";
    private const string CopiesName = "solved-with";

    /// <summary>Hexadecimal digits of a checksum in a copy's name.</summary>
    private const int NameDigits = 16;

    private readonly string shot;
    private readonly List<Entry> entries;

    public SolveMemory(string shot)
    {
        this.shot = shot;
        entries = File.Exists(FilePath)
            ? JsonField.Load(FilePath).Versioned(Version)["mattes"].Items().ConvertAll(Entry.Read)
            : [];
    }

    private string FilePath => Shot.Inside(shot, FileName);

    /// <summary>As that file was last solved; or else as the shot's own matte was, with the latest calibration.</summary>
    public SolveOptions Recall(string target)
    {
        Entry? same = entries.Find(entry => entry.Matte == KeyOf(target));
        Entry like = same
            ?? entries.Find(entry => entry.Matte == ShotSolve.UsualName)
            ?? new("") { Table = TableChoice.Remove };
        string calibration = (same ?? entries.LastOrDefault())?.Calibration ?? "";
        RigCalibration? measured = Copy(calibration) is { } folder ? RigCalibration.Load(folder) : null;
        return new()
        {
            Calibration = measured,
            // Before version 3, only a calibration could remove a table.
            Table = like.Table ?? (measured?.HasStand == true ? TableChoice.Remove : TableChoice.Keep),
            Strokes = Copy(like.Strokes),
            GarbageOn = like.GarbageOn,
            StrokesOn = like.StrokesOn,
            WhiteOn = like.WhiteOn,
            View = like.View,
            Scale = like.Scale,
            Beauty = Copy(like.Beauty),
            Garbage = Copy(like.Garbage),
            White = like.White,
            Plate = Copy(like.Plate),
        };
    }

    /// <summary>What was said by hand for the shot's own matte. No calibration is read.</summary>
    public Corrections OfOwnMatte() =>
        entries.Find(entry => entry.Matte == ShotSolve.UsualName) is { } own
            ? new(
                own.StrokesOn is null ? Copy(own.Strokes) : null,
                own.Table == TableChoice.Keep || (own.Table is null && own.Calibration.Length == 0),
                HasWhite: own.White is not null,
                own.WhiteOn is null ? own.White : null
            )
            : default;

    /// <summary>A shot that has only been solved plainly is left untouched.</summary>
    public void Remember(string target, SolveOptions options)
    {
        if (entries.Count == 0 && options == new SolveOptions())
            return;
        var entry = new Entry(
            KeyOf(target),
            Keep(options.Calibration),
            options.View,
            options.Scale,
            Keep(options.Beauty),
            Keep(options.Garbage),
            options.White,
            Keep(options.Plate),
            options.Table,
            Keep(options.Strokes),
            options.GarbageOn,
            options.StrokesOn,
            options.WhiteOn
        );
        if (entries.LastOrDefault() == entry)
            return;
        entries.RemoveAll(earlier => earlier.Matte == entry.Matte);
        entries.Add(entry);
        var json = new JsonObject
        {
            ["version"] = Version,
            ["mattes"] = new JsonArray([.. entries.Select(each => each.ToJson())]),
        };
        AtomicFile.WriteText(FilePath, JsonField.Format(json));
    }

    /// <summary>It only tells files apart, and is never opened.</summary>
    private string KeyOf(string target) => Path.GetRelativePath(shot, target).Replace('\\', '/');

    private string? Copy(string name) => name.Length == 0 ? null : Shot.Inside(shot, CopiesName, name);

    private string Keep(RigCalibration? calibration)
    {
        if (calibration is null)
            return "";
        string name = $"calibration-{calibration.Fingerprint[..NameDigits]}";
        if (Shot.Inside(shot, CopiesName, name) is var folder && !CalibrationFile.Exists(folder))
            calibration.Save(folder);
        return name;
    }

    private string Keep(string? picture)
    {
        if (picture is null)
            return "";
        byte[] bytes = InputFile.ReadBytes(picture);
        string extension = string.Concat(Path.GetExtension(picture).Where(char.IsAsciiLetterOrDigit));
        string name = $"{Shot.Checksum(bytes)[..NameDigits]}.{extension}".TrimEnd('.');
        if (Shot.Inside(shot, CopiesName, name) is var copy && !File.Exists(copy))
            AtomicFile.Write(copy, bytes);
        return name;
    }

    /// <summary>One matte's options. Copies are given by name, and none is empty text.</summary>
    private sealed record Entry(
        string Matte,
        string Calibration = "",
        MatteView View = MatteView.Backdrop,
        double Scale = 1,
        string Beauty = "",
        string Garbage = "",
        Vector2? White = null,
        string Plate = "",
        TableChoice? Table = null,
        string Strokes = "",
        Painted? GarbageOn = null,
        Painted? StrokesOn = null,
        Painted? WhiteOn = null
    )
    {
        public static Entry Read(JsonField json)
        {
            string Name(string key) => json[key].Text("").Length == 0 ? "" : Shot.PlainName(json[key], CopiesName);
            Painted? On(string key) => json[key].Present ? PixelsIn(json[key]) : null;
            return new(
                json["matte"].Text(),
                Name("calibration"),
                PixelsIn(json).View,
                PixelsIn(json).Scale,
                Name("beauty"),
                Name("garbage"),
                json["white"].Present ? new Vector2(json["white"].Floats(2, 0, Limits.Side)) : null,
                Name("plate"),
                json["table"].Present
                    ? Enum.Parse<TableChoice>(
                        json["table"].Choice(Enum.GetNames<TableChoice>(), nameof(TableChoice.Remove))
                    )
                    : null,
                Name("strokes"),
                On("garbageOn"),
                On("strokesOn"),
                On("whiteOn")
            );
        }

        private static Painted PixelsIn(JsonField json) =>
            new(
                Enum.Parse<MatteView>(json["view"].Choice(Enum.GetNames<MatteView>(), nameof(MatteView.Backdrop))),
                json["scale"].Number(SolveOptions.SmallestScale, SolveOptions.LargestScale, 1)
            );

        public JsonObject ToJson()
        {
            JsonObject json = new()
            {
                ["matte"] = Matte,
                ["calibration"] = Calibration,
                ["view"] = View.ToString().ToLowerInvariant(),
                ["scale"] = Scale,
                ["beauty"] = Beauty,
                ["garbage"] = Garbage,
            };
            if (White is { } point)
                json["white"] = JsonField.Array([point.X, point.Y]);
            if (Plate.Length > 0)
                json["plate"] = Plate;
            if (Table is { } choice)
                json["table"] = choice.ToString().ToLowerInvariant();
            if (Strokes.Length > 0)
                json["strokes"] = Strokes;
            foreach (
                var (key, on) in new[] { ("garbageOn", GarbageOn), ("strokesOn", StrokesOn), ("whiteOn", WhiteOn) }
            )
            {
                if (on is not null)
                    json[key] = new JsonObject
                    {
                        ["view"] = on.View.ToString().ToLowerInvariant(),
                        ["scale"] = on.Scale,
                    };
            }
            return json;
        }
    }
}
