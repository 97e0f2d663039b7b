using System.Text.Json.Nodes;
using CaptureRig.Delivery;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Shots;

namespace CaptureRig.Web;

/// <summary>The one look of all shots, kept with its background picture in their folder.</summary>
internal sealed class LookStore(string root)
{
    public const string FileName = "look.json";
    private const string PicturePrefix = "look-background-";

    /// <summary>Hexadecimal digits of its checksum in a picture's name.</summary>
    private const int NameDigits = 12;

    private readonly Lock gate = new();
    private (string Over, Scenery Scenery)? small;

    public string FilePath => Shot.Inside(root, FileName);

    /// <summary>As the file has it: a picture is given by its plain name.</summary>
    public Look Stored => File.Exists(FilePath) ? LookFile.Read(JsonField.Load(FilePath)) : new();

    /// <summary>Ready to use: a picture is given by its path.</summary>
    public Look Current => Resolved(Stored);

    public void Save(Look look)
    {
        Resolved(look).Checked();
        AtomicFile.WriteText(FilePath, JsonField.Format(look.ToJson()));
    }

    /// <summary>Earlier pictures stay, since one may be a photograph's only copy.</summary>
    public void SavePicture(byte[] file, string name)
    {
        ImageFile.Decode(file, name, warn: null);
        string extension = string.Concat(Path.GetExtension(name).Where(char.IsAsciiLetterOrDigit).Take(8));
        string stored = $"{PicturePrefix}{Shot.Checksum(file)[..NameDigits]}.{extension}".TrimEnd('.');
        AtomicFile.Write(Shot.Inside(root, stored), file);
        Save(Stored with { Over = stored });
    }

    /// <summary>The background at a size for the screen. The last is kept, since a large picture is slow to open.</summary>
    public Scenery SmallScenery(Look look, (int Width, int Height) matte)
    {
        string key = $"{look.Over} {(look.Over.Length == 0 || look.IsOverNothing ? matte : default)}";
        lock (gate)
        {
            if (small is { } kept && kept.Over == key)
                return kept.Scenery;
            small = (key, Scenery.SmallFor(look.Over, new(0, 0, matte.Width, matte.Height)));
            return small.Value.Scenery;
        }
    }

    /// <summary>For the page. A damaged file is named there, and replaced by the next change.</summary>
    public JsonObject Describe()
    {
        try
        {
            return Stored.ToJson();
        }
        catch (CaptureRigException)
        {
            return new Look().ToJson();
        }
    }

    private Look Resolved(Look look)
    {
        // The console shows one picture of a shot, and its brush paints each shot's own mask.
        look = look with { Each = false, Retouch = "" };
        if (look.Over.Length == 0 || look.IsOverNothing || ColourText.Parse(look.Over) is not null)
            return look;
        bool isOwn =
            look.Over.StartsWith(PicturePrefix, StringComparison.Ordinal) && Path.GetFileName(look.Over) == look.Over;
        return isOwn
            ? look with
            {
                Over = Shot.Inside(root, look.Over),
            }
            : throw new Refusal(
                422,
                $"\"{Spelling.Shorten(look.Over)}\" is no colour. Give {ColourText.Forms}, or choose a picture."
            );
    }
}
