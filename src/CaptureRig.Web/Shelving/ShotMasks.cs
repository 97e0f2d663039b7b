using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats;
using CaptureRig.Mattes;
using CaptureRig.Shots;
using CaptureRig.Solving.Storing;

namespace CaptureRig.Web;

/// <summary>What the page's brushes paint, which is kept in each shot's folder.</summary>
internal sealed class ShotMasks(ShotShelf shelf)
{
    public const string StrokesName = "strokes.png";

    public byte[] Read(string shot, string file) => InputFile.ReadBytes(shelf.Existing(shot, file));

    /// <summary>Those that the shot was last solved with.</summary>
    public byte[] Strokes(string shot) =>
        new SolveMemory(shelf.Folder(shot)).OfOwnMatte().Strokes is { } file
            ? ImageFile.Encode(ImageFile.Load(file), ".png", bits: 8)
            : throw new Refusal(404, $"\"{shot}\" has no strokes.");

    /// <returns>Its path.</returns>
    public string Save(string shot, string file, byte[] png)
    {
        Matte matte = shelf.Preview(shot);
        var header = ImageHeader.Read(png, "The mask").Check("The mask");
        bool fits = GarbageMatte.HasShape((int)header.Width, (int)header.Height, matte.Width, matte.Height);
        if (header.Format != ImageFormat.Png || !fits)
            throw new Refusal(
                422,
                $"The mask must be a PNG of the matte's shape, such as {matte.Width}x{matte.Height}."
            );
        ImageFile.Decode(png, "The mask", null);
        string path = Shot.Inside(shelf.Folder(shot), file);
        AtomicFile.Write(path, png);
        return path;
    }

    public void Remove(string shot, string file) => File.Delete(Shot.Inside(shelf.Folder(shot), file));
}
