using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using CaptureRig.Delivery;
using CaptureRig.Delivery.Viewing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Mattes.Revising;
using CaptureRig.Solving.Storing;

namespace CaptureRig.Web;

/// <summary>What Review shows of a shot under the one look, all made from its small matte.</summary>
internal sealed class Previews(ShotShelf shelf, LookStore looks, LineUps lineUps)
{
    private const int ThumbnailSide = 128;

    private readonly ConcurrentDictionary<string, (string Stamp, byte[] File)> thumbnails = [];

    /// <summary>
    /// The small matte. The brush's marks stay in it, so that they can be restored at once; but nothing that is marked
    /// may cast a shadow.
    /// </summary>
    /// <param name="name">The shot's.</param>
    /// <param name="isNear">Whether the page is on this computer.</param>
    /// <param name="isBare">Whether the page is to revise it by itself.</param>
    public byte[] ViewerMatte(string name, bool isNear, bool isBare)
    {
        Look look = LookFor(name);
        Matte matte = look.Dressing is { Floor.IsDrawn: true } or { Moves: true } ? Brushed(name) : shelf.Preview(name);
        string folder = shelf.Folder(name);
        return ViewerData.Pack(
            isBare ? LiveLook.ToRevise(look, matte, folder) : LiveLook.Of(look, matte, folder),
            isNear
        );
    }

    /// <summary>The picture's shape, and how the small matte lies on it.</summary>
    public JsonObject Layout(string name)
    {
        Look look = LookFor(name);
        return ViewerLayout.Of(LayerOf(name, look), SizeOf(name), look, looks.SmallScenery(look, SizeOf(name)));
    }

    public (byte[] File, string Type) Background(string name) =>
        looks.SmallScenery(looks.Current, SizeOf(name)).ForBrowser();

    /// <summary>What <c>composite</c> would say of the look on this shot.</summary>
    public IEnumerable<string> Warnings(string name)
    {
        Look look = LookFor(name);
        var (width, height) = SizeOf(name);
        bool asksForSize = look.Canvas.LongSide is not null || look.Height.Length > 0;
        string?[] warnings =
        [
            ObstacleTo(looks.Current, name),
            look.Doubt(),
            lineUps.Doubt(name, look),
            asksForSize
                ? LayerOf(name, look)
                    .Enlarged(width, height)
                    .Enlargement(look, looks.SmallScenery(look, (width, height)))
                : null,
        ];
        return warnings.OfType<string>();
    }

    /// <summary>The number of the object that is nearest to a place, given from 0 to 1 across the matte.</summary>
    public int ObjectAt(string name, Vector2 place)
    {
        Matte matte = Brushed(name);
        return Separation
            .Of(MatteRows.Of(matte))
            .NearestTo((int)(place.X * matte.Width), (int)(place.Y * matte.Height));
    }

    public byte[] Thumbnail(string name)
    {
        string stamp = Stamps.OfShot(shelf.Folder(name));
        if (thumbnails.TryGetValue(name, out var known) && known.Stamp == stamp)
            return known.File;
        var look = new Look { Preset = "square", Pixels = $"{ThumbnailSide}" };
        var matte = MatteRows.Of(Brushed(name, keep: false));
        byte[] file = ImageFile.Encode(Layer.Compose([Layer.Of(matte)], look, new(new Vector3(0.7f))), ".jpg", 8);
        thumbnails[name] = (stamp, file);
        return file;
    }

    /// <summary>The look; or, if this shot has no such object or no angle, what of it can be shown.</summary>
    private Look LookFor(string name) =>
        looks.Current is var look && look.Dressing.Moves && ObstacleTo(look.ForFraming, name) is not null
            ? look with
            {
                ObjectNumber = "",
                Level = false,
            }
            : look;

    /// <summary>Why the shot's picture cannot be made in a look; or else null.</summary>
    private string? ObstacleTo(Look look, string name)
    {
        string folder = shelf.Folder(name);
        try
        {
            (look.Unrevised with { Shadow = "", Reflection = "", Rotate = "" }).Dressing.Apply(
                MatteRows.Of(Brushed(name)),
                folder
            );
            return null;
        }
        catch (CaptureRigException error)
        {
            return error.Message.Replace(folder, $"\"{name}\"", StringComparison.Ordinal);
        }
    }

    private Layer LayerOf(string name, Look look) =>
        Layer.Of(
            look.ForFraming.Dressing.Apply(MatteRows.Of(Brushed(name)), shelf.Folder(name)),
            lineUps.For(name, look)
        );

    private (int Width, int Height) SizeOf(string name) =>
        shelf.IsSolved(name) ? shelf.MatteSize(name) : (shelf.Preview(name).Width, shelf.Preview(name).Height);

    private Matte Brushed(string name, bool keep = true) =>
        new Brush(shelf.Folder(name)).Clean(shelf.Preview(name, keep));
}
