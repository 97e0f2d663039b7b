using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Solving.Striped;

namespace CaptureRig.Decoding;

/// <summary>Decodes every pixel of a capture by itself. A neighbour's answer is only a place to start from.</summary>
internal sealed class PixelDecoder(PatternModel model, Func<int, bool> mayBeLit)
{
    private const int RowsAtOnce = 16;

    /// <summary>Times the usual misfit, within which a climb from a neighbour has found what a search would.</summary>
    private const float Convincing = 2.5f;

    /// <summary>
    /// A pixel that even a search leaves this badly fitted is noise, and so most likely are the next few.
    /// </summary>
    private const float Noise = 0.5f;

    /// <summary>
    /// How many of those only climb from their neighbour. Searching is most of the cost of an unlit pixel.
    /// </summary>
    private const int PixelsAfterNoise = 7;

    private readonly SinusoidRefiner? sinusoids = SinusoidRefiner.For(model);
    private readonly float convincing = MathF.Pow(Convincing * model.Misfit, 2);
    private readonly int width = model.Photos.Width;

    public StripeMap Decode(IProgress<Progression>? progress, CancellationToken cancel)
    {
        int height = model.Photos.Height;
        var map = StripeMap.Empty(width, height);
        void Band(int band) => DecodeRows(map, band * RowsAtOnce, Math.Min(height, (band + 1) * RowsAtOnce));
        Cores.Tracked("Decoding", (height + RowsAtOnce - 1) / RowsAtOnce, progress, Band, cancel: cancel);
        return map;
    }

    private void DecodeRows(StripeMap map, int top, int bottom)
    {
        float[][] readings = Array.ConvertAll(model.Axes, axis => new float[axis.Looks.Lanes]);
        var fits = new AxisFit[readings.Length];
        var fine = new AxisFit[readings.Length];
        int nextSearch = 0;
        var refine = sinusoids?.ForThread();
        for (int pixel = top * width; pixel < bottom * width; pixel++)
        {
            map.Misfits.Samples[pixel] = 1;
            if (!mayBeLit(pixel))
                continue;
            bool maySearch = pixel >= nextSearch;
            float misfit = Math.Max(
                Fit(0, pixel, readings[0], ref fits[0], maySearch),
                Fit(1, pixel, readings[1], ref fits[1], maySearch)
            );
            if (maySearch && misfit > Noise)
                nextSearch = pixel + 1 + PixelsAfterNoise;
            for (int axis = 0; axis < fine.Length; axis++)
                fine[axis] = Finish(axis, pixel, readings[axis], fits[axis]);
            map.Sources.Xy[pixel] = refine?.Invoke(readings, fine) ?? new(fine[0].Position, fine[1].Position);
            map.Sigmas.Xy[pixel] = new(fits[0].Sigma, fits[1].Sigma);
            map.Misfits.Samples[pixel] = misfit;
        }
    }

    /// <summary>Replaces the last pixel's fit with this one's.</summary>
    /// <returns>The share of the readings' length that it leaves.</returns>
    private float Fit(int axisIndex, int pixel, float[] readings, ref AxisFit fit, bool maySearch)
    {
        PatternAxis axis = model.Axes[axisIndex];
        axis.Read(pixel, readings);
        float power = Looks.Dot(readings, readings) + 1e-12f;
        const float Brighter = 10;
        float lastCost = fit.Cost;
        fit = axis.Near(readings, fit);
        bool isLost = fit.Cost > convincing * power;
        // A pixel whose readings are far stronger than the noise before it has come out of the shadow.
        if (
            isLost
            && (maySearch || power > Brighter * lastCost)
            && axis.Search(readings) is var found
            && found.Cost < fit.Cost
        )
            fit = found;
        return MathF.Sqrt(fit.Cost / power);
    }

    /// <summary>The fraction of a pixel. The readings become those of the fine frames.</summary>
    private AxisFit Finish(int axis, int pixel, float[] readings, AxisFit fit)
    {
        PatternAxis fine = model.FineAxes[axis];
        Span<float> own = readings.AsSpan(0, fine.Looks.Lanes);
        if (fine != model.Axes[axis])
        {
            fine.Read(pixel, own);
            fit = fine.Near(own, fit);
        }
        return fit with { Position = fine.Between(own, fit) };
    }
}
