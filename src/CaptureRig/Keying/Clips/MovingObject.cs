using CaptureRig.Imaging;
using CaptureRig.Keying.Plates;
using CaptureRig.Keying.Screens;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Keying.Clips;

/// <summary>
/// Triangulation of a rigid object that crosses one varied backing (Smith and Blinn 1996, after Theorem 4). Each frame is
/// brought onto the first with the plate behind it, and then counts as another backing.
/// </summary>
internal static class MovingObject
{
    /// <summary>Times the noise: a pixel that differs so much from the plate shows the object.</summary>
    private const float Clearly = 5;

    /// <summary>In linear light: the noise of even a computed picture.</summary>
    private const float LeastNoise = 0.001f;

    /// <param name="frames">They are gone through twice, and none is kept. The first shows all of the object.</param>
    /// <param name="plate">The backing alone.</param>
    /// <returns>The object where it is in the first frame.</returns>
    public static Triangulated Solve(IEnumerable<Image> frames, Image plate)
    {
        Image first = frames.First();
        first.RequireSameSize(plate, "The backing", "the first frame");
        float noise = Math.Max(
            LeastNoise,
            Screen.Border(first.Width, first.Height).Select(pixel => Departure(first, plate, pixel)).Median()
        );
        Image shape = ShapeIn(first, plate, noise);
        if (shape.Samples.Average() is 0 or > 0.8f)
            throw new CaptureRigException(
                "The first frame does not show an object before this backing. Keep the camera and its exposure fixed, and start with all of the object in view."
            );
        Image rough = Image.FromRgba(first.Width, first.Height, (x, y) =>
            new Vector4(first.Colour(x, y), 1) * shape.Colour(x, y).X
        );
        Box box = Box.Around(PlacesOf(shape)).Grow(Math.Max(8, first.Width / 30)).Within(first.Width, first.Height);
        // The first matte tells where the object is far better than its rough shape does.
        Image early = Matte(Follow(frames, plate, rough, box, noise).Sums, shape, noise).Cutout;
        var (sums, misses) = Follow(frames, plate, early, box, noise);
        var (cutout, undecided) = Matte(sums, shape, noise);
        return new(cutout.MadeFrom(first), undecided, () =>
            throw new InvalidOperationException("A moving object has one alpha.")
        )
        {
            TypedWarnings =
                misses.Quantile(0.9) > Math.Max(0.03f, Clearly * noise)
                    ?
                    [
                        new(
                            WarningKind.Subject,
                            "The frames disagree even after they were aligned. The object may bend, turn towards the camera or be blurred, or the light may change; which, cannot be told. Slide it slowly, flat to the camera."
                        )
                        {
                            Name = "moved",
                        },
                    ]
                    : [],
        };
    }

    private static float Departure(Image frame, Image plate, int pixel) =>
        Vector3.Distance(frame.Colour(pixel), plate.Colour(pixel));

    private static Image ShapeIn(Image frame, Image plate, float noise) =>
        frame
            .Map(pixel => Departure(frame, plate, pixel) > Clearly * noise ? 1 : 0)
            .Median(3)
            .Morph(MorphTypes.Close, 2);

    private static Vector2[] PlacesOf(Image shape) =>
        [
            .. Enumerable
                .Range(0, shape.Area)
                .Where(pixel => shape.Samples[pixel] > 0)
                .Select(pixel => new Vector2(pixel % shape.Width, pixel / shape.Width)),
        ];

    private static Vector2 MiddleOf(Vector2[] places) =>
        places.Length == 0
            ? default
            : new((float)places.Average(at => (double)at.X), (float)places.Average(at => (double)at.Y));

    private static (PassingSums Sums, List<float> Misses) Follow(
        IEnumerable<Image> frames,
        Image plate,
        Image cutout,
        Box box,
        float noise
    )
    {
        const int Compared = 1500;
        Vector2[] body = PlacesOf(cutout.Map(pixel => cutout.Alpha(pixel) > 0.1f ? 1 : 0).Morph(MorphTypes.Dilate, 2));
        Vector2[] points = [.. Statistics.Spread(body.Length, Compared).Select(n => body[n])];
        var sums = new PassingSums(box);
        List<float> misses = [];
        var pose = new RigidPose(MiddleOf(body), default, 0);
        Vector2? lastMiddle = null;
        foreach (Image frame in frames)
        {
            Vector2 middle = MiddleOf(PlacesOf(ShapeIn(frame, plate, noise)));
            RigidPose guess = pose with { Shift = pose.Shift + Vector2.Round(middle - (lastMiddle ?? middle)) };
            var (fitted, miss) = guess.Fitted(cutout, points, frame, plate);
            // It has left the picture.
            if (miss == float.MaxValue)
                continue;
            pose = fitted;
            lastMiddle = middle;
            sums.Add(frame, plate, pose);
            misses.Add(miss);
        }
        return (sums, misses);
    }

    private static (Image Cutout, Image Undecided) Matte(PassingSums sums, Image shape, float noise)
    {
        // The noise of an alpha that is still of use, and the share of the object that may be without one.
        const float MostDoubt = 0.1f,
            MostUndecided = 0.5f;
        Image doubt = Image.FromValues(shape.Width, shape.Height, (x, y) => noise / MathF.Sqrt(sums.Spread(x, y)));
        Image undecided = doubt.Map(pixel => doubt.Samples[pixel] > MostDoubt ? 1 : 0);
        if (undecided.Samples.Where((_, pixel) => shape.Samples[pixel] > 0).Average() > MostUndecided)
            throw new CaptureRigException(
                "The backing behind the object hardly changes, so it cannot tell the object from what is behind it. Move the object further, before a backing of many colours."
            );
        Image near = shape.Morph(MorphTypes.Dilate, 3);
        float Alpha(int x, int y)
        {
            float alpha = Math.Clamp(1 - sums.Transmittance(x, y), 0, 1);
            return near.Colour(x, y).X > 0 || alpha > Clearly * doubt.Colour(x, y).X ? alpha : 0;
        }

        Image alphas = HoleFilling.Fill(Image.FromValues(shape.Width, shape.Height, Alpha), pixel =>
            undecided.Samples[pixel] == 0
        );
        Vector4 Pixel(int x, int y) =>
            alphas.Colour(x, y).X is > 1e-4f and var alpha ? new(sums.Own(x, y, 1 - alpha), alpha) : default;
        return (Image.FromRgba(shape.Width, shape.Height, Pixel), undecided);
    }
}
