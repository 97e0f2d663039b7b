using System.Numerics.Tensors;
using CaptureRig.Developing.Flaws;
using CaptureRig.Developing.Metering;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Decoding;

/// <summary>
/// Takes a lens's <see cref="Glare"/> off the dark surfaces that lie beside bright ones. Other rigs show no known
/// margin, so it is measured from how the contrast of dark surfaces rises towards their edges.
/// </summary>
/// <param name="glare">In the photographs' pixels.</param>
/// <param name="darkness">From 0, for a pixel that sheds glare, to 1, for one that suffers it.</param>
internal sealed class DarkRims(Glare glare, Image darkness)
{
    /// <summary>Pixels: how far around a pixel its brightest neighbour is looked for, and in what steps.</summary>
    private const int Around = 32,
        Step = 8;

    /// <summary>Of that neighbour's contrast: where a pixel begins to count as dark, and where it wholly does.</summary>
    private const float Dusk = 0.55f,
        Dark = 0.4f;

    /// <summary>Fewer pixels of dark rims say nothing; and a smaller share of glare moves no source.</summary>
    private const int FewestPixels = 500;
    private const float WeakestGlare = 0.02f;

    /// <summary>The first is the skirt of the lens's blur. A wider fall-off with more than its limit is a soft shadow.</summary>
    private static readonly float[] Reaches = [1.5f, 4, 12],
        MostShares = [0.3f, 0.1f, 0.1f];

    /// <summary>Null if there are no dark rims, or no glare on them.</summary>
    /// <param name="contrast">How much each pixel changes with the patterns.</param>
    public static DarkRims? Measure(Image contrast)
    {
        Image smooth = contrast.Blur(0.7);
        Image brightest = BrightestAround(smooth);
        float lit = Statistics.Spread(contrast.Area, 4000).Select(pixel => brightest.Samples[pixel]).Quantile(0.95) / 4;
        Image darkness = Image.FromValues(contrast.Width, contrast.Height, (x, y) =>
        {
            int pixel = y * contrast.Width + x;
            float share = smooth.Samples[pixel] / Math.Max(lit, brightest.Samples[pixel]);
            return Math.Clamp((Dusk - share) / (Dusk - Dark), 0, 1);
        });
        // Next to the edge itself, a pixel is partly bright.
        Image inside = darkness.Through(darkness.Like(), (from, to) => Cv2.Erode(from, to, null));
        int[] rims =
        [
            .. Statistics
                .Spread(contrast.Area, 60_000)
                .Where(pixel => inside.Samples[pixel] == 1 && brightest.Samples[pixel] > lit),
        ];
        if (rims.Length < FewestPixels)
            return null;
        Glare glare = Fit(contrast, Shed(contrast.Clone(), darkness), brightest, rims);
        return glare.Total > WeakestGlare ? new(glare, darkness) : null;
    }

    /// <param name="plane">One photograph, or a difference of two. It is changed in place.</param>
    /// <param name="usual">Each pixel's mean over all planes, unless that is zero.</param>
    public void Clear(Span<short> plane, Image? usual)
    {
        var swing = new Image(darkness.Width, darkness.Height, 1, zeroed: false);
        plane = plane[..swing.Area];
        TensorPrimitives.ConvertTruncating<short, float>(plane, swing.Samples);
        if (usual is not null)
            TensorPrimitives.Subtract(swing.Samples, usual.Samples, swing.Samples);
        float[] veil = glare.Veil(Shed(swing, darkness)).Samples;
        float[] dark = darkness.Samples;
        for (int pixel = 0; pixel < plane.Length; pixel++)
            plane[pixel] -= (short)float.ConvertToIntegerNative<int>(dark[pixel] * veil[pixel]);
    }

    /// <summary>Leaves only what the bright pixels have, in place.</summary>
    private static Image Shed(Image light, Image darkness)
    {
        float[] values = light.Samples;
        float[] dark = darkness.Samples;
        for (int pixel = 0; pixel < values.Length; pixel++)
            values[pixel] *= 1 - dark[pixel];
        return light;
    }

    private static Image BrightestAround(Image contrast)
    {
        Image small = contrast.Resize((contrast.Width + Step - 1) / Step, (contrast.Height + Step - 1) / Step);
        return small
            .Through(small.Like(), (from, to) => Cv2.Dilate(from, to, null, iterations: Around / Step))
            .Resize(contrast.Width, contrast.Height);
    }

    /// <summary>A dark pixel's contrast is its own, which is some share of the brightest around, and the glare's.</summary>
    private static Glare Fit(Image contrast, Image bright, Image brightest, int[] rims)
    {
        const double Scatter = 0.02,
            Pinned = 1e-7;
        Image[] blurs = Array.ConvertAll(Reaches, reach => Overview.Blur(bright, reach));
        double[] TermsAt(int pixel) =>
            [.. blurs.Select(blur => (double)blur.Samples[pixel] / brightest.Samples[pixel]), 1];
        double[][] terms = Array.ConvertAll(rims, TermsAt);
        double[]? best = null;
        for (int round = 0; round < 3; round++)
        {
            var fit = new LeastSquares(Reaches.Length + 1);
            foreach (var (pixel, row) in rims.Zip(terms))
            {
                double share = contrast.Samples[pixel] / brightest.Samples[pixel];
                fit.Add(row, share, double.Hypot(Scatter, best is null ? 0 : share - LeastSquares.Evaluate(row, best)));
            }
            double[] free = fit.Solve();
            foreach (int reach in Enumerable.Range(0, Reaches.Length).Where(reach => free[reach] < 0))
                fit.Expect(reach, 0, Pinned);
            best = fit.Solve();
        }
        return new(
            Reaches,
            [.. MostShares.Select((most, reach) => best![reach] < 1e-3 ? 0 : Math.Min(most, (float)best[reach]))]
        );
    }
}
