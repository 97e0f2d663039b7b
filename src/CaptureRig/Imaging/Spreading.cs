namespace CaptureRig.Imaging;

/// <summary>Carries values smoothly from where they are known to where they are not.</summary>
internal static class Spreading
{
    /// <param name="values">Of any channels.</param>
    /// <param name="trust">From 0, for a value that is replaced, to 1, for one that is kept.</param>
    public static Image Spread(this Image values, Image trust)
    {
        Image weighted = values.Like();
        for (int sample = 0; sample < weighted.Samples.Length; sample++)
            weighted.Samples[sample] = values.Samples[sample] * trust.Samples[sample / values.Channels];
        return Complete(weighted, trust);
    }

    /// <summary>A weighted mean of each pixel's neighbourhood, carried on to where nothing has weight.</summary>
    public static Image MeanNearby(this Image values, Image weights, float sigma)
    {
        const float HalfTrusted = 0.01f;
        Image sums = values.Like();
        for (int sample = 0; sample < sums.Samples.Length; sample++)
            sums.Samples[sample] = values.Samples[sample] * weights.Samples[sample / values.Channels];
        Image means = sums.Blur(sigma);
        Image trust = weights.Blur(sigma);
        for (int sample = 0; sample < means.Samples.Length; sample++)
            means.Samples[sample] /= Math.Max(trust.Samples[sample / values.Channels], 1e-12f);
        foreach (ref float weight in trust.Data)
            weight /= weight + HalfTrusted;
        return means.Spread(trust);
    }

    /// <summary>What a pixel lacks comes from the picture at half the size, where trust has pooled.</summary>
    private static Image Complete(Image weighted, Image trust)
    {
        const float Pooling = 3;
        Image? coarse = null;
        if (Math.Max(trust.Width, trust.Height) > 1)
        {
            Image Halved(Image image) => image.Blur(1).Resize((image.Width + 1) / 2, (image.Height + 1) / 2);
            var (smallValues, smallTrust) = (Halved(weighted), Halved(trust));
            for (int pixel = 0; pixel < smallTrust.Area; pixel++)
            {
                float gain = Math.Min(Pooling, 1 / Math.Max(smallTrust.Samples[pixel], float.Epsilon));
                smallTrust.Samples[pixel] *= gain;
                for (int channel = 0; channel < weighted.Channels; channel++)
                    smallValues.Samples[pixel * weighted.Channels + channel] *= gain;
            }
            coarse = Complete(smallValues, smallTrust).Resize(trust.Width, trust.Height);
        }
        for (int sample = 0; sample < weighted.Samples.Length; sample++)
        {
            float own = trust.Samples[sample / weighted.Channels];
            ref float value = ref weighted.Samples[sample];
            value =
                coarse is not null ? value + (1 - own) * coarse.Samples[sample]
                : own > 0 ? value / own
                : 0;
        }
        return weighted;
    }
}
