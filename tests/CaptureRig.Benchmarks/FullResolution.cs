using System.Diagnostics;
using CaptureRig.Capture;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats.Exr;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Solving.Storing;
using OpenCvSharp;

namespace CaptureRig.Benchmarks;

/// <summary>Mattes in the camera's view: of products on a table, and of objects that fill a quarter of the picture.</summary>
internal static class FullResolution
{
    private const int Runs = 2;

    public static void Products()
    {
        using var scratch = new ScratchFolder();
        string matte = Solve("24 MP, products on a table", Inputs.Products());
        Speed.Compare(
            "a lit amazon picture of it",
            () =>
                [
                    Speed.Tool,
                    "composite",
                    matte,
                    "--over",
                    "white",
                    "--preset",
                    "amazon",
                    "--light",
                    "bright-field",
                    "--out",
                    scratch["a.jpg"],
                ],
            () => OnlyDecode(Inputs.Products()),
            Runs
        );
    }

    public static void SolveLargeObject() => Solve("24 MP, a large object", Inputs.Vases());

    public static void SolveLarger() => Solve("60 MP, a picture style", Inputs.LargerVases());

    public static void Composite()
    {
        using var scratch = new ScratchFolder();
        string matte = Path.Combine(SolvedShots(), "shot", ShotSolve.UsualName);
        string background = scratch["background.jpg"];
        var (width, height) = MatteFile.SizeOf(matte);
        Landscape.Paint(1500, 1000).Resize(width, height).Save(background);
        foreach (string[] light in new[] { [], new[] { "--light", "bright-field" } })
        {
            Speed.Compare(
                string.Join(' ', ["composite, 24 MP", .. light]),
                () => [Speed.Tool, "composite", matte, "--over", background, .. light, "--out", scratch["a.png"]],
                () => [Environment.ProcessPath!, "only-files", matte, background, scratch["b.png"]],
                Runs + 1
            );
        }
    }

    /// <summary>A folder of shots with one in it, solved in the camera's view.</summary>
    public static string SolvedShots()
    {
        Speed.Measure([Speed.Tool, "solve", $"{Inputs.Vases()}/shot", "--view", "camera"]);
        return Inputs.Vases();
    }

    /// <summary>The baseline of a composite: decodes its two files, and encodes a picture of the same size.</summary>
    public static void OnlyFiles(string matte, string background, string output)
    {
        using FileStream stream = File.OpenRead(matte);
        ExrReader file = ExrFile.Open(stream, matte);
        file.ReadRows([.. file.Header.Channels.Select(channel => channel.Name)], (_, _) => { });
        using Mat picture = Cv2.ImRead(background);
        picture.ImWrite(output);
    }

    public static void LivePreview()
    {
        using var scratch = new ScratchFolder();
        using var camera = new CardCamera($"{Inputs.Vases()}/card");
        // A shoot ends once its preview is solved, and has shown that no frame is spoilt.
        Shooter.Capture(
            Rig.Parse(Inputs.LargeRig),
            camera,
            camera,
            scratch["shot"],
            new() { Sequence = Recipe.StandardName }
        );
        Console.WriteLine(
            $"last exposure to preview, 24 MP{camera.SinceExposure.Elapsed.TotalSeconds, 7:0.00} s, {camera.Exposures} exposures"
        );
    }

    /// <returns>The matte's file.</returns>
    private static string Solve(string name, string folder)
    {
        string matte = Path.Combine(folder, "shot", ShotSolve.UsualName);
        Speed.Compare(
            $"solve --view camera, {name}",
            () => [Speed.Tool, "solve", $"{folder}/shot", "--view", "camera", "--force"],
            () => OnlyDecode(folder),
            Runs
        );
        Console.WriteLine($"  its matte: {new FileInfo(matte).Length / 1e6:0} MB");
        return matte;
    }

    private static string[] OnlyDecode(string folder) => [Environment.ProcessPath!, "only-decode", $"{folder}/card"];

    /// <summary>Hands over a card's photographs at the pace of a quick tethered camera.</summary>
    private sealed class CardCamera(string card) : IProjector, ICamera
    {
        private static readonly TimeSpan Exposure = TimeSpan.FromSeconds(0.5);

        private readonly string[] files = [.. Directory.GetFiles(card).Order(StringComparer.Ordinal)];

        public Stopwatch SinceExposure { get; } = new();

        public int Exposures { get; private set; }

        public void Show(Frame frame) { }

        public void Expose(ExposureRequest request, CancellationToken cancel)
        {
            Thread.Sleep(Exposure);
            File.Copy(files[request.FrameNumber - 1], Path.Combine(request.Folder, "photo.jpg"));
            Exposures++;
            SinceExposure.Restart();
        }

        public void Dispose() { }
    }
}
