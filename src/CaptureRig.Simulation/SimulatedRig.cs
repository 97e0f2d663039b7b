using CaptureRig.Capture;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Rigs;
using OpenCvSharp;

namespace CaptureRig.Simulation;

/// <summary>A ray-traced stage that is both the projector and the camera. Its photographs are repeatable for a seed.</summary>
internal sealed class SimulatedRig : IProjector, ICamera
{
    private const int ToneSteps = 1 << 14;
    private static readonly float[] Gaussian = MakeGaussian();

    private readonly Random random;
    private Lazy<LightTransport> transport = null!;
    private Frame? shown;

    public SimulatedRig(Stage stage, Body[] scene, Flaws flaws, int seed = 1)
    {
        (Stage, Flaws, View, random) = (stage, flaws, new(stage, flaws), new(seed));
        Place(scene);
    }

    public Stage Stage { get; }

    /// <summary>All but the geometry may be changed between photographs.</summary>
    public Flaws Flaws { get; set; }

    public Viewpoint View { get; }

    /// <summary>How far the camera has been knocked, in sensor pixels.</summary>
    public Vector2 Knock { get; set; }

    /// <summary>The last photograph's displacement: the knock and its own shake.</summary>
    public Vector2 Displacement { get; private set; }

    public LightTransport Transport => transport.Value;

    public bool Streams => true;

    public static SimulatedRig For(Rig rig, bool emptyStage)
    {
        var json = rig.Camera.Json;
        string scene = json["scene"].Choice([.. Scenes.All.Keys], "glass");
        return new(
            rig.Stage,
            Scenes.All[emptyStage ? "empty" : scene],
            Flaws.All[json["flaws"].Choice([.. Flaws.All.Keys], "dslr")]
        );
    }

    /// <summary>Puts other objects on the stage, or the same ones elsewhere.</summary>
    public void Place(Body[] scene) => transport = new(() => new(scene, Stage, View));

    public void Show(Frame frame) => shown = frame;

    public void Expose(ExposureRequest request, CancellationToken cancel) =>
        Save(shown!, Path.Combine(request.Folder, "simulated"));

    public Photograph Glimpse(Tag tag, FrameReader reader, CancellationToken cancel) =>
        new(Record(Radiance(shown!), deep: false), "The simulated camera");

    /// <summary>Photographs a frame into a file, whose extension is added to the name.</summary>
    public string Save(Frame frame, string stem)
    {
        bool jpeg = Flaws.JpegQuality > 0;
        using Mat codes = Record(Radiance(frame), deep: !jpeg);
        string path = stem + (jpeg ? ".jpg" : ".png");
        AtomicFile.Write(
            path,
            jpeg ? codes.ImEncode(".jpg", [(int)ImwriteFlags.JpegQuality, Flaws.JpegQuality]) : codes.ImEncode(".png")
        );
        return path;
    }

    /// <summary>The light on the sensor while a frame is shown.</summary>
    public Image Radiance(Frame frame)
    {
        float[] curve = Srgb.Table(256, v =>
            Flaws.MonitorBlack + (1 - Flaws.MonitorBlack) * MathF.Pow(v, Flaws.MonitorGamma)
        );
        return Transport
            .Radiance(
                Image.FromColours(frame.Width, frame.Height, (x, y) =>
                    frame.Pixels[y * frame.Width + x] is var c ? new(curve[c.R], curve[c.G], curve[c.B]) : default
                )
            )
            .Blur(Flaws.Blur);
    }

    /// <summary>What the camera makes of the light on its sensor, in 8 or 16 bits.</summary>
    public Mat Record(Image radiance, bool deep)
    {
        Flaws flaws = Flaws;
        float Normal() => Gaussian[random.Next(Gaussian.Length)];
        Vector2 shift = Displacement = Knock + new Vector2(Normal(), Normal()) * flaws.Shake;
        float gain = flaws.Exposure * (1 + Normal() * flaws.Flicker),
            leak = flaws.Crosstalk,
            grain = flaws.FullWell > 0 ? 1 / flaws.FullWell : 0;
        var mixing = ColourMatrix.FromRows(
            new(1 - leak, 0.55f * leak, 0.15f * leak),
            new(0.8f * leak, 1 - leak, 0.85f * leak),
            new(0.2f * leak, 0.45f * leak, 1 - leak)
        );
        // Indexed by the square root of the light, so that the shadows are as finely stepped as the file.
        float[] tone = Srgb.Table(ToneSteps, root =>
            Srgb.Encode(root * root) is var v
                ? (v - flaws.Contrast * MathF.Sin(MathF.Tau * v) / MathF.Tau) * (deep ? 65535 : 255) + 0.5f
                : 0
        );
        int[] starts = [.. Enumerable.Range(0, View.Height).Select(_ => random.Next(Gaussian.Length))];
        var codes = new Mat(View.Height, View.Width, deep ? MatType.CV_16UC3 : MatType.CV_8UC3);
        Cores.Rows(View.Height, y =>
        {
            Span<byte> bytes = codes.AsSpan<byte>(radiance.Samples.Length);
            Span<ushort> words = codes.AsSpan<ushort>(deep ? bytes.Length : 0);
            for (int x = 0, at = 3 * y * View.Width; x < View.Width; x++, at += 3)
            {
                Vector3 light =
                    Vector3.Transform(radiance.Bilinear(new Vector2(x, y) - shift).AsVector3(), mixing)
                    * (gain * (1 - flaws.Vignette * View.RadiusSquared(new(x, y))));
                light +=
                    Interpolation.Load(Gaussian, (starts[y] + 3 * x) & (Gaussian.Length - 1)).AsVector3()
                    * Vector3.SquareRoot((light.Positive() + new Vector3(9 * grain)) * grain);
                Vector3 step = Vector3.SquareRoot(light.Clip()) * (ToneSteps - 1) + new Vector3(0.5f);
                var (b, g, r) = (tone[(int)step.Z], tone[(int)step.Y], tone[(int)step.X]);
                if (deep)
                    (words[at], words[at + 1], words[at + 2]) = ((ushort)b, (ushort)g, (ushort)r);
                else
                    (bytes[at], bytes[at + 1], bytes[at + 2]) = ((byte)b, (byte)g, (byte)r);
            }
        });
        return codes;
    }

    public void Dispose() { }

    private static float[] MakeGaussian()
    {
        var random = new Random(0);
        return
        [
            .. Enumerable
                .Range(0, 1 << 18)
                .Select(_ =>
                    MathF.Sqrt(-2 * MathF.Log(1 - random.NextSingle())) * MathF.Cos(MathF.Tau * random.NextSingle())
                ),
        ];
    }
}
