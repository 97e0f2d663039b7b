using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Exr;
using CaptureRig.Registration;
using CaptureRig.Rigs;
using CaptureRig.Shots;

namespace CaptureRig.Calibration;

/// <summary>A monitor and camera, measured on the empty stage: geometry, responses, colour, the clean plate, noise and blur.</summary>
public sealed class RigCalibration
{
    internal const int Version = 1;
    internal const string FileName = "calibration.json";
    private static readonly string[] PlateChannels =
    [
        "range.R",
        "range.G",
        "range.B",
        "black.R",
        "black.G",
        "black.B",
        "shift.x",
        "shift.y",
    ];

    internal RigCalibration(
        Stage stage,
        (int Width, int Height) photoSize,
        Optics optics,
        CleanPlate plate,
        Noise noise,
        float blur,
        IReadOnlyList<Figure> figures,
        IReadOnlyList<string> advice
    ) =>
        (Stage, PhotoSize, Optics, Plate, Noise, Blur, Figures, Advice) = (
            stage,
            photoSize,
            optics,
            plate,
            noise,
            blur,
            figures,
            advice
        );

    /// <summary>What to change for better mattes, in a photographer's words. Empty if all is well.</summary>
    public IReadOnlyList<string> Advice { get; }

    internal Stage Stage { get; }

    internal (int Width, int Height) PhotoSize { get; }

    internal Optics Optics { get; }

    internal CleanPlate Plate { get; }

    internal Noise Noise { get; }

    /// <summary>The standard deviation of a rectified pixel's view of the backdrop, in backdrop pixels.</summary>
    internal float Blur { get; }

    internal IReadOnlyList<Figure> Figures { get; }

    internal string Name { get; private set; } = "The calibration";

    /// <summary>Tells calibrations apart, so that a matte knows which it was solved with.</summary>
    internal string Fingerprint => Shot.Checksum(System.Text.Encoding.UTF8.GetBytes(ToJson().ToJsonString()));

    /// <summary>Measures a rig from a shot of the sequence <c>calibration</c>.</summary>
    public static RigCalibration Measure(
        Shot shot,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    ) => Calibrator.Measure(shot, progress, cancel);

    /// <summary>Reads a calibration's folder.</summary>
    public static RigCalibration Load(string folder)
    {
        if (!Exists(folder))
            throw new CaptureRigException(
                $"{folder} is not a calibration: it has no {FileName}. Make one with \"calibrate\"."
            );
        var json = JsonField.Load(Path.Combine(folder, FileName)).Versioned(Version);
        var stage = Stage.Read(json["rig"]);
        Vector3 Colour(JsonField field, double min, double max) => new(field.Floats(3, min, max));
        Vector2 Point(JsonField field) => new(field.Floats(2, -Limits.Side, Limits.Side));
        Vector3[] mixing = [.. json["crosstalk"].Items(3, 3).Select(row => Colour(row, -4, 4))];
        float[][] monitor = [.. json["monitorResponse"].Items(3, 3).Select(channel => channel.Floats(256, 0, 4))];
        var photometry = new Photometry(
            new(json["cameraResponse"].Floats(ToneCurve.Length, -100, 100)),
            [.. Enumerable.Range(0, 256).Select(i => new Vector3(monitor[0][i], monitor[1][i], monitor[2][i]))],
            ColourMatrix.FromRows(mixing[0], mixing[1], mixing[2])
        );
        var (plate, shift) = ReadPlate(folder, json["plate"], stage.Backdrop);
        var optics = new Optics(
            (float)json["distortion"].Number(-1, 1),
            [
                .. json["markers"]
                    .Items(4, 64)
                    .Select(m => new Sighting(m["id"].Int(0, 63), Point(m["display"]), Point(m["photo"]))),
            ],
            photometry,
            json["strips"]
                .Items(1, 64)
                .DistinctBy(s => s["index"].Int(0, 63))
                .ToDictionary(s => s["index"].Int(0, 63), s => Colour(s["white"], 1e-3, 1e3)),
            shift
        );
        return new(
            stage,
            (json["photograph"]["width"].Int(1, Limits.Side), json["photograph"]["height"].Int(1, Limits.Side)),
            optics,
            plate,
            new(
                (float)json["noise"]["black"].Number(0, 10),
                (float)json["noise"]["white"].Number(0, 10),
                (float)json["noise"]["colour"].Number(1, 10)
            ),
            (float)json["blur"].Number(0, 100),
            [
                .. json["figures"]
                    .Items()
                    .Select(f => new Figure(
                        f["key"].Text(),
                        f["label"].Text(),
                        f["value"].Number(double.MinValue, double.MaxValue),
                        f["unit"].Text("")
                    )),
            ],
            [.. json["advice"].Items().Select(line => line.Text())]
        )
        {
            Name = folder,
        };
    }

