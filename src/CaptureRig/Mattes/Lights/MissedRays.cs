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
    /// <summary>Pixels. The glass's body is within this of any rim.</summary>
    private const int BodyReach = 16;

    /// <summary>Pixels. What is opaque over a disc this large is paint; and so far paint blurs into its neighbours.</summary>
    private const int WidestRim = 5,
        PaintBlur = 3;

    /// <summary>Of white: a pixel that lets less through is opaque, and one with more light of its own is lit.</summary>
    private const float Opaque = 0.04f,
        Lit = 0.06f;

    /// <summary>Shares of a pixel's light. Glass differs by the first without any ray's missing.</summary>
    private const float Unevenness = 0.1f,
        SurelyStraying = 0.08f;

    /// <summary>Of white: keeps noise from being divided by noise.</summary>
    private const float Darkest = 0.05f;

    /// <param name="planes">The object.</param>
    /// <param name="strayed">The light that was seen to meet the flags, at the same size.</param>
    public static MissedRays Find(MattePlanes planes, Image strayed)
    {
        Image clearest = Clearest(planes);
        Image paint = Paint(planes);
        Image nearby = planes
            .Map(pixel => strayed.Samples[pixel] / Math.Max(Darkest, clearest.Rgb[pixel].Mean()))
            .Blur(1)
            .Morph(MorphTypes.Dilate, PaintBlur)
            .Blur(PaintBlur / 2.0);
        float Doubt(int pixel) =>
            1 - (1 - paint.Samples[pixel]) * Ease.Between(0, SurelyStraying, nearby.Samples[pixel]);
        return new(clearest, planes.Map(Doubt));
    }

    public Vector3 ClearestAt(Vector2 place) => clearest.Bilinear(place).AsVector3();

    /// <summary>From 0 to 1. A tint takes some colours only, so the colour that has lost least is heeded.</summary>
    public float ShareAt(Vector2 place, Vector3 through)
    {
        float kept = (through / Vector3.Max(ClearestAt(place), new(Darkest))).Largest();
        return Math.Max(0, 1 - kept / (1 - Unevenness)) * TrustAt(place);
    }

    public float TrustAt(Vector2 place) => Math.Clamp(1 - doubt.Bilinear(place).X, 0, 1);

    /// <summary>Pixels at a silhouette see past it, and do not count.</summary>
    private static Image Clearest(MattePlanes planes)
    {
        Image inner = planes.Substance.Morph(MorphTypes.Erode, PaintBlur);
        return Image
            .FromColours(planes.Width, planes.Height, (x, y) => planes.Through.Colour(x, y) * inner.Colour(x, y))
            .Blur(1)
            .Morph(MorphTypes.Dilate, BodyReach, MorphShapes.Rect)
            .Blur(BodyReach / 4.0);
    }

    /// <summary>What is opaque and either wide, or lit and not very thin.</summary>
    private static Image Paint(MattePlanes planes)
    {
        bool IsOpaque(int pixel) => planes.Through.Rgb[pixel].Largest() < Opaque;
        Image wide = planes
            .Map(pixel => IsOpaque(pixel) ? 1 : 0)
            .Morph(MorphTypes.Open, WidestRim)
            .Morph(MorphTypes.Dilate, PaintBlur)
            .Blur(0.7);
        Image litShare = planes.Map(pixel => IsOpaque(pixel) && planes.Own.Rgb[pixel].Largest() > Lit ? 1 : 0).Blur(2);
        Image lit = planes
            .Map(pixel => Ease.Between(0.5f, 0.8f, litShare.Samples[pixel]))
            .Morph(MorphTypes.Dilate, PaintBlur + 1);
        return planes.Map(pixel => Math.Max(wide.Samples[pixel], lit.Samples[pixel]));
    }
}
