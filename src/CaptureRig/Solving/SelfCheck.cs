using CaptureRig.Compositing;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving;

/// <summary>Predicts the photograph of the check frame, which the solver has not seen, from the matte.</summary>
internal static class SelfCheck
{
    /// <summary>
    /// Decibels. Still glass scores well above this even on a webcam; a nudge of a few pixels scores well below.
    /// </summary>
    public const double Passable = 27;

    /// <summary>None if the sequence has none, or it is left out.</summary>
    public static IEnumerable<int> FrameOf(Sequence sequence, IReadOnlySet<int> omitted) =>
        sequence.FramesOf<CheckPicture>().TakeLast(1).Select(check => check.Frame).Except(omitted);

    /// <summary>Over the object's pixels; null if there are none, or no check frame.</summary>
    public static double? Psnr(Matte matte)
    {
        if (!matte.HasError)
            return null;
        double squares = 0;
        int count = 0;
        for (int y = 0; y < matte.Height; y++)
        {
            foreach (ObjectPixel pixel in matte.Rows[y].Pixels)
            {
                float miss = (float)pixel.Error;
                squares += pixel.OnStand ? 0 : miss * miss;
                count += pixel.OnStand ? 0 : 1;
            }
        }
        return count > 0 ? Math.Round(Statistics.Psnr(squares / count), 2) : null;
    }

    /// <summary>The matte with each pixel's RMS error in sRGB, if the check frame has been read.</summary>
    public static Matte WithErrors(Matte matte, DevelopedShot shot, Scene scene, ObjectReadings readings)
    {
        if (
            shot.Sequence.FramesOf<CheckPicture>().ToList() is not [.., var (frame, check)]
            || !readings.Samples.TryGetValue(frame, out var photographed)
        )
            return matte;
        Image predicted = matte.Over(scene.AsSeen(check, shot.Photometry));
        var errors = new Half[predicted.Area];
        foreach (var (slot, pixel) in scene.Mask.Pixels.Index())
        {
            // The photograph also holds the margin and the monitor's black, as the black frame does.
            Vector3 seen = photographed.Light(slot) / scene.Plate.Range.Rgb[pixel] + scene.Foreground(pixel);
            Vector3 miss = Srgb.EncodeClipped(seen) - Srgb.EncodeClipped(predicted.Rgb[pixel]);
            errors[pixel] = (Half)(miss.Length() / MathF.Sqrt(3));
        }
        return matte
            .Change(
                _ => true,
                (pixel, y, lobes, row) => row.Add(pixel with { Error = errors[y * matte.Width + pixel.X] }, lobes)
            )
            .With(hasError: true);
    }
}
