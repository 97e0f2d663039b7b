using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Imaging.Origins;
using CaptureRig.Patterns;
using CaptureRig.Rigs;

namespace CaptureRig.Shots;

/// <summary>One file in a shot's <c>photos</c> folder.</summary>
/// <param name="Frame">The index of the frame that it shows.</param>
/// <param name="File">Its plain name.</param>
/// <param name="Sha256">Its checksum, in hexadecimal.</param>
/// <param name="Spare">Kept but not solved from: the JPEG of a RAW + JPEG pair.</param>
/// <param name="Retakes">How many exposures of this frame were rejected before it.</param>
internal sealed record ShotPhoto(int Frame, string File, string Sha256, bool Spare = false, int Retakes = 0);

/// <summary>A folder of untouched photographs, with a manifest that says what each shows and on what rig.</summary>
public sealed partial class Shot
{
    /// <summary>
    /// Version 2 adds the gamut and the charts, 3 the side screens, and 4 the margin of side bands. A shot is written
    /// as the first that holds it.
    /// </summary>
    internal const int Version = 4;
    internal const string ManifestName = "shot.json",
        PhotosName = "photos",
        Imported = "import";

    internal Shot(string folder, Sequence sequence, string camera, DateTime created, IReadOnlyList<ShotPhoto> photos)
    {
        Folder = folder;
        Sequence = sequence;
        Camera = camera;
        Created = created;
        Photos = photos;
    }

    /// <summary>Where the shot is.</summary>
    public string Folder { get; }

    /// <summary>Whether every frame of its sequence has been photographed.</summary>
    public bool IsComplete => Missing.Count == 0;

    internal Sequence Sequence { get; }

    /// <summary>The driver's name, for the record. A shot never holds a command.</summary>
    internal string Camera { get; }

    /// <summary>Whether it was made from a card or a video, and not by a rig's own camera.</summary>
    internal bool IsImported => Camera == Imported;

    internal DateTime Created { get; }

    internal IReadOnlyList<ShotPhoto> Photos { get; }

    internal List<int> Missing =>
        [.. Enumerable.Range(0, Sequence.Count).Except(Photos.Where(p => !p.Spare).Select(p => p.Frame))];

    /// <summary>Changes whenever the photographs do.</summary>
    internal string Fingerprint =>
        Checksum(
            System.Text.Encoding.UTF8.GetBytes(
                $"{Sequence.Number} {string.Concat(Photos.Select(p => $"{p.Frame}:{p.Spare}:{p.Sha256} "))}"
            )
        );

    /// <summary>Reads a shot's manifest. The photographs are checked against it as they are used.</summary>
    public static Shot Open(string folder)
    {
        if (!Exists(folder))
            throw new CaptureRigException(
                $"{folder} is not a shot: it has no {ManifestName}. "
                    + "Make one with \"capture\", or from photographs with \"import\"."
            );
        var json = JsonField.Load(Inside(folder, ManifestName)).Versioned(Version);
        var sequence = new Sequence(Recipe.Read(json["sequence"], "custom"), Stage.Read(json["rig"]))
        {
            Gamut = Gamut.Read(json["rig"]["display"]["gamut"]),
        };
        List<ShotPhoto> photos =
        [
            .. json["photographs"]
                .Items(0, 10 * Limits.Frames)
                .Select(item => new ShotPhoto(
                    item["frame"].Int(1, sequence.Count) - 1,
                    PlainName(item["file"], PhotosName),
                    item["sha256"].Text(),
                    item["spare"].Bool(false),
                    item["retakes"].Int(0, int.MaxValue, 0)
                )),
        ];
        DateTime created = DateTime.TryParse(
            json["created"].Text(""),
            CultureInfo.InvariantCulture,
            DateTimeStyles.AdjustToUniversal,
            out var time
        )
            ? time
            : default;
        return new(folder, sequence, json["camera"].Text(""), created, photos);
    }

    internal static bool Exists(string folder) => File.Exists(Path.Combine(folder, ManifestName));

