using System.CommandLine;
using CaptureRig.Capture;
using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Simulation;
using CaptureRig.Solving;

namespace CaptureRig.Cli.Commands;

internal static class DemoCommand
{
    public static Command Create(Terminal terminal)
    {
        var output = Options.Out(
            "DIR",
            "Where to leave the results. By default ./demo, or the next free name.",
            required: false
        );
        var json = Options.Json();
        return new Command("demo", "Shoot a glass on the simulated rig, solve it and composite it. Needs no hardware.")
        {
            output,
            json,
        }.Does(parsed =>
        {
            string folder = parsed.GetValue(output)
                ?? Enumerable
                    .Range(1, 10_000)
                    .Select(n => n == 1 ? "demo" : $"demo-{n}")
                    .First(name => !Path.Exists(name));
            string In(string name) => OutputGuard.Check(Path.Combine(OutputGuard.Check(folder), name));
            string shot = Path.Combine(folder, "shot");
            string matte = In("matte.exr");
            string composite = In("composite.png");
            string background = In("background.png");
            if (Shot.Exists(shot))
                throw new CaptureRigException(
                    $"{shot} already holds a shot, which will not be replaced. Choose another folder with --out."
                );
            Solution solution = terminal.Track(progress =>
            {
                Rig rig = Rig.Default;
                using var stage = new SimulatedStage(rig);
                Shot taken = Shooter.Capture(rig, stage, stage, shot, options: null, progress, terminal.Cancel);
                Solution solved = Solver.Solve(taken, options: null, progress, terminal.Cancel);
                solved.Matte.Save(matte);
                Image picture = Landscape.Paint(solved.Matte.Width, solved.Matte.Height);
                picture.Save(background);
                solved.Matte.Over(picture).Save(composite);
                Web.Handover.Export(solved.Matte, In("exports"), picture, "Demo", progress);
                return solved;
            });
            if (parsed.GetValue(json))
                terminal.Json(
                    new System.Text.Json.Nodes.JsonObject
                    {
                        ["shot"] = shot,
                        ["matte"] = matte,
                        ["composite"] = composite,
                        ["selfCheck"] = solution.SelfCheck,
                    }
                );
            else
                terminal.Say(
                    FormattableString.Invariant($"Self-check {solution.SelfCheck:0.0} dB. Open {composite}; ")
                        + "the shot, the matte and its exports are beside it."
                );
        });
    }
}
