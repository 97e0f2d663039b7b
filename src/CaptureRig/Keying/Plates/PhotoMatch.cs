using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Plates;

/// <summary>
/// Finds the shift and the gain between two photographs of one subject before different backings. Whatever the alpha,
/// they differ only along their backings' difference, so across it they must agree.
/// </summary>
internal sealed class PhotoMatch(Image photo, Image plate, Image otherPhoto, Image otherPlate)
{
    /// <summary>In linear light: a departure from the backing, or a colour, that is well above noise.</summary>
    private const float Distinct = 0.05f;

    /// <summary>Colours further apart than this share are of different things, and not at different gains.</summary>
    private const float MostDifference = 0.4f;

    private const int FewestPixels = 100;
    private const int Rounds = 2;

    /// <summary>
    /// What the other photograph is multiplied by, and the offset at which it is read. Each of the two needs the other,
    /// so they take turns.
    /// </summary>
    public (float Gain, Vector2 Shift) Fit()
    {
        Vector2 shift = default;
        float gain = Refined(gain: 1, shift);
        for (int round = 0; round < Rounds; round++)
        {
            shift = PlateMatch.FindShift(photo, (pixel, at) => Across(pixel, at, gain).Distance, IsSubject);
            gain = Refined(gain, shift);
        }
        return (gain, shift);
    }

    private float Refined(float gain, Vector2 shift)
    {
        List<float> ratios =
        [
            .. from pixel in Statistics.Spread(photo.Area)
            where IsSubject(pixel)
            let pair = Across(pixel, new Vector2(pixel % photo.Width, pixel / photo.Width) + shift, gain)
            where pair.Here.Length() > Distinct && pair.Distance < MostDifference * pair.Here.Length()
            select pair.Here.LengthSquared() / Vector3.Dot(pair.Here, pair.There),
        ];
        return ratios.Count >= FewestPixels ? gain * ratios.Median() : gain;
    }

    private bool IsSubject(int pixel) => Vector3.Distance(photo.Colour(pixel), plate.Colour(pixel)) > Distinct;

    /// <summary>
    /// A pixel of the first photograph and a place in the other, without what the backings can change.
    /// </summary>
    private ColourPair Across(int pixel, Vector2 at, float gain)
    {
        const float Tiny = 1e-4f;
        Vector3 along = otherPlate.Bilinear(at).AsVector3() * gain - plate.Colour(pixel);
        Vector3 Flattened(Vector3 colour) =>
            colour - along * Vector3.Dot(colour, along) / (along.LengthSquared() + Tiny);
        return new(Flattened(photo.Colour(pixel)), Flattened(otherPhoto.Bilinear(at).AsVector3() * gain));
    }

    private readonly record struct ColourPair(Vector3 Here, Vector3 There)
    {
        public float Distance => Vector3.Distance(Here, There);
    }
}
