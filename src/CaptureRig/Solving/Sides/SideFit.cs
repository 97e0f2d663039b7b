using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Rigs;
using CaptureRig.Solving.Finding;
using CaptureRig.Solving.Waves;

namespace CaptureRig.Solving.Sides;

/// <summary>
/// Fits lobes on a side screen (Zongker et al. 1999; Chuang et al. 2000) as on the backdrop. Its white frame gives what
/// the object mirrors of it, and the shot's black frame serves for all screens, so own light is counted once.
/// </summary>
internal static class SideFit
{
    /// <summary>The screen's pixels: the blur of the display itself. The camera's belongs in each footprint.</summary>
    private const float OwnBlur = 0.5f;

    /// <summary>A screen counts as mirrored if this share of the object shows at least this much of it.</summary>
    private const float LeastShare = 0.002f,
        LeastMirrored = 0.02f;

    /// <summary>On the scene's grid. Null if the object does not mirror the screen.</summary>
    public static Matte? Fit(
        DevelopedShot shot,
        Scene scene,
        ObjectReadings readings,
        SideScreen screen,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        var frames = shot.Sequence.FramesOf<Aside>().Where(frame => frame.Pattern.Screen == screen).ToList();
        Scene aside = Facing(scene, screen, Mirrored(scene, readings.Samples[frames[0].Frame]));
        int[] pixels = scene.Mask.Pixels;
        if (
            pixels.Count(pixel => !aside.IsOpaque(pixel) && aside.Transmittance(pixel).Mean() > LeastMirrored)
            <= LeastShare * pixels.Length
        )
            return null;
        var cosines = frames.Select(frame => frame.Pattern.Shown).OfType<Wave>().Where(wave => wave.Quarter == 0);
        var layout = new WaveLayout(
            [.. cosines.Select(wave => wave.Frequency)],
            [.. cosines.Select((_, n) => frames[1].Frame + 2 * n)],
            PerPair: 1
        );
        Matte fitted = new WaveDecoder(shot.Photometry, layout).Decode(aside, readings, progress, cancel);
        return Matte.Build(
            fitted.Width,
            fitted.Height,
            (y, row) => AddOnScreen(fitted.Rows[y], aside.Grid, screen, row),
            cancel: cancel
        );
    }

    private static Image Mirrored(Scene scene, WaveSamples white)
    {
        Image slope = scene.Solids.Black.Like();
        foreach (var (slot, pixel) in scene.Mask.Pixels.Index())
            slope.Rgb[pixel] = white.Light(slot);
        return slope;
    }

    /// <summary>The same pixels, as if the side screen were the backdrop and were stretched over them.</summary>
    private static Scene Facing(Scene scene, SideScreen screen, Image slope) =>
        new(
            new Grid(new Box(0, 0, screen.Width, screen.Height), scene.Grid.Width, scene.Grid.Height),
            new(slope, scene.Solids.Black, scene.Solids.Black),
            scene.Plate
        )
        {
            Noise = scene.Noise,
            ToneDoubt = scene.ToneDoubt,
            Blur = OwnBlur,
            Mask = scene.Mask,
        };

    /// <summary>Keeps each pixel's brightest paths, without their dispersion, and gives them all of its light.</summary>
    private static void AddOnScreen(MatteRow fitted, Grid grid, SideScreen screen, MatteRow row)
    {
        foreach (ObjectPixel pixel in fitted.Pixels)
        {
            Lobe[] all = [.. fitted.LobesOf(pixel)];
            Lobe[][] paths =
            [
                .. all.GroupBy(lobe => lobe.Path)
                    .Select(path => path.ToArray())
                    .OrderByDescending(path => Vector3.Sum(Matte.Total(path)))
                    .Take(SideLayer.MostLobes),
            ];
            if (paths.Length == 0)
                continue;
            Vector3 kept = Vector3.Max(Matte.Total([.. paths.SelectMany(path => path)]), new(1e-6f));
            Vector3 gain = Matte.Total(all) / kept / screen.Brightness;
            Lobe OnScreen(Lobe[] path, int n)
            {
                Lobe green = Matte.Carrier(path, path[0].Path, channel: 1)!.Value;
                Footprint footprint = Footprint.FromCovariance(
                    green.Footprint.Covariance.Scaled(Vector2.One / grid.Scale)
                );
                return new(Matte.Total(path) * gain, grid.ToBackdrop(green.Source), footprint, n);
            }

            row.Add(pixel.X, default, pixel.Confidence, [.. paths.Select(OnScreen)]);
        }
    }
}
