using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Simulation;
using OpenCvSharp;

namespace CaptureRig.Benchmarks;

/// <summary>
/// The benchmark's files. They take minutes to make, so they are kept in artifacts/benchmark between runs.
/// </summary>
internal static class Inputs
{
    public static readonly string Repository = Path.GetFullPath("../../../../..", AppContext.BaseDirectory);

    /// <summary>A 1080p backdrop, which the simulated camera sees at 24 megapixels.</summary>
    public const string LargeRig =
        """{ "display": { "width": 2560, "height": 1440 }, "backdrop": { "width": 1920, "height": 1080 } }""";

    public static readonly Flaws LargeCamera = Flaws.Dslr with { Resolution = 2.45f, Blur = 1, JpegQuality = 95 };

    /// <summary>The same with a maker's picture style, sharpening and glare, as any camera's JPEGs have them.</summary>
    public static readonly Flaws StyledCamera = Flaws.Styled with
    {
        Resolution = 2.45f,
        Blur = 1,
        JpegQuality = 95,
        Sharpening = 1,
        SharpeningRadius = 1.5f,
    };

    public static string At(string name) =>
        Path.Combine(Directory.CreateDirectory(Path.Combine(Repository, "artifacts", "benchmark")).FullName, name);

    /// <summary>A folder with rig.json and the photographs in card/.</summary>
    public static string Card(
        string name,
        string rigText,
        string sequenceName,
        Flaws flaws,
        string scene = "glass",
        string stand = "none"
    ) => Once(name, folder =>
        {
            File.WriteAllText(Path.Combine(folder, "rig.json"), rigText);
            var sequence = Sequence.For(Rig.Parse(rigText), sequenceName);
            using var stage = new SimulatedRig(sequence.Stage, [.. Scenes.All[scene], .. Scenes.Stands[stand]], flaws);
            for (int i = 0; i < sequence.Count; i++)
                stage.Save(sequence.Render(i), Path.Combine(folder, "card", $"IMG_{i:D4}"));
            Shot.Import(Path.Combine(folder, "card"), Rig.Parse(rigText), Path.Combine(folder, "shot"), sequenceName);
        });

    /// <summary>The README's own way: products on a table, at 24 megapixels, with a camera's look and sharpening.</summary>
    public static string Products() =>
        Card("products-styled", LargeRig, "standard", StyledCamera, Scenes.ProductsName, "card");

    /// <summary>Glass that fills a quarter of 24-megapixel photographs.</summary>
    public static string Vases() => Card("vases-styled", LargeRig, "standard", StyledCamera, "vases");

    /// <summary>The same photographs enlarged to 60 megapixels, with fresh grain, since tracing them takes too long.</summary>
    public static string LargerVases() => Once("vases-styled-60mp", folder =>
        {
            const double Enlargement = 1.582;
            Directory.CreateDirectory($"{folder}/card");
            foreach (string file in Directory.GetFiles($"{Vases()}/card"))
            {
                using Mat photo = Cv2.ImRead(file);
                using Mat larger = photo.Resize(default, Enlargement, Enlargement);
                using var grain = new Mat(larger.Size(), MatType.CV_8SC3);
                grain.Randn(Scalar.All(0), Scalar.All(1.5));
                Cv2.Add(larger, grain, larger, dtype: MatType.CV_8U);
                larger.ImWrite($"{folder}/card/{Path.GetFileName(file)}", [(int)ImwriteFlags.JpegQuality, 95]);
            }
            Shot.Import($"{folder}/card", Rig.Parse(LargeRig), $"{folder}/shot");
        });

    /// <summary>Those photographs as a minute of grainy 4K H.264, at a phone's 45 megabits a second.</summary>
    public static string Film() => Once("film-standard", folder =>
        {
            const string Filters = "scale=-2:2160,pad=3840:2160,format=yuv420p,fps=30,noise=c0s=4:c0f=t";
            string[] encoding = ["-c:v", "libx264", "-preset", "ultrafast", "-b:v", "45M"];
            Speed.Measure([
                "ffmpeg",
                "-framerate",
                "2/3",
                "-i",
                $"{Vases()}/card/IMG_%04d.jpg",
                "-vf",
                Filters,
                .. encoding,
                $"{folder}/film.mp4",
            ]);
        }) + "/film.mp4";

    /// <summary>The default rig at a little over 1080p: its calibration, and ramp.jpg with glass before the ramp.</summary>
    public static string Ramp() => Once("ramp", folder =>
        {
            Flaws camera = Flaws.Dslr with { Resolution = 1.85f };
            Calibration
                .RigCalibration.Measure(Shot.Open($"{Card("ramp-empty", "{}", "calibration", camera, "empty")}/shot"))
                .Save($"{folder}/calibration");
            File.Copy($"{Card("ramp-glass", "{}", "ramp", camera)}/card/IMG_0000.jpg", $"{folder}/ramp.jpg");
        });

