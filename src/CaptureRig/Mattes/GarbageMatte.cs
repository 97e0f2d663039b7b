using CaptureRig.Imaging;

namespace CaptureRig.Mattes;

/// <summary>
/// A painted mask of what to remove, such as a prop: white on black, or any paint on a transparent layer.
/// </summary>
internal sealed class GarbageMatte(Image paint)
{
    /// <summary>Less than this share of a pixel is neither removed nor kept.</summary>
    private const float Trace = 1e-3f;

    /// <summary>One channel at the matte's size, 1 where the object is to go.</summary>
    public Image Paint => paint;

    public static GarbageMatte Load(string path, int width, int height)
    {
        Image painted = ImageFile.LoadPainted(path);
        RequireShape(painted, path, width, height);
        return new(Mask.Of(painted).Resize(width, height));
    }

    public static void RequireShape(Image painted, string path, int width, int height)
    {
        if (!HasShape(painted.Width, painted.Height, width, height))
            throw new CaptureRigException(
                $"{path} is {painted.Width}x{painted.Height}, which is not the shape of the {width}x{height} "
                    + "matte. Paint it over an export of the same object, without cropping."
            );
    }

    /// <summary>Whether a mask of one size can be stretched over a matte of another.</summary>
    public static bool HasShape(int maskWidth, int maskHeight, int width, int height) =>
        Math.Abs(maskWidth * (double)height / (maskHeight * (double)width) - 1) <= 0.01;

    /// <summary>The matte made clear under the mask. A soft edge fades the object out.</summary>
    public Matte Clean(Matte matte) =>
        matte.Change(
            y => Paint.Samples.AsSpan(y * matte.Width, matte.Width).ContainsAnyExcept(0f),
            (pixel, y, lobes, row) => Fade(pixel, y, lobes, row, Paint.Samples[y * matte.Width + pixel.X])
        );

    private static void Fade(ObjectPixel pixel, int y, ReadOnlySpan<Lobe> lobes, MatteRow row, float gone)
    {
        if (gone < Trace)
            row.Add(pixel, lobes);
        else if (gone > 1 - Trace)
            return;
        else if (pixel.OnStand)
            StandLayer.AddFaded(pixel, y, lobes, row, 1 - gone);
        else
            row.Add(
                pixel with
                {
                    Foreground = pixel.Foreground * (1 - gone),
                },
                Lobe.WithAnother(lobes, kept: 1 - gone, new(new(gone), new(pixel.X, y), default))
            );
    }
}
