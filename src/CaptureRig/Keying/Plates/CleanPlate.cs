using CaptureRig.Imaging;
using CaptureRig.Keying.Screens;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Keying.Plates;

/// <summary>Readies a plate for a key, which takes all that differs from it for the subject.</summary>
internal static class CleanPlate
{
    /// <summary>Shares of the picture's edge that agree with the plate: of one that is doubted, and of another scene's.</summary>
    private const float DoubtfulShare = 0.35f,
        ForeignShare = 0.15f;

    public static Image For(Image plate, Image photo, PullOptions options)
    {
        // Thin smoke may lie over all of the picture, and would be taken for a move or a change of colour.
        if (options.Method == KeyMethod.Smoke)
            return PlateMatch.Shifted(plate, photo);
        var (moved, flow) = PlateMatch.Match(plate, photo);
        Image matched = PlateColour.Fit(moved, photo);
        Check(Agreement(matched, photo), options.Warn);
        return flow is null ? matched : Forgiving(matched, photo, flow);
    }

    private static void Check(float share, Action<Warning>? warn)
    {
        string agrees = FormattableString.Invariant($"only {100 * share:0}% of the picture's edge agrees with it");
        if (share < ForeignShare)
            throw new CaptureRigException(
                $"The plate could not be aligned with the photograph: {agrees}. It shows another scene, or was taken from another place. "
                    + "Take it from where the photograph was taken, or paint a trimap."
            );
        if (share < DoubtfulShare)
            warn?.Invoke(
                new(
                    WarningKind.Subject,
                    $"After the plate was aligned, {agrees}. Unless the subject covers the rest, background will be left in the cutout. "
                        + "Use a tripod, and lock the exposure."
                )
                {
                    Name = "plate",
                }
            );
    }

    private static float Agreement(Image plate, Image photo)
    {
        // In codes from 0 to 1.
        const float Alike = 0.05f;
        const int Side = 400;
        var (one, other) = (plate.Fitted(Side).Blur(1).Encoded(), photo.Fitted(Side).Blur(1).Encoded());
        return Screen
            .Border(one.Width, one.Height)
            .Average(pixel => Vector3.Distance(one.Rgb[pixel], other.Rgb[pixel]) < Alike ? 1f : 0);
    }

    /// <summary>
    /// A plate that was moved never has the photograph's very detail. So where the two agree once they are softened, the
    /// photograph is its own plate; and likewise where the plate does not reach, unless the subject is there.
    /// </summary>
    private static Image Forgiving(Image plate, Image photo, Image flow)
    {
        // Pixels; times the usual difference; a share of the contrast nearby; and a difference in codes from 0 to 1.
        const float Softening = 1.2f,
            Noises = 4,
            OfContrast = 0.2f,
            Least = 0.012f;
        var (softPlate, softPhoto) = (plate.Blur(Softening).Encoded(), photo.Blur(Softening).Encoded());
        Image difference = photo.Map(pixel => Vector3.Distance(softPlate.Rgb[pixel], softPhoto.Rgb[pixel]));
        Image contrast = plate.Encoded().ToGrey().Morph(MorphTypes.Gradient, 2, MorphShapes.Rect);
        float usual = Screen.Border(photo.Width, photo.Height).Select(pixel => difference.Samples[pixel]).Quantile(0.4);
        float noise = Math.Max(Least, Noises * usual);
        var inside = new Box(0, 0, plate.Width, plate.Height).Grow(-4);
        Image reached = photo.Map(pixel =>
            inside.Contains(flow.Xy[pixel] + new Vector2(pixel % photo.Width, pixel / photo.Width)) ? 1 : 0
        );
        Image differs = photo
            .Map(pixel => difference.Samples[pixel] > noise + OfContrast * contrast.Samples[pixel] ? 1 : 0)
            .Median(5);
        Image carried = differs.MeanNearby(reached, 2);
        Image subject = photo
            .Map(pixel => (reached.Samples[pixel] > 0 ? differs : carried).Samples[pixel] > 0.5f ? 1 : 0)
            .Morph(MorphTypes.Dilate, 1);
        return Image.FromColours(photo.Width, photo.Height, (x, y) =>
            (subject.Colour(x, y).X > 0 ? plate : photo).Colour(x, y)
        );
    }
}
