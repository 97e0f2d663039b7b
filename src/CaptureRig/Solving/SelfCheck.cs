using CaptureRig.Compositing;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving;

/// <summary>Predicts the photograph of the check frame, which the solver has not seen, from the matte.</summary>
internal sealed class SelfCheck(Sequence sequence)
{
    /// <summary>
    /// Decibels. Still glass scores well above this even on a webcam; a nudge of a few pixels scores well below.
    /// </summary>
    public const double Passable = 27;

    /// <summary>
    /// The check frame's backdrop, or null for a sequence without one. It is painted while the first photograph is
    /// decoded.
    /// </summary>
    private readonly Task<Rgb8[]?> picture = Task.Run(() => Paint(sequence));

    /// <summary>Over the object's pixels; null if there are none, or no check frame.</summary>
    public static double? Psnr(Matte matte)
    {
        if (matte.Error is not { } error)
            return null;
        double squares = 0;
        int count = 0;
        for (int y = 0; y < matte.Height; y++)
        {
            foreach (ObjectPixel pixel in matte.Rows[y].Pixels)
            {
                float miss = error.Samples[y * matte.Width + pixel.X];
                squares += pixel.OnStand ? 0 : miss * miss;
                count += pixel.OnStand ? 0 : 1;
            }
        }
        return count > 0 ? Math.Round(Statistics.Psnr(squares / count), 2) : null;
    }

    /// <summary>Each object pixel's RMS error in sRGB; null if the sequence has no check frame, or that is left out.</summary>
    public Image? Error(DevelopedShot shot, Scene scene, Matte matte, IReadOnlySet<int> omitted)
    {
        const int PixelsAtOnce = 8192;
        if (picture.Result is not { } colours || omitted.Contains(sequence.FramesOf<CheckPicture>().Last().Frame))
            return null;
        Image predicted = matte.Over(AsSeen(colours, shot.Photometry, scene));
        Image error = predicted.Like(1);
        void Compare(Image light, int from, int to)
        {
            foreach (int pixel in scene.Mask.Pixels.AsSpan(from..to))
            {
                // The photograph also holds the margin and the monitor's black, as the black frame does.
                Vector3 seen =
                    (light.Rgb[pixel] - scene.Solids.Black.Rgb[pixel]) / scene.Plate.Range.Rgb[pixel]
                    + scene.Foreground(pixel);
                Vector3 miss = Srgb.EncodeClipped(seen) - Srgb.EncodeClipped(predicted.Rgb[pixel]);
                error.Samples[pixel] = miss.Length() / MathF.Sqrt(3);
            }
        }

        foreach (DevelopedFrame frame in shot.Read([sequence.FramesOf<CheckPicture>().Last().Frame], scene.Mask.Tiles))
            Cores.Ranges(scene.Mask.Pixels.Length, PixelsAtOnce, (from, to) => Compare(frame.Light, from, to));
        return error;
    }

    private static Rgb8[]? Paint(Sequence sequence)
    {
        if (sequence.Patterns.OfType<CheckPicture>().LastOrDefault() is not { } check)
            return null;
        int width = sequence.Stage.Backdrop.Width;
        var colours = new Rgb8[width * sequence.Stage.Backdrop.Height];
        for (int i = 0; i < colours.Length; i++)
            colours[i] = check.At(i % width, i / width);
        return colours;
    }

    /// <summary>The picture's light on the matte's grid, as much out of focus as the monitor was.</summary>
    private static Image AsSeen(Rgb8[] colours, Photometry photometry, Scene scene)
    {
        Grid grid = scene.Grid;
        Image light = Image.FromColours(grid.Backdrop.Width, grid.Backdrop.Height, (x, y) =>
            photometry.Emitted(colours[y * grid.Backdrop.Width + x])
        );
        if (scene.Defocus.Sigma > 0)
            light = light.Blur(scene.Defocus.Sigma);
        return grid.Lay(light);
    }
}
