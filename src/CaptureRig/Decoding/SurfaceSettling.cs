using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Solving.Striped;
using OpenCvSharp;

namespace CaptureRig.Decoding;

/// <summary>What a well-lit pixel is like.</summary>
/// <param name="Scatter">The standard deviation of its source, in display pixels.</param>
/// <param name="Misfit">What its fit leaves of its readings.</param>
internal sealed record Precision(float Scatter, float Misfit)
{
    /// <summary>
    /// Stripes misplace a pixel by a fraction of a code word, and fit a wrong word as well as the right one.
    /// </summary>
    public static readonly Precision OfStripes = new(Scatter: 0.325f, Misfit: 0.03f);
}

/// <summary>
/// Turns what each pixel decoded alone into a map of surfaces: pixels that agree with their neighbours are smoothed,
/// those too dim to decode are decided by the surface around them, and all others are unknown.
/// </summary>
internal sealed class SurfaceSettling(Image contrast, Image nearContrast, Image wideContrast, float faintest)
{
    /// <summary>Standard deviations past which a neighbour is on another surface.</summary>
    private const float Outlier = 4;

    /// <summary>
    /// Display pixels. A map with less scatter than this would only lose its fine curvature by smoothing.
    /// </summary>
    private const float SmoothEnough = 0.3f;

    /// <summary>
    /// A pixel that sees more than this share of the display has no source: it is a wall that the display lights.
    /// </summary>
    private const float Diffuse = 0.05f;

    /// <summary>Of the brightest pixels' contrast. Dark paint has a few hundredths, and a shadow has less.</summary>
    private const float Faintest = 0.01f;

    /// <summary>A misfit so high around a pixel means that it is dim.</summary>
    private const float Dim = 0.3f;

    /// <summary>
    /// Noise decodes to anything, so a pixel is lit if this share of those around it agree with their neighbours.
    /// </summary>
    private const float MostAgree = 0.6f;

    /// <summary>Pixels. A bright surface flares this far into a dark one and pulls its readings.</summary>
    private const int FlareReach = 8;

    /// <summary>The confidence of a pixel that its neighbours decided, and the least of any that is known.</summary>
    private const float Borrowed = 0.25f,
        LeastConfidence = 0.01f;

    /// <param name="contrast">How much each pixel changes with the patterns.</param>
    public static SurfaceSettling For(Image contrast)
    {
        Image nearContrast = contrast.Blur(1);
        Image coarse = contrast.Resize(
            (contrast.Width + FlareReach - 1) / FlareReach,
            (contrast.Height + FlareReach - 1) / FlareReach
        );
        Image wideContrast = coarse.Resize(contrast.Width, contrast.Height);
        float faintest =
            Faintest
            * Statistics.Spread(contrast.Area, 4000).Select(pixel => nearContrast.Samples[pixel]).Quantile(0.95);
        return new(contrast, nearContrast, wideContrast, faintest);
    }

    public bool MayBeLit(int pixel) => nearContrast.Samples[pixel] > faintest;

    /// <param name="alone">What each pixel decoded to.</param>
    /// <param name="evidence">The readings, to try neighbours' surfaces on.</param>
    /// <param name="precision">What a well-lit pixel is like.</param>
    /// <param name="cancel">Stops it.</param>
    public (Image Sources, Image Confidence) Settle(
        StripeMap alone,
        Evidence evidence,
        Precision precision,
        CancellationToken cancel
    )
    {
        float agreement = Math.Max(StripeMap.Agreement, Outlier * precision.Scatter);
        // A fit so good is not noise, whatever the neighbours say.
        float clean = Math.Min(Dim, Outlier * precision.Misfit);
        var widest = Diffuse * new Vector2(evidence.Across.Looks.Length, evidence.Down.Looks.Length);
        Image sources = Smoothed(alone.Sources, agreement);
        Image agreeing = Agreeing(alone.Sources, sources, 2.3f * agreement);
        Image misfits = alone.Misfits.Blur(1);
        Image confidence = contrast.Like();
        bool[] dim = new bool[contrast.Area];
        void Judge(int pixel)
        {
            bool focused = Vector2.LessThanAll(alone.Sigmas.Xy[pixel], Vector2.Max(widest, new(2)));
            bool unmistakable = focused && alone.Misfits.Samples[pixel] < clean;
            bool agrees = focused && agreeing.Samples[pixel] > MostAgree;
            // Beside an edge the neighbours' median is pulled along the slope, and a clean pixel knows better.
            bool pulled =
                !IsFlared(pixel) && Vector2.Distance(sources.Xy[pixel], alone.Sources.Xy[pixel]) > agreement / 2;
            if (unmistakable && (precision.Scatter < SmoothEnough || !agrees || pulled))
                sources.Xy[pixel] = alone.Sources.Xy[pixel];
            confidence.Samples[pixel] = agrees || unmistakable ? Math.Max(LeastConfidence, alone.Confidence(pixel)) : 0;
            dim[pixel] = !unmistakable && MayBeLit(pixel) && (!agrees || misfits.Samples[pixel] > Dim);
        }

        ForEachPixel(Judge);
        new DimRegions(sources, alone.Sources, dim, evidence, agreement).Decide(
            pixel => confidence.Samples[pixel] = Math.Max(Borrowed, confidence.Samples[pixel]),
            cancel
        );
        return (sources, confidence);
    }

    /// <summary>Whether a pixel is so much darker than its surroundings that their flare pulls its readings.</summary>
    private bool IsFlared(int pixel) => contrast.Samples[pixel] < wideContrast.Samples[pixel] / 2;

    /// <summary>Where flare pulls a dark pixel's readings, neighbours from further away are asked.</summary>
    private Image Smoothed(Image alone, float agreement)
    {
        Image median = alone.Through(alone.Like(), (from, to) => Cv2.MedianBlur(from, to, 5));
        Image near = StripeMap.Smooth(alone, median, radius: 2, agreement: agreement);
        Image wide = StripeMap.Smooth(near, near, radius: 2, spacing: FlareReach / 2, agreement);

        ForEachPixel(pixel =>
        {
            if (IsFlared(pixel))
                near.Xy[pixel] = wide.Xy[pixel];
        });
        return near;
    }

    /// <summary>
    /// The share of the pixels around each whose own source is within a distance of the smoothed one.
    /// </summary>
    private Image Agreeing(Image alone, Image smoothed, float within)
    {
        Image agrees = contrast.Like();
        ForEachPixel(pixel =>
            agrees.Samples[pixel] =
                MayBeLit(pixel) && Vector2.Distance(alone.Xy[pixel], smoothed.Xy[pixel]) < within ? 1 : 0
        );
        return agrees.Blur(2);
    }

    private void ForEachPixel(Action<int> visit) => Cores.Rows(contrast.Height, y =>
        {
            for (int pixel = y * contrast.Width; pixel < (y + 1) * contrast.Width; pixel++)
                visit(pixel);
        });
}
