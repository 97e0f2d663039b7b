using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Calibration;
using CaptureRig.Solving;
using static System.FormattableString;

namespace CaptureRig.Cli.Commands;

internal static class SolveCommand
{
    public static Command Create(Terminal terminal)
    {
        var shots = Options.Inputs("SHOT", "One or more shot folders.");
        var calibration = Options.Text(
            "--calibration",
            "DIR",
            "The rig's calibration. Without one, each shot's own margin stands in."
        );
        var scale = Options.Text("--scale", "N", "Matte pixels per backdrop pixel. By default 1.");
        var garbage = Options.Text(
            "--garbage",
            "MASK",
            "A painted mask: white, or any paint on a transparent layer, is removed."
        );
        var output = Options.Out(
            "MATTE.exr|DIR",
            "The matte, or a folder for one per shot. By default matte.exr in each shot.",
            required: false
        );
        var force = Options.Flag("--force", "Solve even if the matte is up to date.");
        var json = Options.Json();
        return new Command("solve", "Turn shots into environment mattes.")
        {
            shots,
            calibration,
            scale,
            garbage,
            output,
            force,
            json,
        }.Does(parsed =>
        {
            string[] folders = parsed.GetRequiredValue(shots);
            string[] targets = Targets(folders, parsed.GetValue(output));
            var options = new SolveOptions
            {
                Calibration = parsed.GetValue(calibration) is { } measured ? RigCalibration.Load(measured) : null,
                Scale = parsed.Number(scale, 0.1, 16) ?? 1,
                Garbage = parsed.GetValue(garbage),
            };
            NativeHeap.ReuseFreedBuffers();
            JsonArray results = [];
            foreach (var (shot, target) in folders.Zip(targets))
            {
                SolveOutcome? outcome = null;
                string? error = terminal.Attempt(() =>
                    outcome = terminal.Track(progress =>
                        SolveJob.Run(shot, target, options, parsed.GetValue(force), progress, terminal.Cancel)
                    )
                );
                results.Add(
                    new JsonObject
                    {
                        ["shot"] = shot,
                        ["matte"] = target,
                        ["status"] = outcome?.Status ?? "failed",
                        ["selfCheck"] = outcome?.SelfCheck,
                        ["warnings"] = Terminal.List(outcome?.Warnings ?? []),
                        ["error"] = error,
                    }
                );
                if (outcome is not null && !parsed.GetValue(json))
                    terminal.Say(
                        $"{target}: "
                            + $"{outcome.Status}{(outcome.SelfCheck is { } psnr ? Invariant($", self-check {psnr:0.0} dB") : "")}."
                    );
                outcome?.Warnings.ToList().ForEach(warning => terminal.Warn($"{shot}: {warning}"));
            }
            if (parsed.GetValue(json))
                terminal.Json(results.Count == 1 ? results[0]!.DeepClone() : results);
        });
    }

    private static string[] Targets(string[] shots, string? output)
    {
        if (output is not null && Path.HasExtension(output) && !Directory.Exists(output))
        {
            Mattes.MatteFile.CheckName(output);
            return shots.Length == 1
                ? [output]
                : throw new CaptureRigException(
                    $"{output} is one file, and there are {shots.Length} shots. Give --out a folder."
                );
        }
        if (output is not null)
            Shots.OutputGuard.Check(output);
        string[] targets =
        [
            .. shots.Select(shot =>
                output is null
                    ? Path.Combine(shot, SolveJob.UsualName)
                    : Path.Combine(output, new DirectoryInfo(Path.Combine(shot, ".")).Name + ".exr")
            ),
        ];
        return targets.GroupBy(target => target).FirstOrDefault(same => same.Count() > 1) is { } clash
            ? throw new CaptureRigException(
                $"Two shots would both be written to {clash.Key}. "
                    + "Rename one, or leave out --out to keep each matte in its shot."
            )
            : targets;
    }
}
