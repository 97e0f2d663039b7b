using System.Globalization;
using CaptureRig.Mattes;

namespace CaptureRig.Delivery;

/// <summary>What decides how large a thing comes out in a matte, as far as its header tells.</summary>
/// <param name="Path">The shot, or the matte's file.</param>
/// <param name="Size">The matte's.</param>
/// <param name="Notes">Likewise.</param>
internal sealed record SetUp(string Path, (int Width, int Height) Size, IReadOnlyDictionary<string, string> Notes)
{
    /// <summary>A share. Refocusing changes a lens's magnification by less.</summary>
    private const float SameZoom = 0.015f;

    private float? Zoom =>
        float.TryParse(Notes.GetValueOrDefault(Matte.ZoomNote), CultureInfo.InvariantCulture, out float zoom)
            ? zoom
            : null;

    /// <summary>Null for a file that is no matte.</summary>
    public static SetUp? Of(string path)
    {
        string file = ShotMatte.FileOf(path);
        return MatteFile.Peek(file) is { } notes ? new(path, MatteFile.SizeOf(file), notes) : null;
    }

    /// <summary>Why one scale would not keep both their true sizes; null if it would.</summary>
    public string? DifferenceFrom(SetUp other)
    {
        bool Differs(string note) =>
            Notes.TryGetValue(note, out string? own) && own != other.Notes.GetValueOrDefault(note, own);
        return Differs("rig") ? "were shot on different monitors or backdrops"
            : Differs(Matte.ViewNote) ? "were solved in different views"
            : Size != other.Size ? $"are {other.Size.Width}x{other.Size.Height} and {Size.Width}x{Size.Height} pixels"
            : Zoom / other.Zoom is < 1 - SameZoom or > 1 + SameZoom ? "were shot at different zooms or distances"
            : null;
    }

    public void RequireSameAs(SetUp other)
    {
        if (DifferenceFrom(other) is { } difference)
            throw new CaptureRigException(
                $"{other.Path} and {Path} {difference}, so one scale would not keep their true sizes. "
                    + "Shoot and solve them alike, keep each set-up's shots in a folder of its own, or leave out the line-up."
            );
    }
}
