using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Shots;

namespace CaptureRig.Web;

/// <summary>Records what went into each saved picture. It can be lost at no more cost than saving them again.</summary>
internal sealed class PictureLedger
{
    private const string FileName = ".pictures.json";
    private const int Version = 1;

    private readonly string path;

    /// <summary>For a picture's name, the digest of its inputs and of its own bytes.</summary>
    private readonly Dictionary<string, string> digests;

    public PictureLedger(string folder)
    {
        path = Shot.Inside(folder, FileName);
        digests = Read(path);
    }

    public bool IsFresh(string picture, string inputs) =>
        File.Exists(picture) && digests.GetValueOrDefault(Path.GetFileName(picture)) == DigestOf(picture, inputs);

    public void Record(string picture, string inputs)
    {
        digests[Path.GetFileName(picture)] = DigestOf(picture, inputs);
        var pictures = digests.Select(each => new JsonObject { ["file"] = each.Key, ["digest"] = each.Value });
        AtomicFile.WriteText(
            path,
            JsonField.Format(new JsonObject { ["version"] = Version, ["pictures"] = new JsonArray([.. pictures]) })
        );
    }

    private static string DigestOf(string picture, string inputs) => Shot.Checksum($"{inputs} {Stamps.Of(picture)}");

    private static Dictionary<string, string> Read(string path)
    {
        try
        {
            List<JsonField> pictures = File.Exists(path)
                ? JsonField.Load(path).Versioned(Version)["pictures"].Items(0, int.MaxValue)
                : [];
            return pictures
                .DistinctBy(each => each["file"].Text())
                .ToDictionary(each => each["file"].Text(), each => each["digest"].Text());
        }
        catch (CaptureRigException)
        {
            return [];
        }
    }
}
