using CaptureRig.Calibration;
using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Patterns;

namespace CaptureRig.Solving;

/// <summary>Predicts the photograph of the last frame, which the solver has not seen, from the matte.</summary>
internal static class SelfCheck
{
    /// <summary>Decibels. Still glass scores well above this even on a webcam; a nudge of a few pixels scores well below.</summary>
    public const double Passable = 27;

    /// <summary>The check frame's backdrop, or null for a sequence without one. It takes one core, while the first photograph takes another.</summary>
    public static Rgb8[]? Paint(Sequence sequence)
    {
        if (sequence.Patterns[^1] is not CheckPicture picture)
            return null;
        int width = sequence.Stage.Backdrop.Width;
        var colours = new Rgb8[width * sequence.Stage.Backdrop.Height];
        for (int i = 0; i < colours.Length; i++)
            colours[i] = picture.At(i % width, i / width);
        return colours;
    }

    /// <summary>Each object pixel's RMS error in sRGB.</summary>
    public static Image Error(ShotDeveloper developer, Scene scene, Matte matte, Rgb8[] picture)
    {
        var (grid, photometry) = (scene.Grid, developer.Optics.Photometry);
        Image shown = Image
            .FromColours(grid.Backdrop.Width, grid.Backdrop.Height, (x, y) =>
                photometry.Emitted(picture[y * grid.Backdrop.Width + x])
            )
            .Resize(grid.Width, grid.Height);
        Image predicted = matte.Over(shown),
            error = shown.Like(1);
        developer.Stream(
            [developer.Shot.Sequence.Count - 1],
            (_, light) => Cores.Ranges(scene.Mask.Pixels.Length, 8192, (from, to) =>
                {
                    foreach (int i in scene.Mask.Pixels.AsSpan(from..to))
                    {
                        // The photograph also holds the margin and the monitor's black, as the black frame does.
                        Vector3 seen =
                            (light.Rgb[i] - scene.Solids.Black.Rgb[i]) / scene.Plate.Range.Rgb[i] + scene.Foreground(i);
                        error.Samples[i] =
                            (Srgb.EncodeClipped(seen) - Srgb.EncodeClipped(predicted.Rgb[i])).Length() / MathF.Sqrt(3);
                    }
                }),
            scene.Mask.Tiles
        );
        return error;
    }

    /// <summary>Over the object's pixels; null if there are none, or no check frame.</summary>
    public static double? Psnr(Matte matte)
    {
        double sum = 0,
            count = 0;
        for (int y = 0; y < matte.Height && matte.Error is { } error; y++)
        {
            foreach (ObjectPixel pixel in matte.Rows[y].Pixels)
                (sum, count) = (sum + Math.Pow(error.Samples[y * matte.Width + pixel.X], 2), count + 1);
        }
        return count > 0 ? Math.Round(Statistics.Psnr(sum / count), 2) : null;
    }
}
