using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Shots;
using OpenCvSharp;

namespace CaptureRig.Calibration;

/// <summary>The stage without an object, from two photographs each of black and white.</summary>
internal sealed class EmptyStage
{
    /// <summary>Backdrop pixels at the edge, which the lens blurs together with the dark margin.</summary>
    private const int Edge = 4;

    /// <summary>Backdrop pixels over which the plate's noise is averaged.</summary>
    private const double Smoothing = 3;

    /// <summary>
    /// Something stands there if more than this share of the backdrop is odd. Dust and dead pixels are less.
    /// </summary>
    private const float MostOdd = 1 / 400f;

    private readonly Image black,
        range;
    private readonly int[] sample;

    private EmptyStage(Image[] blacks, Image[] whites)
    {
        const float Dimmest = 1e-3f;
        static Vector3 Mean(Image[] pair, int x, int y) => (pair[0].Colour(x, y) + pair[1].Colour(x, y)) / 2;
        int width = blacks[0].Width;
        int height = blacks[0].Height;
        black = WithoutEdge(Image.FromColours(width, height, (x, y) => Mean(blacks, x, y)));
        range = WithoutEdge(
            Image.FromColours(width, height, (x, y) =>
                Vector3.Max(Mean(whites, x, y) - black.Colour(x, y), new(Dimmest))
            )
        );
        sample = [.. Statistics.Spread(black.Area)];
        Plate = new(range.Blur(Smoothing), black.Blur(Smoothing));
        Noise = Noise.Measure(Errors(blacks), Errors(whites));
        Image even = Plate.WithoutRipple().Range.Resize(width, height);
        List<Vector3> unevenness =
        [
            .. sample.Select(pixel => whites[0].Rgb[pixel] / (even.Rgb[pixel] + black.Rgb[pixel]) - Vector3.One),
        ];
        Moire = Noise.Ripple(unevenness, Noise.White * Noise.CoarseColour);
    }

    public CleanPlate Plate { get; }

    public Noise Noise { get; }

    /// <summary>The RMS ripple of the white beyond its noise, as a share of it.</summary>
    public float Moire { get; }

    public static EmptyStage Read(ShotDeveloper developer) =>
        new(ReadAll(developer, Rgb8.Black), ReadAll(developer, Rgb8.White));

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
            // The thinnest glass loses 8%; a screen's own unevenness is a few per cent.
            OddPlaces(Brightness, limit: 0.07f),
            // A large pane could pass for unevenness, but for the step at its edge.
            OddPlaces(pixel => Brightness(pixel) - Brightness(Beyond(pixel)), limit: 0.045f),
            OddPlaces(pixel => own.Rgb[pixel].Mean(), limit: 0.1f),
            OddPlaces(pixel => shift.Xy[pixel].X, limit: 1),
            OddPlaces(pixel => shift.Xy[pixel].Y, limit: 1),
        ];
        if (odd.FirstOrDefault(places => places is not null) is not { } found)
            return;
        float PerCent(Func<Vector2, float> axis) => 50 + 50 * found.Select(axis).Median();
        throw new CaptureRigException(
            $"{shot.Folder}: something stands in front of the backdrop, about {PerCent(place => place.X):0}% "
                + "from its left and "
                + $"{PerCent(place => place.Y):0}% from its top. "
                + "Take every object and stand off the stage, and calibrate again."
        );
    }

    private static Image[] ReadAll(ShotDeveloper developer, Rgb8 colour)
    {
        int[] frames =
        [
            .. developer
                .Shot.Sequence.FramesOf<Solid>()
                .Where(solid => solid.Pattern.Colour == colour)
                .Select(solid => solid.Frame),
        ];
        var images = new Image[frames.Length];
        developer.Stream(frames, (frame, light) => images[Array.IndexOf(frames, frame)] = light.Clone());
        return images;
    }

    /// <summary>Two photographs of one frame differ by the noise of both.</summary>
    private List<Vector3> Errors(Image[] pair) =>
        [.. sample.Select(pixel => (pair[0].Rgb[pixel] - pair[1].Rgb[pixel]) / Plate.Range.Rgb[pixel] / MathF.Sqrt(2))];

    /// <summary>A pixel far enough down and to the right to be across a blurred edge.</summary>
    private int Beyond(int pixel)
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
        float[] misses = [.. sample.Select(pixel => Math.Abs(cue(pixel) - smooth.At(Place(pixel))))];
        // A noisy camera gets more room, but not so much that an object could hide in it.
        float beyond = Math.Clamp(5 * misses.Sigma(), limit, 3 * limit);
        List<Vector2> odd = [.. sample.Where((_, n) => misses[n] > beyond).Select(Place)];
        return odd.Count > MostOdd * sample.Length ? odd : null;
    }
}
