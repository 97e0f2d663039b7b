using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Screens;

/// <summary>
/// Difference matting: the subject is wherever the photograph departs from its clean plate by more than noise.
/// </summary>
internal static class DifferenceKey
{
    /// <summary>Differences are taken in sRGB, where a camera's noise is about even. This is one 8-bit step.</summary>
    private const float LeastNoise = 1 / 255f;

    public static Image Pull(KeyInput job)
    {
        Image plate = job.Plate
            ?? throw new CaptureRigException(
                "The difference key needs a photograph of the background alone. Give one as the plate."
            );
        return ForegroundEstimation.Cutout(job.Photo, job.Held(Alpha(job.Photo, plate)));
    }

    public static Image Difference(Image photo, Image plate) =>
        photo
            .Map(pixel =>
                Vector3.Distance(Srgb.EncodeClipped(photo.Colour(pixel)), Srgb.EncodeClipped(plate.Colour(pixel)))
            )
            .Blur(0.6);

    /// <summary>
    /// 0 up to three times the usual difference, and 1 from twice that, or from a difference that anyone would see.
    /// </summary>
    public static Image Alpha(Image photo, Image plate)
    {
        Image difference = Difference(photo, plate);
        float clear =
            3
            * Math.Max(
                LeastNoise,
                Screen.Border(photo.Width, photo.Height).Select(i => difference.Samples[i]).Quantile(0.4)
            );
        float solid = Math.Max(2 * clear, 0.12f);
        return Image.FromValues(photo.Width, photo.Height, (x, y) =>
            Math.Clamp((difference.Samples[y * photo.Width + x] - clear) / (solid - clear), 0, 1)
        );
    }
}
