using System.Collections.Concurrent;
using CaptureRig.Calibration;
using CaptureRig.Files;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Simulation;
using CaptureRig.Solving;

namespace CaptureRig.Tests.Support;

/// <summary>
/// A small simulated stage, with the shots and solutions that tests share. Tests must copy a shot before changing it.
/// </summary>
internal static class Studio
{
    private static readonly ScratchFolder Store = new();
    private static readonly ConcurrentDictionary<string, Lazy<object>> Made = [];

    static Studio() => AppDomain.CurrentDomain.ProcessExit += (_, _) => Store.Dispose();

    public static Rig Rig { get; } = Rig.Parse(RigText(""));

    public static string RigText(string camera) =>
        $$"""{ "display": { "width": 480, "height": 300 }, "backdrop": { "width": 360, "height": 220 }, "camera": { {{camera}} } }""";

    public static Sequence Sequence(string name) => CaptureRig.Patterns.Sequence.For(Rig, name);

    /// <summary>Rigs of one scene and geometry share its ray tracing.</summary>
    public static SimulatedRig Stage(string scene = "lens", Flaws flaws = null, int seed = 1)
    {
        flaws ??= Flaws.Dslr;
        string geometry = $"stage {scene} {flaws.Resolution} {flaws.Distortion} {flaws.Curvature}";
        return Once(geometry, _ => new SimulatedRig(Rig.Stage, Bodies(scene), flaws)).Twin(flaws, seed);
    }

    /// <summary>A scene, or a scene and a stand, as in "glass+plinth".</summary>
    public static Body[] Bodies(string scene) =>
        [.. scene.Split('+').SelectMany(name => Scenes.All.GetValueOrDefault(name) ?? Scenes.Stands[name])];

    /// <summary>Photographs a sequence into a folder, named as a camera would.</summary>
    public static string Photograph(
        SimulatedRig stage,
        Sequence sequence,
        string folder,
        Action<int> before = null,
        int first = 1
    )
    {
        for (int i = 0; i < sequence.Count; i++)
        {
            before?.Invoke(i);
            stage.Save(sequence.Render(i), Path.Combine(folder, $"IMG_{first + i:D4}"));
        }
        return folder;
    }

    public static Shot Shoot(SimulatedRig stage, Sequence sequence, string folder, Action<int> before = null)
    {
        using var writer = ShotWriter.Create(folder, sequence, "simulated");
        for (int i = 0; i < sequence.Count; i++)
        {
            before?.Invoke(i);
            writer.Add(
                i,
                [(stage.Save(sequence.Render(i), Path.Combine(writer.NewIncoming(), "a")), false)],
                move: true
            );
        }
        return writer.Shot;
    }

    public static Shot Shot(string sequence = "phase", string scene = "lens", string flaws = "dslr") =>
        Once($"shot {sequence} {scene} {flaws}", key =>
            Shoot(Stage(scene, Camera(flaws)), Sequence(sequence), Store[key])
        );

    /// <summary>One of the simulator's; "steady", whose photographs all have the sensor's own grid; or "dirty".</summary>
    public static Flaws Camera(string name) =>
        name switch
        {
            "steady" => Flaws.Dslr with { Shake = 0 },
            "dirty" => Flaws.Dslr with { Dust = 30, HotPixels = 150, Mosaic = true, Shake = 0 },
            _ => Flaws.All[name],
        };

    public static string Photos(string sequence = "phase", string scene = "lens") =>
        Path.Combine(Shot(sequence, scene).Folder, "photos");

    public static RigCalibration Calibration(string flaws = "dslr") =>
        Once($"calibration {flaws}", _ => RigCalibration.Measure(Shot("calibration", "empty", flaws)));

    public static Solution Solved(
        string sequence = "phase",
        string scene = "lens",
        string flaws = "dslr",
        bool calibrated = false
    ) =>
        Once($"solved {sequence} {scene} {flaws} {calibrated}", _ =>
            Solver.Solve(Shot(sequence, scene, flaws), new() { Calibration = calibrated ? Calibration(flaws) : null })
        );

    public static Truth Truth(string scene = "lens", string flaws = "dslr") =>
        Once($"truth {scene} {flaws}", _ => new Truth(Stage(scene, Flaws.All[flaws])));

    public static double Quality(Shot shot) => Truth().Score(Solver.Solve(shot).Matte).Psnr;

    private static T Once<T>(string key, Func<string, T> make) =>
        (T)Made.GetOrAdd(key, _ => new(() => make(key))).Value;
}
