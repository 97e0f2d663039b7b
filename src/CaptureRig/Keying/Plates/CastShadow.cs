using CaptureRig.Imaging;

namespace CaptureRig.Keying.Plates;

/// <summary>
/// A shadow on the backing is translucent black. Beside and behind the subject, it goes on as it is around.
/// </summary>
internal static class CastShadow
{
    /// <summary>The most alpha that a shadow has. The room always fills it a little.</summary>
    private const float Darkest = 0.9f;

    /// <summary>The most own light that a shadow has: this share of its alpha, and so many times the noise.</summary>
    private const float MostLight = 0.05f;
    private const float Noises = 3;

    /// <summary>The share of its neighbours that must be subject too. A lone pixel is noise.</summary>
    private const float LeastSupport = 0.4f;

    /// <summary>Pixels of blur, and the share of it, that mark the rim where subject and shadow mix.</summary>
    private const double RimBlur = 1.5;
    private const float RimEnd = 0.02f;

    /// <summary>How much of the backing is in shadow.</summary>
    public static Image Find(BackingStack stack, Image alpha)
    {
        bool IsSubject(int pixel)
        {
            float own = alpha.Samples[pixel];
            return own > Darkest || stack.Own(pixel, new(1 - own)).Largest() > MostLight * own + Noises * stack.Noise;
        }

        Image support = stack.Map(pixel => IsSubject(pixel) ? 1 : 0).Blur(1);
        Image near = stack.Map(pixel => support.Samples[pixel] > LeastSupport ? 1 : 0).Blur(RimBlur);
        return HoleFilling.Fill(alpha, pixel => near.Samples[pixel] < RimEnd && alpha.Samples[pixel] <= Darkest);
    }
}
