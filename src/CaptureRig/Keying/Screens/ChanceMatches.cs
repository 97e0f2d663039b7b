using CaptureRig.Imaging;
using OpenCvSharp;

namespace CaptureRig.Keying.Screens;

/// <summary>
/// Here and there a face has the colour of the wall behind it, and a plate then shows no difference. Such a place lies
/// within the subject, and the difference fades towards it. Around a real gap it stops short, at the subject's edge.
/// </summary>
internal static class ChanceMatches
{
    /// <summary>In codes from 0 to 1: a difference that, right beside a match, is an edge.</summary>
    private const float Edge = 0.22f;

    /// <summary>In rims: half the narrowest gap for which a faint edge will do, and half the widest inlet that is closed.</summary>
    private const int WideGap = 3,
        WidestInlet = 12;

    /// <summary>1 on what surely differs from the plate, and on the chance matches within that.</summary>
    /// <param name="key">0 where nothing differs, and 1 where it surely does.</param>
    /// <param name="difference">In codes.</param>
    /// <param name="rim">Pixels within which a sharp edge stays.</param>
    public static Image FilledIn(Image key, Image difference, int rim)
    {
        Image sure = key.Map(pixel => key.Samples[pixel] >= 1 ? 1 : 0);
        Image bare = key.Map(pixel => key.Samples[pixel] <= 0 ? 1 : 0);
        Image wide = Grown(WideGaps(bare, sure, rim), WideGap * rim);
        Image subject = Islands.WithoutSmall(sure, WidestInlet * rim * rim);
        Image closed = Shrunk(Grown(subject, WidestInlet * rim), WidestInlet * rim);
        Image enclosed = Islands.Filled(closed, isOpen: pixel => wide.Samples[pixel] > 0);
        Image edged = EdgedShare(sure, difference, rim);
        Image nearBare = Grown(Shrunk(bare, 1), WideGap * rim);
        bool IsGap(int pixel) =>
            wide.Samples[pixel] > 0 || (nearBare.Samples[pixel] > 0 && edged.Samples[pixel] > 0.5f);
        bool IsChance(int pixel) => enclosed.Samples[pixel] > 0 && !IsGap(pixel);
        return key.Map(pixel => IsChance(pixel) ? 1 : sure.Samples[pixel]);
    }

    /// <summary>The wide, bare places that somewhere come right up to what is sure.</summary>
    private static Image WideGaps(Image bare, Image sure, int rim)
    {
        Image besideSure = Grown(sure, 2 * rim);
        using var places = Islands.Of(Grown(Shrunk(bare, WideGap * rim), WideGap * rim));
        int largest = places.All.Select(places.Area).DefaultIfEmpty().Max();
        return places.Mask(place =>
            places.Area(place) == largest || places.Pixels(place).Exists(pixel => besideSure.Samples[pixel] > 0)
        );
    }

    /// <summary>How much of the nearest outline of what is sure is an edge.</summary>
    private static Image EdgedShare(Image sure, Image difference, int rim)
    {
        Image beside = sure.Morph(MorphTypes.Dilate, 1, MorphShapes.Rect);
        Image outline = sure.Map(pixel => beside.Samples[pixel] - sure.Samples[pixel]);
        Image largest = difference.Morph(MorphTypes.Dilate, rim, MorphShapes.Rect);
        return largest.Map(pixel => largest.Samples[pixel] > Edge ? 1 : 0).MeanNearby(outline, 2 * rim);
    }

    private static Image Shrunk(Image mask, int radius)
    {
        Image depth = mask.DepthAbove(0.5f);
        return mask.Map(pixel => depth.Samples[pixel] > radius ? 1 : 0);
    }

    private static Image Grown(Image mask, int radius) => Inverse(Shrunk(Inverse(mask), radius));

    private static Image Inverse(Image mask) => mask.Map(pixel => 1 - mask.Samples[pixel]);
}
