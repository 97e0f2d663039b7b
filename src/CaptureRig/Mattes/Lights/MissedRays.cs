using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Mattes.Lights;

/// <summary>
/// Estimates how much of each pixel's view left the backdrop altogether, and so must have met the flags. That is what
/// glass lets through less than the clearest glass near it, beside rays that were seen to stray. Print and labels dim
/// the backdrop too, but bend nothing around them.
/// </summary>
/// <param name="clearest">What comes through the clearest glass nearby.</param>
/// <param name="doubt">1 on paint and where no ray strays.</param>
internal sealed class MissedRays(Image clearest, Image doubt)
{
    /// <summary>Pixels from a ray that was seen to stray to one that may have missed.</summary>
    private const int Beside = 3;

    /// <summary>Shares of a pixel's light. Glass differs by the first without any ray's missing.</summary>
    private const float Unevenness = 0.1f,
        SurelyStraying = 0.08f;

    /// <summary>Of white: keeps noise from being divided by noise.</summary>
    private const float Darkest = 0.05f;

    /// <param name="materials">The object.</param>
    /// <param name="strayed">The light that was seen to meet the flags, at the same size.</param>
    public static MissedRays Find(Materials materials, Image strayed)
    {
        Image nearby = strayed
            .Map(pixel => strayed.Samples[pixel] / Math.Max(Darkest, materials.Clearest.Rgb[pixel].Mean()))
            .Blur(1)
            .Morph(MorphTypes.Dilate, Beside)
            .Blur(Beside / 2.0);
        Image paint = materials.Paint;
        float Doubt(int pixel) =>
            1 - (1 - paint.Samples[pixel]) * Ease.Between(0, SurelyStraying, nearby.Samples[pixel]);
        return new(materials.Clearest, strayed.Map(Doubt));
    }

    public Vector3 ClearestAt(Vector2 place) => clearest.Bilinear(place).AsVector3();

    /// <summary>From 0 to 1. A tint takes some colours only, so the colour that has lost least is heeded.</summary>
    public float ShareAt(Vector2 place, Vector3 through)
    {
        float kept = (through / Vector3.Max(ClearestAt(place), new(Darkest))).Largest();
        return Math.Max(0, 1 - kept / (1 - Unevenness)) * TrustAt(place);
    }

    public float TrustAt(Vector2 place) => Math.Clamp(1 - doubt.Bilinear(place).X, 0, 1);
}
