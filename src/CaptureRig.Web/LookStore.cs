using System.Text.Json.Nodes;
using CaptureRig.Delivery;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Rigs;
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
    public Look Stored => File.Exists(FilePath) ? Look.Read(JsonField.Load(FilePath)) : new();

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
    public Scenery SmallScenery(Look look, Box matte)
    {
        string key = look.Over.Length > 0 ? look.Over : $"{matte}";
        lock (gate)
        {
            if (small is { } kept && kept.Over == key)
                return kept.Scenery;
            Scenery full = Scenery.For(look.Over, matte, warn: null);
            small = (key, full.Picture is null ? full : new(full.Small(matte.Width, matte.Height, Scenery.ViewedSide)));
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
        if (look.Over.Length == 0 || ColourText.Parse(look.Over) is not null)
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
