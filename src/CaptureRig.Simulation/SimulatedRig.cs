using CaptureRig.Capture;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Simulation.Cameras;
using OpenCvSharp;

namespace CaptureRig.Simulation;

/// <summary>
/// A ray-traced stage that is both the projector and the camera. Its photographs are repeatable for a seed.
/// </summary>
internal sealed class SimulatedRig : IProjector, ICamera, ILiveView
{
    private readonly Chance chance;
    private Lazy<LightTransport> transport = null!;
    private Frame? shown;

    public SimulatedRig(Stage stage, Body[] scene, Flaws flaws, int seed = 1)
    {
        Stage = stage;
        Flaws = flaws;
        View = new(stage, flaws);
        chance = new(seed);
        Place(scene);
    }

    public Stage Stage { get; }

    /// <summary>All but the geometry may be changed between photographs.</summary>
    public Flaws Flaws { get; set; }

    public Viewpoint View { get; }

    public IReadOnlyList<SideScreen> Sides { get; init; } = [];

    /// <summary>How far the camera has been knocked, in sensor pixels.</summary>
    public Vector2 Knock { get; set; }

    /// <summary>The last photograph's displacement: the knock and its own shake.</summary>
    public Vector2 Displacement { get; private set; }

    public LightTransport Transport => transport.Value;

    /// <summary>Another rig with the same objects and geometry, which need not be traced again.</summary>
    public SimulatedRig Twin(Flaws flaws, int seed) => new(Stage, [], flaws, seed) { transport = transport };

    public static SimulatedRig For(Rig rig, bool emptyStage, bool tableStays = true)
    {
        JsonField json = rig.Camera.Json;
        string scene = json["scene"].Choice([.. Scenes.All.Keys], "glass");
        string flaws = json["flaws"].Choice([.. Flaws.All.Keys], "dslr");
        string stand = json["stand"]
            .Choice([.. Scenes.Stands.Keys], scene == Scenes.ProductsName && tableStays ? "card" : "none");
        return new(
            rig.Stage,
            [.. Scenes.All[emptyStage ? "empty" : scene], .. Scenes.Stands[stand]],
            Flaws.All[flaws] with
            {
                Gamut = rig.Gamut ?? Gamut.Srgb,
            }
        )
        {
            Sides = rig.Sides,
        };
    }

    /// <summary>Puts other objects on the stage, or the same ones elsewhere.</summary>
    public void Place(Body[] scene) => transport = new(() => new(scene, Stage, View, Sides));

    public void Show(Frame frame) => shown = frame;

    public void Expose(ExposureRequest request, CancellationToken cancel) =>
        Save(shown!, Path.Combine(request.Folder, "simulated"));

    public Photograph Look(CancellationToken cancel) =>
        new(Record(Radiance(shown!), deep: false), "The simulated camera");

    /// <summary>Photographs a frame into a file, whose extension is added to the name.</summary>
    public string Save(Frame frame, string stem)
    {
        string path = stem + (Flaws.JpegQuality > 0 ? ".jpg" : ".png");
        AtomicFile.Write(path, Photograph(frame));
        return path;
    }

    /// <summary>The file that the camera makes of a frame, by default the one that is being shown.</summary>
    public byte[] Photograph(Frame? frame = null)
    {
        bool jpeg = Flaws.JpegQuality > 0;
        Image radiance = Radiance(frame ?? shown ?? throw new InvalidOperationException("No frame has been shown."));
        using Mat codes = Record(radiance, deep: !jpeg);
        return jpeg
            ? codes.ImEncode(".jpg", [(int)ImwriteFlags.JpegQuality, Flaws.JpegQuality])
            : codes.ImEncode(".png");
    }

    /// <summary>The light on the sensor while a frame is shown.</summary>
    public Image Radiance(Frame frame)
    {
        Image arriving = new SimulatedMonitor(Flaws, Transport, chance).Shine(frame);
        return SimulatedLens.Focus(arriving, Flaws);
    }

    /// <summary>What the camera makes of the light on its sensor, in 8 or 16 bits.</summary>
    public Mat Record(Image radiance, bool deep)
    {
        Displacement = Knock + new Vector2(chance.Normal(), chance.Normal()) * Flaws.Shake;
        Image raw = new SimulatedSensor(Flaws, View, chance).Read(radiance, Displacement);
        return SimulatedProcessor.Develop(raw, Flaws, deep);
    }

    public void Dispose() { }
}