    /// <summary>OpenCV's Gray code for 1024x768 on a chequerboard, as 42 grey 1280x1024 PNGs.</summary>
    public static string GrayCode() => Once("graycode", folder =>
        {
            var code = new StripeCode(1024, 768, gray: true, hamming: false);
            var noise = new Random(1);
            for (int frame = 0; frame < 2 * code.Bits + 2; frame++)
            {
                Image shown = Image
                    .FromValues(1024, 768, (x, y) =>
                        (frame < 2 * code.Bits ? code.Bit(frame / 2, x, y) : true) != (frame % 2 == 1) ? 1 : 0
                    )
                    .Blur(0.6);
                using var photo = new Mat(1024, 1280, MatType.CV_8UC1);
                Span<byte> pixels = photo.AsSpan<byte>(1280 * 1024);
                for (int i = 0; i < pixels.Length; i++)
                {
                    var (y, x) = Math.DivRem(i, 1280);
                    pixels[i] = (byte)(
                        10
                        + 4 * noise.NextSingle()
                        + ((x / 70 + y / 70) % 2 == 0 ? 130 : 14)
                            * shown.Bilinear(new(60 + 0.65f * x + 0.03f * y, 40 + 0.66f * y)).X
                    );
                }
                photo.ImWrite(Path.Combine(folder, $"{frame:D2}.png"));
            }
        });

    /// <summary>
    /// Four steps of four sinusoids each way on a 1080p display, in patterns/, and 2.4-megapixel photographs of them in
    /// photos/.
    /// </summary>
    public static string Sinusoids() => Once("sinusoids", folder =>
        {
            float[] periods = [2200, 480, 100, 20];
            var noise = new Random(1);
            for (int frame = 0; frame < 32; frame++)
            {
                float Code(float x, float y) =>
                    0.5f
                    + 0.5f * MathF.Cos(MathF.Tau * ((frame < 16 ? x : y) / periods[frame / 4 % 4] + frame % 4 / 4f));
                Image photo = Image.FromValues(1920, 1250, (x, y) =>
                    x > 1700 ? 0 : 0.7f * MathF.Pow(Code(60 + 0.9f * x + 0.03f * y, 20 + 0.8f * y), 1.5f)
                );
                foreach (ref float code in photo.Data)
                    code += 0.03f + 0.015f * noise.NextSingle();
                AtomicFile.Write(
                    Path.Combine(folder, $"photos/{frame:D2}.png"),
                    ImageFile.Encode(photo, ".png", 8, data: true)
                );
                Image pattern = Image.FromValues(1920, 1080, (x, y) => Code(x, y));
                AtomicFile.Write(
                    Path.Combine(folder, $"patterns/{frame:D2}.png"),
                    ImageFile.Encode(pattern, ".png", 8, data: true)
                );
            }
        });

    /// <summary>
    /// A 24-megapixel furry subject before the landscape, and its trimap, of which a sixth is unknown.
    /// </summary>
    public static string LargePortrait() => Once("portrait", folder =>
        {
            static float Outside(int x, int y) => Vector2.Distance(new(x, y), new(3000, 2000)) - 1500;
            Image behind = Landscape.Paint(1500, 1000).Resize(6000, 4000);
            Image
                .FromColours(6000, 4000, (x, y) =>
                    Vector3.Lerp(
                        behind.Colour(x, y),
                        new(0.1f, 0.4f + 0.1f * MathF.Sin(x * 0.05f), 0.1f),
                        Math.Clamp(
                            0.5f - (Outside(x, y) + 150 * MathF.Sin(400 * MathF.Atan2(y - 2000, x - 3000))) / 100,
                            0,
                            1
                        )
                    )
                )
                .Save(Path.Combine(folder, "photo.jpg"));
            Image
                .FromValues(6000, 4000, (x, y) => Outside(x, y) switch
                    {
                        < -210 => 1,
                        > 210 => 0,
                        _ => 0.2f,
                    })
                .Save(Path.Combine(folder, "trimap.png"));
        });

    public static string Once(string name, Action<string> make)
    {
        if (!Directory.Exists(At(name)))
        {
            Console.Error.WriteLine($"Making {name}...");
            string partial = Directory.CreateDirectory(At($"{name}-{Guid.NewGuid():N}")).FullName;
            make(partial);
            Directory.Move(partial, At(name));
        }
        return At(name);
    }
}