    /// <summary>Writes a folder. An earlier calibration there is replaced in one step, or not at all.</summary>
    public void Save(string folder)
    {
        RequireWritable(folder);
        // The plate's name holds its checksum, so the earlier plate stays until the new description is in place.
        string plate = $"plate-{Fingerprint[..16]}.exr";
        Image[] layers = [Plate.Range, Plate.Black, Optics.Shift!];
        ExrWriter.Write(
            Path.Combine(folder, plate),
            Plate.Range.Width,
            Plate.Range.Height,
            [.. PlateChannels.Select(name => new ExrChannel(name, ExrType.Half))],
            (y, rows) => ForEachSample(layers, y, (layer, at, channel, x) => rows[channel][x] = layer.Samples[at])
        );
        JsonObject json = ToJson();
        json.Insert(1, "plate", plate);
        AtomicFile.WriteText(Path.Combine(folder, FileName), JsonField.Format(json));
        foreach (
            string earlier in Directory
                .GetFiles(folder, "plate-????????????????.exr")
                .Where(path => Path.GetFileName(path) != plate)
        )
            File.Delete(earlier);
    }

    internal static bool Exists(string folder) => File.Exists(Path.Combine(folder, FileName));

    internal static void RequireWritable(string folder)
    {
        if (Shot.Exists(folder) || File.Exists(folder))
            throw new CaptureRigException(
                $"{folder} is a {(File.Exists(folder) ? "file" : "shot")}, and will not be written over. Give the calibration a folder of its own."
            );
    }

    internal JsonObject ToJson()
    {
        // Six digits at most, which read back and write again unchanged.
        static JsonArray Numbers(params IEnumerable<float> values) =>
            JsonField.Array(
                values.Select(v => Math.Round((double)v, 6 - Math.Clamp((int)Math.Log10(Math.Abs(v) + 1) + 1, 0, 6)))
            );
        static JsonNode Number(float value) => Numbers(value)[0]!.DeepClone();
        Photometry light = Optics.Photometry;
        return new()
        {
            ["version"] = Version,
            ["rig"] = Stage.ToJson(),
            ["photograph"] = new JsonObject { ["width"] = PhotoSize.Width, ["height"] = PhotoSize.Height },
            ["advice"] = new JsonArray([.. Advice.Select(line => (JsonNode)line)]),
            ["figures"] = new JsonArray([
                .. Figures.Select(f => new JsonObject
                {
                    ["key"] = f.Key,
                    ["label"] = f.Label,
                    ["value"] = f.Value,
                    ["unit"] = f.Unit,
                }),
            ]),
            ["noise"] = new JsonObject
            {
                ["black"] = Number(Noise.Black),
                ["white"] = Number(Noise.White),
                ["colour"] = Number(Noise.Colour),
            },
            ["blur"] = Number(Blur),
            ["distortion"] = Number(Optics.Distortion),
            ["markers"] = new JsonArray([
                .. Optics.Markers.Select(m => new JsonObject
                {
                    ["id"] = m.Marker,
                    ["display"] = Numbers(m.Display.X, m.Display.Y),
                    ["photo"] = Numbers(m.Photo.X, m.Photo.Y),
                }),
            ]),
            ["strips"] = new JsonArray([
                .. Optics.StripWhites.Select(s => new JsonObject
                {
                    ["index"] = s.Key,
                    ["white"] = Numbers(s.Value.X, s.Value.Y, s.Value.Z),
                }),
            ]),
            ["crosstalk"] = new JsonArray([
                .. Enumerable
                    .Range(0, 3)
                    .Select(row => Numbers(light.Crosstalk[row, 0], light.Crosstalk[row, 1], light.Crosstalk[row, 2])),
            ]),
            ["cameraResponse"] = Numbers(light.Camera.Points),
            ["monitorResponse"] = new JsonArray([
                .. Enumerable.Range(0, 3).Select(c => Numbers(light.Monitor.Select(level => level[c]))),
            ]),
        };
    }

    private static void ForEachSample(Image[] layers, int y, Action<Image, int, int, int> visit)
    {
        for (int channel = 0; channel < PlateChannels.Length; channel++)
        {
            Image layer = layers[channel / 3];
            for (int x = 0; x < layer.Width; x++)
                visit(layer, (y * layer.Width + x) * layer.Channels + channel % 3, channel, x);
        }
    }

    private static (CleanPlate Plate, Image Shift) ReadPlate(string folder, JsonField name, Box backdrop)
    {
        string path = Shot.Inside(folder, Path.GetFileName(name.Text().Replace('\0', ' ')));
        var file = new ExrReader(InputFile.ReadBytes(path), path);
        if ((file.Width, file.Height) != (backdrop.Width, backdrop.Height) || !PlateChannels.All(file.Has))
            throw new CaptureRigException($"{path} is not this calibration's clean plate. Calibrate again.");
        Image[] layers =
        [
            new(file.Width, file.Height, 3),
            new(file.Width, file.Height, 3),
            new(file.Width, file.Height, 2),
        ];
        file.ReadRows(PlateChannels, (y, rows) =>
            ForEachSample(layers, y, (layer, at, channel, x) =>
                layer.Samples[at] = channel < 3 ? Math.Max(rows[channel][x], 1e-3f) : rows[channel][x]
            )
        );
        return (new(layers[0], layers[1]), layers[2]);
    }
}
