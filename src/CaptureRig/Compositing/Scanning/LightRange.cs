using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Compositing.Scanning;

/// <summary>How bright each pixel of a sweep is in the light and in the stick's shadow.</summary>
/// <param name="Lit">In linear light.</param>
/// <param name="Shadowed">Likewise.</param>
/// <param name="Clarity">The step between them, in multiples of the noise.</param>
internal sealed record LightRange(Image Lit, Image Shadowed, Image Clarity)
{
    /// <summary>In sRGB's codes: a codec errs by this much, although it holds still frames quite still.</summary>
    private const float LeastNoise = 1f / 255;

    /// <summary>Times the noise, by which the brightest of many frames and the darkest of a few overshoot.</summary>
    private const float LitOvershoot = 2.2f,
        ShadowedOvershoot = 1.2f;

    /// <param name="frames">Grey, and of one size.</param>
    public static LightRange Of(IEnumerable<Image> frames)
    {
        Image? most = null;
        Image? least = null;
        Image? previous = null;
        List<float> noises = [];
        foreach (Image frame in frames)
        {
            most ??= frame.Clone();
            least ??= frame.Clone();
            System.Numerics.Tensors.TensorPrimitives.Max(most.Samples, frame.Samples, most.Samples);
            System.Numerics.Tensors.TensorPrimitives.Min(least.Samples, frame.Samples, least.Samples);
            if (previous is not null)
                noises.Add(NoiseBetween(previous, frame));
            previous = frame;
        }
        return WithoutNoise(most!, least!, Math.Max(LeastNoise, noises.Median()));
    }

    /// <summary>The share of the key light that a pixel has in a frame.</summary>
    public float ShareIn(Image frame, int pixel) =>
        (frame.Samples[pixel] - Shadowed.Samples[pixel]) / (Lit.Samples[pixel] - Shadowed.Samples[pixel]);

    private static float NoiseBetween(Image one, Image other) =>
        Statistics.Spread(one.Area, 2000).Select(pixel => Code(one, pixel) - Code(other, pixel)).Sigma()
        / MathF.Sqrt(2);

    private static float Code(Image grey, int pixel) => Srgb.EncodeClipped(grey.Samples[pixel]);

    private static LightRange WithoutNoise(Image most, Image least, float noise)
    {
        Image lit = most.Map(pixel => Code(most, pixel) - LitOvershoot * noise);
        Image shadowed = least.Map(pixel => Code(least, pixel) + ShadowedOvershoot * noise);
        Image Decoded(Image codes) => codes.Map(pixel => Srgb.Decode(Math.Clamp(codes.Samples[pixel], 0, 1)));
        Image clarity = lit.Map(pixel => (lit.Samples[pixel] - shadowed.Samples[pixel]) / noise);
        return new(Decoded(lit), Decoded(shadowed), clarity);
    }
}
