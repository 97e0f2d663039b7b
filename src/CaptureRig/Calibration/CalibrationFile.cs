using System.Text.Json.Nodes;
using CaptureRig.Developing;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Registration;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Calibration;

/// <summary>A calibration's folder: its description in JSON, and the clean plate that the description names.</summary>
internal static class CalibrationFile
{
    /// <summary>
    /// Version 2 adds the stand, 3 the colour of the charts, and 4 the margin of side bands. Each is written as the
    /// first that holds it.
    /// </summary>
    public const int Version = 4;
    public const string Name = "calibration.json";

    /// <summary>Markers and strips are numbered below this.</summary>
    private const int MostItems = 64;

    /// <summary>Hexadecimal digits of the fingerprint in the plate's name.</summary>
    private const int NameDigits = 16;

    public static bool Exists(string folder) => File.Exists(Path.Combine(folder, Name));

    public static void RequireWritable(string folder)
    {
        if (!Shot.Exists(folder) && !File.Exists(folder))
            return;
        string kind = File.Exists(folder) ? "file" : "shot";
        throw new CaptureRigException(
            $"{folder} is a {kind}, and will not be written over. Give the calibration a folder of its own."
        );
    }

    public static RigCalibration Read(string folder)
    {
        if (!Exists(folder))
            throw new CaptureRigException(
                $"{folder} is not a calibration: it has no {Name}. Make one with \"calibrate\"."
            );
        var json = JsonField.Load(Path.Combine(folder, Name)).Versioned(Version);
        var stage = Stage.Read(json["rig"]);
        Photometry photometry = ReadPhotometry(json);
        string plateName = Path.GetFileName(json["plate"].Text().Replace('\0', ' '));
        var (plate, shift, stand) = PlateFile.Read(
            Shot.Inside(folder, plateName),
            stage.Backdrop,
            json["stand"].Bool(false)
        );
        var geometry = new Geometry(
            json["distortion"].Float(-1, 1),
            [.. json["markers"].Items(4, MostItems).Select(ReadMarker)],
            shift
        );
        return new()
        {
            Name = folder,
            Stage = stage,
            PhotoSize = (
                json["photograph"]["width"].Int(1, Limits.Side),
                json["photograph"]["height"].Int(1, Limits.Side)
            ),
            Camera = json["camera"].Text(""),
            Optics = new(geometry, photometry, ReadStrips(json["strips"])),
            Plate = plate,
            Stand = stand,
            Noise = new(
                json["noise"]["black"].Float(0, 10),
                json["noise"]["white"].Float(0, 10),
                json["noise"]["colour"].Float(1, 10)
            ),
            Blur = json["blur"].Float(0, 100),
            Figures = [.. json["figures"].Items().Select(ReadFigure)],
            Warnings = [.. json["advice"].Items().Select(line => new Warning(WarningKind.Unknown, line.Text()))],
        };
    }

    public static void Write(RigCalibration calibration, string folder)
    {
        RequireWritable(folder);
        // The plate's name holds its checksum, so the earlier plate stays until the new description is in place.
        string plate = $"plate-{calibration.Fingerprint[..NameDigits]}.exr";
        new PlateFile(calibration.Plate, calibration.Optics.Geometry.Shift!, calibration.Stand).Write(
            Path.Combine(folder, plate)
        );
        JsonObject json = ToJson(calibration);
        json.Insert(1, "plate", plate);
        AtomicFile.WriteText(Path.Combine(folder, Name), JsonField.Format(json));
        foreach (string earlier in Directory.GetFiles(folder, $"plate-{new string('?', NameDigits)}.exr"))
        {
            if (Path.GetFileName(earlier) != plate)
                File.Delete(earlier);
        }
    }

