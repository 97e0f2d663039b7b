using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Shots;
using OpenCvSharp;

namespace CaptureRig.Calibration;

/// <summary>The stage without an object, from two photographs each of black and white.</summary>
internal sealed class EmptyStage(Image black, Image range, int[] sample, CleanPlate plate, Noise noise, float moire)
{
    /// <summary>Backdrop pixels at the edge, which the lens blurs together with the dark margin.</summary>
    private const int Edge = 4;

    /// <summary>Backdrop pixels over which the plate's noise is averaged.</summary>
    private const double Smoothing = 3;

    /// <summary>The width of the largest dust, once blurred: as a share of the backdrop's, and in its pixels.</summary>
    private const float DustShare = 0.01f;
    private const int LeastWidestDust = 9;

    /// <summary>Something stands there if more than this share of the backdrop is odd.</summary>
    private const float MostOdd = 1 / 400f;

    /// <summary>
    /// How far from a smooth surface something stands out: in the logarithm of white (the thinnest glass loses 8%, and
    /// a screen's own unevenness is a few per cent), in black as a share of white, and in backdrop pixels.
    /// </summary>
    public const float OddBrightness = 0.07f,
        OddLight = 0.1f,
        OddShift = 1;

    /// <param name="pictures">Its photographs.</param>
    /// <param name="stand">Where a stand hides it, if there is one.</param>
    public static EmptyStage Measure(StagePictures pictures, StandOutline? stand)
    {
        const float WhiteError = 0.006f,
            BlackError = 0.002f;
        Image[] blacks = pictures.Blacks;
        Image[] whites = pictures.Whites;
        int width = blacks[0].Width;
        int height = blacks[0].Height;
        Image black = stand?.Behind(pictures.Black, BlackError) ?? pictures.Black;
        Image range = WithoutDust(stand?.Behind(pictures.Range, WhiteError) ?? pictures.Range);
        int[] sample = [.. Statistics.Spread(black.Area).Where(pixel => !(stand?.Cover.Samples[pixel] > 0))];
        CleanPlate plate = new(range.Blur(Smoothing), black.Blur(Smoothing));

        // Two photographs of one frame differ by the noise of both.
        List<Vector3> Errors(Image[] pair) =>
            [
                .. sample.Select(pixel =>
                    (pair[0].Rgb[pixel] - pair[1].Rgb[pixel]) / plate.Range.Rgb[pixel] / MathF.Sqrt(2)
                ),
            ];
        Noise noise = Noise.Measure(Errors(blacks), Errors(whites));
        Image even = plate.WithoutRipple().Range.Resize(width, height);
        List<Vector3> unevenness =
        [
            .. sample.Select(pixel => whites[0].Rgb[pixel] / (even.Rgb[pixel] + black.Rgb[pixel]) - Vector3.One),
        ];
        float moire = Noise.Ripple(unevenness, noise.White * Noise.CoarseColour);
        return new(black, range, sample, plate, noise, moire);
    }

    /// <summary>Some pixels that show the backdrop.</summary>
    public int[] Sample { get; } = sample;

    public CleanPlate Plate { get; } = plate;

    public Noise Noise { get; } = noise;

    /// <summary>The RMS ripple of the white beyond its noise, as a share of it.</summary>
    public float Moire { get; } = moire;

    /// <summary>A noisy camera gets more room than the limit, but not so much that an object could hide in it.</summary>
    public static float Beyond(float limit, IEnumerable<float> misses) =>
        Math.Clamp(5 * misses.Sigma(), limit, 3 * limit);

    /// <summary>A picture of the backdrop in which the pixels at the edge repeat those inside it.</summary>
    public static Image WithoutEdge(Image image) => image.Through(image.Like(), (from, to) =>
        {
            using Mat inner = from[Edge, image.Height - Edge, Edge, image.Width - Edge];
            Cv2.CopyMakeBorder(inner, to, Edge, Edge, Edge, Edge, BorderTypes.Replicate | BorderTypes.Isolated);
        });