    internal static string Checksum(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    internal static string Checksum(string text) => Checksum(System.Text.Encoding.UTF8.GetBytes(text));

    /// <summary>
    /// A path in a shot. A link could lead anywhere, and shots come from other people, so none is followed.
    /// </summary>
    internal static string Inside(string folder, params string[] names) =>
        names.Aggregate(folder, (parent, name) =>
            Path.Combine(parent, name) is var path && new FileInfo(path).LinkTarget is null
                ? path
                : throw new CaptureRigException(
                    $"{path} is a link, and a shot may not reach outside its folder. "
                        + "Replace it with the file or folder itself."
                )
        );

    internal string PathOf(ShotPhoto photo) => Inside(Folder, PhotosName, photo.File);

    /// <summary>As its first photograph has them.</summary>
    internal Credits Credits() =>
        Photos is [var first, ..]
            ? Imaging.Formats.CreditReader.Read(InputFile.ReadBytes(PathOf(first)))
            : Imaging.Origins.Credits.None;

    internal Shot With(IEnumerable<ShotPhoto> photos) =>
        new(Folder, Sequence, Camera, Created, [.. photos.OrderBy(p => p.Frame)]);

    /// <summary>The exposures of a frame: one, or several of a bracket.</summary>
    internal List<ShotPhoto> Exposures(int frame) => [.. Photos.Where(p => p.Frame == frame && !p.Spare)];

    internal byte[] Read(ShotPhoto photo)
    {
        string path = PathOf(photo);
        string wayOut = $"Restore it from a copy, or take frame {photo.Frame + 1} again with \"capture --resume\".";
        if (!File.Exists(path))
            throw new CaptureRigException($"{path} is missing. {wayOut}");
        byte[] bytes = InputFile.ReadBytes(path);
        return Checksum(bytes).Equals(photo.Sha256, StringComparison.OrdinalIgnoreCase)
            ? bytes
            : throw new CaptureRigException(
                $"{path} has been changed or cut off since the shoot: its checksum differs. {wayOut}"
            );
    }

    internal void RequireComplete()
    {
        if (Missing is [_, ..] missing && FrameList.Format(missing) is var list)
            throw new CaptureRigException(
                $"{Folder} is incomplete: {missing.Count} of the {Sequence.Count} frames of "
                    + $"\"{Sequence.Name}\" are missing: {list}. "
                    + $"Take them with \"capture --resume\", or photograph \"patterns --only {list}\" and add "
                    + "them with \"import --resume\"."
            );
    }

    internal string Manifest()
    {
        JsonObject recipe = Sequence.Recipe.Definition();
        recipe.Insert(0, "name", Sequence.Name);
        recipe.Insert(0, "version", Sequence.Recipe.LeastVersion);
        JsonObject rig = Sequence.Stage.ToJson();
        if (Sequence.Gamut is { } gamut)
            rig["display"]!["gamut"] = gamut.ToJson();
        return JsonField.Format(
            new JsonObject
            {
                ["version"] = Sequence.Stage.HasSideBands
                    ? Version
                    : Math.Max(Sequence.Recipe.LeastVersion, Sequence.Gamut is null ? 1 : 2),
                ["created"] = Created.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
                ["camera"] = Camera,
                ["rig"] = rig,
                ["sequence"] = recipe,
                ["photographs"] = new JsonArray([
                    .. Photos.Select(p => new JsonObject
                    {
                        ["frame"] = p.Frame + 1,
                        ["file"] = p.File,
                        ["sha256"] = p.Sha256,
                        ["spare"] = p.Spare,
                        ["retakes"] = p.Retakes,
                    }),
                ]),
            }
        );
    }

    internal static string PlainName(JsonField json, string folder) =>
        json.Text() is { Length: > 0 and < 250 } name
        && name[0] != '.'
        && !name.Any(c => c is '/' or '\\' or ':' || char.IsControl(c))
            ? name
            : throw json.Fault(
                $"must be a plain name in the folder \"{folder}\": "
                    + "a shot may not reach outside its folder. "
                    + "Restore the manifest, or import the photographs again"
            );
}
