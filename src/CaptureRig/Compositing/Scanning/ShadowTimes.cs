using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Compositing.Scanning;

/// <summary>
/// When the stick's shadow reaches each pixel (Bouguet and Perona 1998), in frames. It is the sum of the light that the
/// pixel has on its way down, which uses every frame of a soft edge. Two points on one ray of the lamp get one time.
/// </summary>
/// <param name="Times">Not a number where no shadow was seen to arrive. A whole number where it came between frames.</param>
/// <param name="Clarity">The shadow's depth, in multiples of the noise.</param>
internal sealed record ShadowTimes(Image Times, Image Clarity)
{
    /// <summary>Times the noise. A fainter shadow cannot be timed.</summary>
    private const float LeastClarity = 5;

    /// <summary>Shares of the key light, beyond which a pixel counts as wholly shadowed and wholly lit.</summary>
    private const float Dark = 0.15f,
        Bright = 0.85f;

    /// <summary>A pixel that stays a little under its brightest, as a codec may leave it, has not begun to fall.</summary>
    private const float NearlyLit = 0.6f;

    /// <param name="frames">Grey. They are gone through twice, and none is kept.</param>
    public static ShadowTimes Measure(IEnumerable<Image> frames)
    {
        var range = LightRange.Of(frames);
        Image times = range.Lit.Map(_ => float.NaN);
        Image lightSoFar = range.Lit.Map(_ => float.NaN);
        void Follow(Image frame, int index, int pixel)
        {
            if (!float.IsNaN(times.Samples[pixel]) || range.Clarity.Samples[pixel] < LeastClarity)
                return;
            float light = (range.ShareIn(frame, pixel) - Dark) / (Bright - Dark);
            ref float sum = ref lightSoFar.Samples[pixel];
            if (light >= 1)
                sum = index;
            else if (light > NearlyLit)
                sum = Math.Max(float.IsNaN(sum) ? 0 : sum + light, index - 2 * (1 - light));
            else if (light > 0)
                sum += light;
            else
                times.Samples[pixel] = sum;
        }

        foreach (var (index, frame) in frames.Index())
        {
            Cores.Rows(frame.Height, y =>
            {
                for (int pixel = y * frame.Width; pixel < (y + 1) * frame.Width; pixel++)
                    Follow(frame, index, pixel);
            });
        }
        return new(times, range.Clarity);
    }

    /// <summary>Whether some frame shows the shadow's edge on this pixel.</summary>
    public bool IsExact(int pixel) => Times.Samples[pixel] % 1 > 0;

    /// <summary>From 0 to 1: how little noise moves its time.</summary>
    public float Trust(int pixel)
    {
        const float HalfTrusted = 25;
        float clarity = Clarity.Samples[pixel];
        return clarity * clarity / (clarity * clarity + HalfTrusted * HalfTrusted);
    }
}
