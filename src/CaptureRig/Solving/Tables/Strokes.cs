using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Solving.Tables;

/// <summary>
/// The user's rough strokes: white on the object and black on the table, over a transparent or a middle grey ground.
/// </summary>
/// <param name="Marks">At the picture's own size: 1 for the object, −1 for the table, and 0 where nothing is said.</param>
internal sealed record Strokes(Image Marks)
{
    /// <summary>Code values, from 0 to 1, that count as black and as white.</summary>
    private const float Black = 0.2f,
        White = 0.8f;

    /// <summary>The rim of a stroke, which may have strayed over the outline and so counts for little.</summary>
    private const float Rim = 4;

    /// <summary>Gives the <see cref="Marks"/> of a file that was painted over a matte of this shape.</summary>
    public static Image Load(string path, int width, int height)
    {
        const float MostColour = 0.25f;
        Image painted = ImageFile.LoadPainted(path);
        GarbageMatte.RequireShape(painted, path, width, height);
        Vector3? PaintAt(int pixel) =>
            painted.Alpha(pixel) < 0.5f ? null : painted.Colour(pixel) / painted.Alpha(pixel);
        if (
            Enumerable
                .Range(0, painted.Area)
                .Any(pixel => PaintAt(pixel) is { } paint && paint.Largest() - paint.Smallest() > MostColour)
        )
            throw new CaptureRigException(
                $"{path} has colours, whose meaning cannot be told. Paint white on the object and black on the table, "
                    + "on a transparent layer or on middle grey, and save that without the picture."
            );
        return painted.Map(pixel =>
            PaintAt(pixel)?.Mean() switch
            {
                > White => 1,
                < Black => -1,
                _ => 0,
            }
        );
    }

    /// <summary>On the grid that the object is found on.</summary>
    public Image On(Framing framing)
    {
        var scale = new Vector2(Marks.Width / (float)framing.Width, Marks.Height / (float)framing.Height);
        var corner = new Vector2(framing.Window.X, framing.Window.Y);
        return Image.FromValues(framing.Coarse.Width, framing.Coarse.Height, (x, y) =>
            Marks.Bilinear((corner + new Vector2(x + 0.5f, y + 0.5f) * framing.Step) * scale - new Vector2(0.5f)).X
        );
    }

    /// <summary>Weakens the rim of each stroke, but never its spine, so that the outline snaps to an edge that is near.</summary>
    public static Image Softened(Image marks)
    {
        Image Cores(float sign)
        {
            Image depth = marks.Map(pixel => sign * marks.Samples[pixel]).DepthAbove(0.5f);
            Image spine = depth.Morph(OpenCvSharp.MorphTypes.Dilate, (int)Rim);
            return marks.Map(pixel =>
                depth.Samples[pixel] >= Math.Clamp(spine.Samples[pixel] - 0.5f, 0.5f, Rim) ? 1 : 0
            );
        }

        var (ofObject, ofTable) = (Cores(1), Cores(-1));
        return marks.Map(pixel => ofObject.Samples[pixel] - ofTable.Samples[pixel]);
    }
}
