using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Animating;

/// <summary>A layer that has been cut out of the picture, and can be drawn back somewhere else.</summary>
/// <param name="Cutout">Premultiplied. Its border is clear, except where the picture's edge cuts the layer.</param>
/// <param name="Box">Where that lies in the picture.</param>
/// <param name="Body">Where its solid part lies.</param>
internal sealed record Sprite(Image Cutout, Box Box, Box Body)
{
    /// <summary>Of alpha: what counts as part of the layer, and as its body.</summary>
    public const float Trace = 0.02f,
        Solid = 0.5f;

    /// <param name="cutout">Of the whole picture's size, with some solid part.</param>
    public static Sprite Of(Image cutout)
    {
        Box Above(float alpha) =>
            Box.Around(
                Enumerable
                    .Range(0, cutout.Area)
                    .Where(pixel => cutout.Alpha(pixel) > alpha)
                    .Select(pixel => new Vector2(pixel % cutout.Width, pixel / cutout.Width))
            );
        Box box = Above(Trace).Grow(1).Within(cutout.Width, cutout.Height);
        Image part = cutout.Crop(box.X, box.Y, box.Width, box.Height);
        foreach (ref Vector4 pixel in part.Rgba)
            pixel = pixel.W > Trace ? pixel : default;
        return new(part, box, Above(Solid));
    }

    /// <param name="frame">Is drawn on.</param>
    /// <param name="reach">The most that any pixel moves.</param>
    /// <param name="moved">For a pixel of the frame, how far what it shows has moved.</param>
    public void Draw(Image frame, float reach, Func<Vector2, Vector2> moved)
    {
        Box swept = Box.Grow((int)reach + 1).Within(frame.Width, frame.Height);
        var corner = new Vector2(Box.X, Box.Y);
        Cores.Rows(swept.Height, row =>
        {
            int y = swept.Y + row;
            Span<Vector3> line = frame.Rgb.Slice(y * frame.Width, frame.Width);
            for (int x = swept.X; x < swept.Right; x++)
            {
                var at = new Vector2(x, y);
                Vector4 front = Cutout.Bilinear(at - moved(at) - corner);
                line[x] = front.AsVector3() + (1 - front.W) * line[x];
            }
        });
    }
}
