using CaptureRig.Files;
using CaptureRig.Mattes;
using CaptureRig.Shots;

namespace CaptureRig.Solving.Storing;

/// <summary>What the console's brush has marked as garbage in a shot. It is painted over the shot's own matte.</summary>
internal sealed class Brush(string shot)
{
    public const string FileName = "garbage.png";

    /// <summary>The note in which a matte keeps the checksum of the marks that it was cleaned of.</summary>
    public const string Note = "brush";

    public string Path { get; } = Shot.Inside(shot, FileName);

    public bool Exists => File.Exists(Path);

    /// <summary>Empty if nothing has been painted.</summary>
    public string Checksum => Exists ? Shot.Checksum(InputFile.ReadBytes(Path)) : "";

    public Matte Clean(Matte matte)
    {
        if (!Exists)
            return matte;
        Matte cleaned = GarbageMatte.Load(Path, matte.Width, matte.Height).Clean(matte);
        return cleaned.Noting(Note, Checksum);
    }
}