    public static JsonObject ToJson(RigCalibration calibration)
    {
        var (geometry, light, stripWhites) = calibration.Optics;
        Noise noise = calibration.Noise;
        int[] channels = [0, 1, 2];
        JsonObject json = new()
        {
            ["version"] =
                calibration.Stage.HasSideBands ? Version
                : light.IsFromCharts ? 3
                : calibration.Stand is null ? 1
                : 2,
            ["rig"] = calibration.Stage.ToJson(),
            ["photograph"] = new JsonObject
            {
                ["width"] = calibration.PhotoSize.Width,
                ["height"] = calibration.PhotoSize.Height,
            },
            ["advice"] = JsonField.Array(calibration.Advice),
            ["figures"] = new JsonArray([.. calibration.Figures.Select(ToJson)]),
            ["noise"] = new JsonObject
            {
                ["black"] = Rounded(noise.Black),
                ["white"] = Rounded(noise.White),
                ["colour"] = Rounded(noise.Colour),
            },
            ["blur"] = Rounded(calibration.Blur),
            ["distortion"] = Rounded(geometry.Distortion),
            ["markers"] = new JsonArray([.. geometry.Markers.Select(ToJson)]),
            ["strips"] = new JsonArray([
                .. stripWhites.Select(strip => new JsonObject
                {
                    ["index"] = strip.Key,
                    ["white"] = Numbers(strip.Value.X, strip.Value.Y, strip.Value.Z),
                }),
            ]),
            ["crosstalk"] = new JsonArray([
                .. channels.Select(row => Numbers(channels.Select(column => light.Crosstalk[row, column]))),
            ]),
            ["cameraResponse"] = Numbers(light.Camera.Points),
            ["monitorResponse"] = new JsonArray([
                .. channels.Select(channel => Numbers(light.Monitor.Select(level => level[channel]))),
            ]),
        };
        if (calibration.Camera.Length > 0)
            json.Insert(2, "camera", calibration.Camera);
        if (light.IsFromCharts)
            json["colour"] = ToJson(light.Table);
        if (calibration.Stand is not null)
            json.Insert(1, "stand", true);
        return json;
    }

    /// <summary>Six digits at most, which read back and write again unchanged.</summary>
    private static double Rounded(float value)
    {
        const int Digits = 6;
        int beforePoint = (int)Math.Log10(Math.Abs(value) + 1) + 1;
        return Math.Round((double)value, Digits - Math.Clamp(beforePoint, 0, Digits));
    }

    private static JsonArray Numbers(params IEnumerable<float> values) => JsonField.Array(values.Select(Rounded));

    private static JsonObject ToJson(ColourTable? table) =>
        table is null
            ? []
            : new()
            {
                ["brightest"] = Rounded(table.Brightest),
                ["knots"] = Numbers(table.Knots.SelectMany(knot => new[] { knot.X, knot.Y, knot.Z })),
            };

    private static ColourTable? ReadTable(JsonField json)
    {
        if (!json.Present || !json["knots"].Present)
            return null;
        float[] knots = json["knots"].Floats(3 * ColourLattice.Count, -1e3, 1e3);
        return new(json["brightest"].Float(1e-5, 1e3), [.. knots.Chunk(3).Select(knot => new Vector3(knot))]);
    }

    private static JsonObject ToJson(Figure figure) =>
        new()
        {
            ["key"] = figure.Key,
            ["label"] = figure.Label,
            ["value"] = figure.Value,
            ["unit"] = figure.Unit,
        };

    private static JsonObject ToJson(Sighting seen) =>
        new()
        {
            ["id"] = seen.Marker,
            ["display"] = Numbers(seen.Display.X, seen.Display.Y),
            ["photo"] = Numbers(seen.Photo.X, seen.Photo.Y),
        };

    private static Figure ReadFigure(JsonField json) =>
        new(
            json["key"].Text(),
            json["label"].Text(),
            json["value"].Number(double.MinValue, double.MaxValue),
            json["unit"].Text("")
        );

    private static Sighting ReadMarker(JsonField json)
    {
        Vector2 Point(string key) => new(json[key].Floats(2, -Limits.Side, Limits.Side));
        return new(json["id"].Int(0, MostItems - 1), Point("display"), Point("photo"));
    }

    private static Dictionary<int, Vector3> ReadStrips(JsonField json)
    {
        static int IndexOf(JsonField strip) => strip["index"].Int(0, MostItems - 1);
        return json.Items(1, MostItems)
            .DistinctBy(IndexOf)
            .ToDictionary(IndexOf, strip => new Vector3(strip["white"].Floats(3, 1e-3, 1e3)));
    }

    private static Photometry ReadPhotometry(JsonField json)
    {
        Vector3[] mixing = [.. json["crosstalk"].Items(3, 3).Select(row => new Vector3(row.Floats(3, -4, 4)))];
        float[][] monitor =
        [
            .. json["monitorResponse"].Items(3, 3).Select(channel => channel.Floats(ToneCurve.Length, 0, 4)),
        ];
        return new(
            new(json["cameraResponse"].Floats(ToneCurve.Length, -100, 100)),
            [.. monitor[0].Select((red, code) => new Vector3(red, monitor[1][code], monitor[2][code]))],
            ColourMatrix.FromRows(mixing[0], mixing[1], mixing[2])
        )
        {
            IsFromCharts = json["colour"].Present,
            Table = ReadTable(json["colour"]),
        };
    }
}
