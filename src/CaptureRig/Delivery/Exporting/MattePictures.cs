using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Delivery.Exporting;

/// <summary>A matte's parts as ordinary pictures.</summary>
internal static class MattePictures
{
    public static Image Alpha(this Matte matte) =>
        Image.FromValues(matte.Width, matte.Height, (x, y) => Math.Clamp(1 - matte.Transmittance(x, y).Mean(), 0, 1));

    /// <summary>Codes and straight alpha that give the composite on one colour.</summary>
    public static Image Cutout(this Matte matte, Vector3 ground) =>
        Image.FromRgba(matte.Width, matte.Height, (x, y) =>
            matte.IsClear(x, y)
                ? default
                : Transparency.Codes(matte.Foreground(x, y), matte.Transmittance(x, y), ground)
        );

    public static Image Transmittance(this Matte matte) =>
        Image.FromColours(matte.Width, matte.Height, matte.Transmittance);

    public static Image Foreground(this Matte matte) => Image.FromColours(matte.Width, matte.Height, matte.Foreground);

    public static Image Confidence(this Matte matte) => Image.FromValues(matte.Width, matte.Height, matte.Confidence);

    public static Image Coverage(this Matte matte) =>
        Image.FromValues(matte.Width, matte.Height, (x, y) => matte.IsClear(x, y) ? 0 : 1);

    /// <summary>Blue is 1 because Blender's Map UV node multiplies by it.</summary>
    public static Image StCoordinates(this Matte matte) =>
        Image.FromColours(matte.Width, matte.Height, (x, y) =>
            new(StMap.FromPixel(matte.Source(x, y) ?? new(x, y), matte.Width, matte.Height), 1)
        );

    /// <summary>
    /// Code values for the eye: red grows with the source's x, green with its y, and a blue chequer shows the bending.
    /// </summary>
    public static Image Confusion(this Matte matte) => Image.FromColours(matte.Width, matte.Height, (x, y) =>
        {
            if (matte.Source(x, y) is not { } source)
                return default;
            Vector2 square = source * 24 / matte.Width;
            bool odd = (((int)MathF.Floor(square.X) + (int)MathF.Floor(square.Y)) & 1) != 0;
            return new Vector3(source.X / matte.Width, source.Y / matte.Height, odd ? 0.7f : 0.35f)
                * Math.Min(1, 5 * matte.Transmittance(x, y).Largest());
        });
}
