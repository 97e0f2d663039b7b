using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Solving.Finding;

/// <summary>
/// A monitor out of focus behind a sharp object. Every lobe then looks wider than it is, and a new background would
/// be soft in the glass and sharp beside it. The blur is the lens's aperture: a disc on the backdrop.
/// </summary>
/// <param name="Radius">The disc's, in backdrop pixels. 0 is none.</param>
/// <param name="Variance">Its share of the clear backdrop's blur, taken as a Gaussian.</param>
internal readonly record struct Defocus(float Radius, float Variance)
{
    /// <summary>Backdrop pixels, squared: the blur that JPEG's coarse colour adds to one channel.</summary>
    private const float ColourVariance = 0.12f;

    /// <summary>Backdrop pixels. A clear backdrop that is sharper than this is in focus.</summary>
    private const float InFocus = 0.95f;

    /// <summary>
    /// The backdrop must be this many times more blurred than the object's edges, which are only roughly known.
    /// </summary>
    private const float Clearly = 1.25f;

    /// <summary>Grid pixels: the blur of resampling alone, and of the coarser of two looks at an edge.</summary>
    private const float Sharpest = 0.55f,
        CoarseLook = 1.5f;

    /// <summary>The edges to judge by: so many of the strongest, of at least this step in transmittance.</summary>
    private const int Edges = 400;

    private const float FaintestStep = 0.15f;

    /// <summary>
    /// The variance that the display's own pixels add to a view of the backdrop, and not to the object's edges.
    /// </summary>
    public const float DisplayPixel = 1 / 6f;

    /// <summary>
    /// Near its first zero a disc's transform hangs on the exact radius, so there a wave is all but left out.
    /// </summary>
    private const double LeastContrast = 0.02;

    /// <summary>The disc's standard deviation along any line.</summary>
    public float Sigma => Radius / 2;

    /// <summary>Compares the clear backdrop's blur with that of the object's own edges.</summary>
    public static Defocus Measure(Scene scene, Survey? survey)
    {
        // Coloured stripes do not tell their blur closely enough.
        if (survey is null or { IsInColour: true, Frequency: 0 })
            return default;
        float blur = MathF.Sqrt(Math.Max(0, scene.Blur * scene.Blur - (survey.IsInColour ? ColourVariance : 0)));
        if (blur < InFocus || EdgeBlur(scene) / scene.Grid.Scale.X is not { } edge)
            return default;
        float own = MathF.Sqrt(edge * edge + DisplayPixel);
        if (blur < Clearly * own)
            return default;
        float variance = blur * blur - own * own;
        return new(DiscLike(variance, survey.Frequency), variance);
    }

    /// <summary>With the blur that a camera adds to colours alone, which is no more the object's than this is.</summary>
    /// <param name="blur">The clear backdrop's, in backdrop pixels.</param>
    public Defocus WithCoarseColour(float blur)
    {
        const float MostShare = 0.9f;
        float variance = Math.Min(Variance + ColourVariance, MostShare * blur * blur);
        return new(MathF.Sqrt(Radius * Radius + 4 * ColourVariance), variance);
    }

    /// <summary>The radius of the disc that weakens a wave as much as a Gaussian of this variance does.</summary>
    private static float DiscLike(float variance, float frequency)
    {
        const double FirstZero = 3.83;
        double contrast = Math.Max(2 * LeastContrast, Math.Exp(-variance * frequency * frequency / 2));
        return frequency == 0
            ? 2 * MathF.Sqrt(variance)
            : (float)
                MathNet.Numerics.RootFinding.Bisection.FindRoot(
                    x => DiscContrast(x) - contrast,
                    0,
                    FirstZero,
                    accuracy: 1e-4
                ) / frequency;
    }

    private static double DiscContrast(double x) =>
        x < 1e-3 ? 1 : 2 * MathNet.Numerics.SpecialFunctions.BesselJ(1, x) / x;

    /// <summary>The contrast that is left to a wave of so many radians per backdrop pixel.</summary>
    public float Contrast(float frequency) => (float)Math.Max(LeastContrast, DiscContrast(Radius * frequency));

    /// <summary>
    /// In grid pixels. A step's steepest slope is its height over its blur, so two looks at it give the blur.
    /// </summary>
    private static float? EdgeBlur(Scene scene)
    {
        // A central difference blurs as a box two pixels wide does.
        const float OwnVariance = 1 / 3f;
        var width = scene.Grid.Width;
        var height = scene.Grid.Height;
        Image transmittance = Image.FromValues(width, height, (x, y) => scene.Transmittance(y * width + x).Mean());
        Image fine = SteepestNearby(transmittance);
        Image coarse = SteepestNearby(transmittance.Blur(CoarseLook));
        int border = scene.Edge + (int)(3 * CoarseLook);
        var box = new Box(0, 0, width, height).Grow(-border);
        bool IsInside(int pixel) =>
            scene.Outline?.IsInside(pixel, border) ?? box.Contains(new(pixel % width, pixel / width));
        float least = FaintestStep / (CoarseLook * MathF.Sqrt(MathF.Tau));
        int[] edges =
        [
            .. scene
                .Mask.Pixels.Where(pixel => coarse.Samples[pixel] > least && IsInside(pixel))
                .OrderByDescending(pixel => coarse.Samples[pixel])
                .Take(Edges),
        ];
        float VarianceAt(int pixel) =>
            CoarseLook * CoarseLook / Math.Max(0.01f, MathF.Pow(fine.Samples[pixel] / coarse.Samples[pixel], 2) - 1)
            - OwnVariance;
        // Some edges are the backdrop's own, seen through the glass, so the sharper ones count.
        return edges.Length < Edges / 4
            ? null
            : MathF.Sqrt(Math.Max(Sharpest * Sharpest, edges.Select(VarianceAt).Quantile(0.35)));
    }

    private static Image SteepestNearby(Image image) => image.Through(image.Like(), (from, to) =>
        {
            using Mat across = from.Sobel(MatType.CV_32F, 1, 0, ksize: 1, scale: 0.5);
            using Mat down = from.Sobel(MatType.CV_32F, 0, 1, ksize: 1, scale: 0.5);
            Cv2.Magnitude(across, down, to);
            Cv2.Dilate(to, to, null);
        });
}
