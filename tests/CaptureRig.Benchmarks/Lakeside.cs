using CaptureRig.Files;
using CaptureRig.Imaging;
using OpenCvSharp;

namespace CaptureRig.Benchmarks;

/// <summary>A painted 1080p still to animate: reeds, a boat, a lake and a sky.</summary>
internal static class Lakeside
{
    private const int Width = 1920,
        Height = 1080;

    /// <summary>At ten times the length too, to show that memory does not grow.</summary>
    public static void Animate()
    {
        string folder = Inputs.Once("lakeside", Paint);
        foreach (int seconds in new[] { 4, 40 })
        {
            using var scratch = new ScratchFolder();
            string[] layers =
            [
                .. "plant boat water clouds"
                    .Split(' ')
                    .SelectMany(layer => new[] { $"--{layer}", $"{folder}/{layer}.png" }),
            ];
            var (time, bytes) = Speed.Measure([
                Speed.Tool,
                "animate",
                $"{folder}/still.png",
                .. layers,
                "--seconds",
                $"{seconds}",
                "--fps",
                "12",
                "--out",
                scratch["loop"],
            ]);
            Console.WriteLine(
                $"animate, 1080p, four layers, {12 * seconds} frames: {time:0.0} s, {12 * seconds / time:0.0} a second, {bytes / 1e6:0} MB"
            );
        }
    }

    private static void Paint(string folder)
    {
        // Without the terrace, the lake reaches the picture's foot.
        Image scenery = Landscape.Paint(Width, Height * 4 / 3 + 20).Crop(0, 0, Width, Height);
        Image reeds = Drawn(Reeds);
        Image boat = Drawn(Boat);
        Vector3 Colour(int x, int y)
        {
            Vector3 timber = y > 915 ? new(0.25f, 0.03f, 0.02f) : new(0.9f, 0.8f, 0.65f);
            Vector3 behind = Vector3.Lerp(scenery.Colour(x, y), timber, boat.Colour(x, y).X);
            return Vector3.Lerp(
                behind,
                new Vector3(0.05f, 0.11f, 0.02f) * (1.3f + MathF.Sin(x / 9f)),
                reeds.Colour(x, y).X
            );
        }

        Image.FromColours(Width, Height, Colour).Save($"{folder}/still.png");
        ImageFile.SaveCodes(TrimapOf(reeds), $"{folder}/plant.png", 8);
        ImageFile.SaveCodes(TrimapOf(boat), $"{folder}/boat.png", 8);
        Image.FromValues(Width, Height, (_, y) => y > 820 ? 1 : 0).Save($"{folder}/water.png");
        Image.FromValues(Width, Height, (_, y) => y < 330 ? 1 : 0).Save($"{folder}/clouds.png");
    }

    private static Image TrimapOf(Image alpha)
    {
        Image least = alpha.Morph(MorphTypes.Erode, 2);
        Image most = alpha.Morph(MorphTypes.Dilate, 5);
        return alpha.Map(pixel =>
            least.Samples[pixel] > 0.99f ? 1
            : most.Samples[pixel] > 0 ? 0.5f
            : 0
        );
    }

    private static Image Drawn(Action<Mat> draw)
    {
        var alpha = new Image(Width, Height, 1);
        return alpha.Through(alpha, (_, canvas) => draw(canvas)).Blur(0.8);
    }

    private static void Reeds(Mat canvas)
    {
        var random = new Random(2);
        for (int reed = 0; reed < 14; reed++)
        {
            int root = random.Next(120, 460);
            int lean = random.Next(-110, 160);
            int tall = random.Next(450, 880);
            Point At(double along) => new(root + lean * along * along, Height - tall * along);
            Cv2.Polylines(
                canvas,
                [Enumerable.Range(0, 21).Select(n => At(n / 20.0))],
                isClosed: false,
                Scalar.All(1),
                thickness: 8
            );
            Cv2.Line(canvas, At(0.86), At(0.97), Scalar.All(1), thickness: 24);
        }
    }

    private static void Boat(Mat canvas)
    {
        Point[] hull = [new(1130, 920), new(1470, 920), new(1420, 975), new(1170, 975)];
        Point[] sail = [new(1290, 620), new(1440, 905), new(1290, 905)];
        Point[] jib = [new(1278, 660), new(1278, 905), new(1160, 905)];
        Cv2.FillPoly(canvas, [hull, sail, jib], Scalar.All(1));
        Cv2.Line(canvas, new(1286, 610), new(1286, 925), Scalar.All(1), thickness: 8);
    }
}
