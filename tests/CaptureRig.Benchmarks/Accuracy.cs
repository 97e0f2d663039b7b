using CaptureRig.Calibration;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Simulation;
using CaptureRig.Solving;

namespace CaptureRig.Benchmarks;

/// <summary>The sequences compared on the simulated rig, against its truth.</summary>
internal static class Accuracy
{
    public static void Sequences()
    {
        static Shot Shoot(string sequence, string scene) =>
            Shot.Open(Path.Combine(Inputs.Card($"{sequence}-{scene}", "{}", sequence, Flaws.Dslr, scene), "shot"));
        var options = new SolveOptions { Calibration = RigCalibration.Measure(Shoot("calibration", "empty")) };
        string[] scenes = ["glass", "difficult"];
        Truth[] truths = [.. scenes.Select(scene => new Truth(new(Rig.Default.Stage, Scenes.All[scene], Flaws.Dslr)))];
        Image coverage = truths[0].Coverage();
        var paths = Statistics
            .Spread(coverage.Area)
            .Where(i => coverage.Colour(i).X > 0.99f)
            .Select(i => (X: i % coverage.Width, Y: i / coverage.Width))
            .Select(p => (p.X, p.Y, Path: truths[0].MainPath(Scenes.All["glass"], p.X, p.Y)))
            .Where(p => p.Path?.Transmittance > 0.2f)
            .ToList();

        Console.WriteLine(
            "| sequence | frames | `glass`, dB | `difficult`, dB | median source error, px | clear error |\n| "
                + "--- | --- | --- | --- | --- | --- |"
        );
        foreach (
            string sequence in new[]
            {
                "binary",
                "binary-hamming",
                "gray",
                "gray-hamming",
                "gray-rgb",
                "phase",
                "standard",
                "multipath",
            }
        )
        {
            var mattes = scenes.Select(scene => Solver.Solve(Shoot(sequence, scene), options).Matte).ToList();
            var scores = truths.Zip(mattes, (truth, matte) => truth.Score(matte)).ToList();
            float miss = paths
                .Select(p => Vector2.Distance(mattes[0].Source(p.X, p.Y) ?? default, p.Path!.Value.Source))
                .Median();
            Console.WriteLine(
                $"| `{sequence}` | {mattes[0].Notes["frames"]} | {scores[0].Psnr:0.0} | {scores[1].Psnr:0.0} | "
                    + $"{miss:0.00} | {scores.Max(s => s.ClearError):0} |"
            );
        }
    }
}
