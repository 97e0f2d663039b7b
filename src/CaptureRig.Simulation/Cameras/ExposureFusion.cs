using CaptureRig.Imaging;

namespace CaptureRig.Simulation.Cameras;

/// <summary>
/// A phone's HDR: a darker and a brighter rendering of one exposure, blended so that each place comes mostly from the
/// one that shows it nearer to a middle grey. Fine detail is chosen closely, and broad tones from far around.
/// </summary>
internal static class ExposureFusion
{
    /// <summary>The standard deviations that part the bands of detail, as shares of the picture's width.</summary>
    private static readonly float[] Reaches = [0.006f, 0.025f, 0.1f];

    /// <param name="dark">The darker rendering's codes.</param>
    /// <param name="bright">The brighter one's.</param>
    public static Image Fuse(Image dark, Image bright)
    {
        Image share = Image.FromValues(dark.Width, dark.Height, (x, y) =>
        {
            float forBright = Merit(bright.Colour(x, y));
            return forBright / (forBright + Merit(dark.Colour(x, y)));
        });
        Image finer = Image.FromColours(dark.Width, dark.Height, (x, y) => bright.Colour(x, y) - dark.Colour(x, y));
        Image fused = dark.Clone();
        for (int band = 0; band <= Reaches.Length; band++)
        {
            float sigma = Reaches[Math.Min(band, Reaches.Length - 1)] * dark.Width;
            Image coarser = band < Reaches.Length ? SimulatedLens.Spread(finer, sigma) : finer.Like();
            Image chosen = SimulatedLens.Spread(share, band < Reaches.Length ? sigma : 2 * sigma);
            for (int pixel = 0; pixel < fused.Area; pixel++)
                fused.Rgb[pixel] += chosen.Samples[pixel] * (finer.Rgb[pixel] - coarser.Rgb[pixel]);
            finer = coarser;
        }
        return fused;
    }

    private static float Merit(Vector3 codes)
    {
        const float Leeway = 0.3f;
        float offset = (codes.Mean() - 0.5f) / Leeway;
        return 1 / (1 + offset * offset);
    }
}
