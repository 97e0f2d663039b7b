using CaptureRig.Imaging;
using OpenCvSharp;

namespace CaptureRig.Keying.Screens;

/// <summary>
/// Finds the middle of a part that is too thin to have any depth, such as a finger: it is as unlike the backing as
/// anything near it. Hair is not, since it grows denser inwards.
/// </summary>
internal static class ThinParts
{
    /// <summary>The middle has these shares of the greatest departure and the greatest depth near it.</summary>
    private const float OfDeparture = 0.85f,
        OfDepth = 0.6f;

    /// <param name="departure">How far each pixel's colour is from the backing's.</param>
    /// <param name="depth">How far it lies inside the subject.</param>
    /// <param name="reach">Pixels that count as near.</param>
    public static Func<int, bool> Middles(Image departure, Image depth, float reach)
    {
        Image Greatest(Image values) => values.Morph(MorphTypes.Dilate, (int)Math.Max(2, reach), MorphShapes.Rect);
        var (most, deepest) = (Greatest(departure), Greatest(depth));
        return pixel =>
            departure.Samples[pixel] > OfDeparture * most.Samples[pixel]
            && depth.Samples[pixel] > OfDepth * deepest.Samples[pixel];
    }
}
