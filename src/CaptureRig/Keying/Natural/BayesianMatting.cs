using System.Runtime.CompilerServices;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Natural;

/// <summary>
/// Bayesian matting (Chuang, Curless, Salesin and Szeliski 2001; Chuang 2004, chapter 2). The unknown region is peeled
/// like an onion. Each pixel's foreground and background are modelled as oriented Gaussians from a neighbourhood that
/// includes earlier results, and the most probable F, B and alpha are found by alternating between colours and alpha.
/// </summary>
internal sealed class BayesianMatting(
    Image photo,
    Image alpha,
    Image front,
    Image back,
    Image? plate,
    ColourCluster? screen,
    bool smooth,
    int[] layers
)
{
    private const int MostSamples = 1024,
        Radius = 12;

    /// <summary>The spatial fall-off in pixels, as in the paper.</summary>
    private const float Falloff = 8;

    private const int MostClusters = 3,
        FewestSamples = 30,
        Steps = 10;

    /// <summary>σC: the camera's noise. It is also added to each cluster, as the thesis does.</summary>
    private const float Noise = 0.005f;

    /// <summary>A cluster of less variance is not split, and a sample whose alpha² is less is left out.</summary>
    private const float Tight = 0.003f,
        Least = 0.5f;

    private static readonly float[] Gaussian =
    [
        .. Enumerable.Range(-Radius, 2 * Radius + 1).Select(d => MathF.Exp(-d * d / (2 * Falloff * Falloff))),
    ];

    private readonly Image alpha = alpha;

    /// <summary>The layer of the onion in which each pixel is solved; 0 for the known ones.</summary>
    private readonly int[] layers = layers;

    private static BayesianMatting For(Image photo, Trimap trimap, Image? plate, bool constant, bool smooth)
    {
        Image alpha = trimap.ToAlpha();
        Image front = photo.Clone();
        Image back = photo.Clone();
        int[] layers = Array.ConvertAll(trimap.DistanceFrom(region => region != Region.Unknown), distance =>
            (int)MathF.Ceiling(distance)
        );
        ColourCluster? screen = plate is null && !constant ? null : SpreadOfBackground(photo, trimap, plate);
        return new(photo, alpha, front, back, plate, screen, smooth, layers);
    }

    private static ColourCluster SpreadOfBackground(Image photo, Trimap trimap, Image? plate)
    {
        // The whole background's spread about its mean colour, or about the plate.
        int[] known = trimap.Where(Region.Background);
        Span<ColourCluster> one = stackalloc ColourCluster[1];
        ColourClusters.Find(
            [
                .. Statistics
                    .Spread(known.Length)
                    .Select(n => new Vector4(photo.Colour(known[n]) - (plate?.Colour(known[n]) ?? default), 1)),
            ],
            0,
            one
        );
        return one[0];
    }

    public static Image Pull(KeyInput job) =>
        ForegroundEstimation.Cutout(job.Photo, Alpha(job.Compared, job.Trimap, job.Plate, constant: !job.IsNatural));

    public static Image PullSmooth(KeyInput job) =>
        ForegroundEstimation.Cutout(
            job.Photo,
            Alpha(job.Compared, job.Trimap, job.Plate, constant: !job.IsNatural, smooth: true)
        );

    /// <param name="photo">Three channels.</param>
    /// <param name="trimap">Its regions.</param>
    /// <param name="plate">The background alone, if it was photographed.</param>
    /// <param name="constant">
    /// Whether the background is one colour; otherwise, and without a plate, it is modelled as the foreground is.
    /// </param>
    /// <param name="smooth">Whether to add an <see cref="AlphaPrior"/>.</param>
    public static Image Alpha(Image photo, Trimap trimap, Image? plate, bool constant, bool smooth = false)
    {
        var matting = For(photo, trimap, plate, constant, smooth);
        // A layer draws only on those before it, so its pixels can go in parallel.
        foreach (
            int[] layer in trimap
                .Where(Region.Unknown)
                .GroupBy(pixel => matting.layers[pixel])
                .OrderBy(same => same.Key)
                .Select(same => same.ToArray())
        )
            Cores.Ranges(layer.Length, 64, (from, to) => Array.ForEach(layer[from..to], matting.Solve));
        return matting.alpha;
    }

    /// <summary>
    /// The paper's equations 9 and 10 for one pair of clusters. With alpha fixed, the 6×6 system reduces to 3×3:
    /// the colour's miss is shared out between F, B and noise in proportion to their covariances.
    /// </summary>
    public static (float Alpha, Vector3 Front, Vector3 Back, float Cost) MostProbable(
        Vector3 colour,
        ColourCluster f,
        ColourCluster b,
        float alpha,
        AlphaPrior prior = default
    )
    {
        float lambda = Noise * Noise * prior.Weight;
        Symmetric3 frontSpread = f.Covariance.Ridged(Noise * Noise);
        Symmetric3 backSpread = b.Covariance.Ridged(Noise * Noise);
        for (int step = 1; ; step++)
        {
            Vector3 miss = colour - Vector3.Lerp(b.Mean, f.Mean, alpha);
            Vector3 share =
                (frontSpread * (alpha * alpha) + backSpread * ((1 - alpha) * (1 - alpha)))
                    .Ridged(Noise * Noise)
                    .Inverse() * miss;
            Vector3 front = (f.Mean + alpha * (frontSpread * share)).Positive();
            Vector3 back = (b.Mean + (1 - alpha) * (backSpread * share)).Positive();
            float next = Math.Clamp(
                (Vector3.Dot(colour - back, front - back) + lambda * prior.Mean)
                    / (Vector3.DistanceSquared(front, back) + lambda + 1e-9f),
                0,
                1
            );
            if (step == Steps || Math.Abs(next - alpha) < 2e-4f)
                return (next, front, back, Vector3.Dot(miss, share) + prior.CostOf(next));
            alpha = next;
        }
    }

    [SkipLocalsInit]
    private void Solve(int pixel)
    {
        Span<Vector4> samples = stackalloc Vector4[MostSamples];
        Span<ColourCluster> fronts = stackalloc ColourCluster[MostClusters];
        Span<ColourCluster> backs = stackalloc ColourCluster[MostClusters];
        fronts = fronts[
            ..ColourClusters.Find(Gather(pixel, foreground: true, samples, out float start), Tight, fronts)
        ];
        if (screen is { } known)
            backs = [known with { Mean = known.Mean + (plate?.Rgb[pixel] ?? default) }];
        else
            backs = backs[..ColourClusters.Find(Gather(pixel, foreground: false, samples, out _), Tight, backs)];

        AlphaPrior prior = smooth ? AlphaPrior.Around(pixel, photo, alpha, layers) : default;
        start = prior.Weight > 0 ? prior.Mean : start;
        float least = float.MaxValue;
        foreach (ColourCluster f in fronts)
        {
            foreach (ColourCluster b in backs)
            {
                if (MostProbable(photo.Rgb[pixel], f, b, start, prior) is var fit && fit.Cost < least)
                    (alpha.Samples[pixel], front.Rgb[pixel], back.Rgb[pixel], least) = fit;
            }
        }
    }

    /// <summary>
    /// Samples weighted by alpha² and distance. The neighbourhood doubles, with its spacing, until it holds enough.
    /// </summary>
    private Span<Vector4> Gather(int pixel, bool foreground, Span<Vector4> samples, out float meanAlpha)
    {
        int width = photo.Width;
        int x = pixel % width;
        int y = pixel / width;
        int layer = layers[pixel];
        int count = 0;
        Span<Vector3> colours = (foreground ? front : back).Rgb;
        float[] alphas = alpha.Samples;
        meanAlpha = 0.5f;
        for (int spacing = 1; count < FewestSamples && spacing * Radius < 2 * (width + photo.Height); spacing *= 2)
        {
            float sum = 0;
            float total = 0;
            for (int v = Math.Max(-Radius, -y / spacing); v <= Math.Min(Radius, (photo.Height - 1 - y) / spacing); v++)
            {
                for (
                    int u = Math.Max(-Radius, -x / spacing),
                        last = Math.Min(Radius, (width - 1 - x) / spacing),
                        i = pixel + (v * width + u) * spacing;
                    u <= last;
                    u++, i += spacing
                )
                {
                    if (layers[i] >= layer)
                        continue;
                    float near = Gaussian[u + Radius] * Gaussian[v + Radius];
                    float share = foreground ? alphas[i] : 1 - alphas[i];
                    sum = sum + near * alphas[i];
                    total = total + near;
                    if (share * share > Least)
                        samples[count++] = new(colours[i], near * share * share);
                }
            }
            meanAlpha = spacing == 1 && total > 0 ? sum / total : meanAlpha;
        }
        // A speck of known region can slip between the samples. The pixel then stands for itself.
        if (count == 0)
            samples[count++] = new(photo.Rgb[pixel], 1);
        return samples[..count];
    }
}
