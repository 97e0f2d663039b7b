using CaptureRig.Imaging;

namespace CaptureRig.Keying.Natural;

/// <summary>
/// Ruzon and Tomasi (2000): each side is a few axis-aligned Gaussians, and alpha is how far each pair must be blended for
/// the colour to be likeliest. Pairs that <see cref="PairRejection">conflict</see> are left out.
/// </summary>
internal static class RuzonTomasi
{
    /// <summary>Pixels past the nearest known one from which colours are taken.</summary>
    private const float Radius = 16;
    private const int MostClusters = 3;
    private const int AlphaSteps = 50;

    /// <summary>In sRGB's codes, squared: the camera's noise, and a cluster that is too tight to split.</summary>
    private const float NoiseVariance = 5e-5f,
        Tight = 5e-4f;

    public static Image Pull(KeyInput job) =>
        SampledCutout.Make(job, depth: Radius, side: 12, (colours, front, back, pixel) =>
        {
            ColourCluster[] backgrounds = Clusters(colours, back, pixel);
            var all = Clusters(colours, front, pixel)
                .SelectMany(_ => backgrounds, (foreground, background) => new Pair(foreground, background));
            Pair[] pairs = [.. PairRejection.Accepted(all, pair => new(pair.Back.Mean, pair.Front.Mean))];
            return seen => Unmix(seen, pairs);
        });

    private static ColourCluster[] Clusters(Image colours, Perimeter side, int pixel)
    {
        Vector4[] samples =
        [
            .. side.Within(pixel, 1.05f * side.DistanceAt(pixel) + Radius)
                .Select(sample => new Vector4(colours.Colour(sample.Pixel), 1)),
        ];
        var clusters = new ColourCluster[MostClusters];
        return clusters[..ColourClusters.Find(samples, Tight, clusters)];
    }

    private static (Vector3, Vector3, float) Unmix(Vector3 seen, Pair[] pairs)
    {
        var (alpha, best) = (0f, -1.0);
        for (int step = 0; step <= AlphaSteps; step++)
        {
            double likelihood = 0;
            foreach (Pair pair in pairs)
                likelihood += pair.Density(seen, step / (float)AlphaSteps);
            if (likelihood > best)
                (alpha, best) = (step / (float)AlphaSteps, likelihood);
        }
        Vector3 Mean(Func<Pair, Vector3> side) =>
            pairs.Aggregate(Vector3.Zero, (sum, pair) => sum + side(pair) * (float)(pair.Density(seen, alpha) / best));
        return (Mean(pair => pair.Front.Mean), Mean(pair => pair.Back.Mean), alpha);
    }

    private readonly record struct Pair(ColourCluster Front, ColourCluster Back)
    {
        /// <summary>The exponent at which a far colour's density stops falling fast, so that it never reaches 0.</summary>
        private const double Far = 500;

        public double Density(Vector3 colour, float alpha)
        {
            Vector3 miss = colour - Vector3.Lerp(Back.Mean, Front.Mean, alpha);
            Vector3 variance =
                Vector3.Lerp(Back.Covariance.Diagonal, Front.Covariance.Diagonal, alpha) + new Vector3(NoiseVariance);
            double exponent = Vector3.Sum(miss * miss / variance) / 2;
            return Math.Exp(-exponent / (1 + exponent / Far)) / Math.Sqrt(variance.X * variance.Y * variance.Z);
        }
    }
}