    /// <summary>An empty stage is smooth in brightness and in geometry.</summary>
    public void RequireEmpty(Shot shot, DenseMap map)
    {
        Image white = range.Blur(1);
        Image own = black.Blur(1);
        Image shift = WithoutEdge(map.Measured).Blur(1);
        float Brightness(int pixel) => MathF.Log(white.Rgb[pixel].Mean());
        List<Vector2>?[] odd =
        [
            OddPlaces(Brightness, OddBrightness),
            // A large pane could pass for unevenness, but for the step at its edge.
            OddPlaces(pixel => Brightness(pixel) - Brightness(Across(pixel)), limit: 0.045f),
            OddPlaces(pixel => own.Rgb[pixel].Mean(), OddLight),
            OddPlaces(pixel => shift.Xy[pixel].X, OddShift),
            OddPlaces(pixel => shift.Xy[pixel].Y, OddShift),
        ];
        if (odd.FirstOrDefault(places => places is not null) is not { } found)
            return;
        float PerCent(Func<Vector2, float> axis) => 50 + 50 * found.Select(axis).Median();
        throw new CaptureRigException(
            $"{shot.Folder}: something stands in front of the backdrop, about {PerCent(place => place.X):0}% "
                + "from its left and "
                + $"{PerCent(place => place.Y):0}% from its top. "
                + "Take it off the stage, and calibrate again; or, if the objects will stand on it, add `WithStand`."
        );
    }

    /// <summary>Paints over dark specks. They may be wiped off before the shoot, which finds its own.</summary>
    private static Image WithoutDust(Image white)
    {
        int side = Math.Max(LeastWidestDust, (int)(DustShare * white.Width)) | 1;
        using Mat square = Cv2.GetStructuringElement(MorphShapes.Rect, new(side, side));
        Image smooth = white.Blur(1);
        Image closed = smooth.Through(smooth.Like(), (from, to) =>
            Cv2.MorphologyEx(from, to, MorphTypes.Close, square)
        );
        Image cores = Image.FromValues(white.Width, white.Height, (x, y) =>
            smooth.Colour(x, y).Mean() < (1 - OddBrightness) * closed.Colour(x, y).Mean() ? 1 : 0
        );
        Image specks = cores.Through(cores.Like(), (from, to) => Cv2.Dilate(from, to, null));
        return Image.FromColours(white.Width, white.Height, (x, y) =>
            (specks.Colour(x, y).X > 0 ? closed : white).Colour(x, y)
        );
    }

    /// <summary>A pixel far enough down and to the right to be across a blurred edge.</summary>
    private int Across(int pixel)
    {
        var (y, x) = Math.DivRem(pixel, range.Width);
        return Math.Min(y + Edge, range.Height - 1) * range.Width + Math.Min(x + Edge, range.Width - 1);
    }

    /// <summary>
    /// Where a cue departs from a smooth surface by more than its limit, from −1 to 1 each way; null if hardly
    /// anywhere.
    /// </summary>
    private List<Vector2>? OddPlaces(Func<int, float> cue, float limit)
    {
        var size = new Vector2(range.Width, range.Height);
        Vector2 Place(int pixel) =>
            new Vector2(pixel % range.Width + 0.5f, pixel / range.Width + 0.5f) * 2 / size - Vector2.One;
        var smooth = SmoothField.Fit(
            SmoothField.Blocks(range.Width, range.Height, cue, _ => true),
            limit / 4,
            suppleness: 20
        );
        float[] misses = [.. Sample.Select(pixel => Math.Abs(cue(pixel) - smooth.At(Place(pixel))))];
        float beyond = Beyond(limit, misses);
        List<Vector2> odd = [.. Sample.Where((_, n) => misses[n] > beyond).Select(Place)];
        return odd.Count > MostOdd * Sample.Length ? odd : null;
    }
}
