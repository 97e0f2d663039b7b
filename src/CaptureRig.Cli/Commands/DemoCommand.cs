using System.CommandLine;
using System.Text.Json.Nodes;
using CaptureRig.Capture;
using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Simulation;
using CaptureRig.Solving;
using CaptureRig.Web;
using static System.FormattableString;

namespace CaptureRig.Cli.Commands;

internal sealed class DemoCommand(Terminal terminal)
{
    private readonly Option<string> output = Options.Out(
        "DIR",
        "Where to leave the results. By default ./demo, or the next free name.",
        required: false
    );
    private readonly Option<bool> json = Options.Json();

    public Command Create() =>
        new Command("demo", "Shoot a glass on the simulated rig, solve it and composite it. Needs no hardware.")
        {
            output,
            json,
        }.Does(Run);

    private void Run(ParseResult parsed)
    {
        var files = new Results(parsed.GetValue(output) ?? FreeFolder());
        if (Shot.Exists(files.Shot))
        {
            throw new CaptureRigException(
                $"{files.Shot} already holds a shot, which will not be replaced. Choose another folder with --out."
            );
        }
        double? selfCheck = terminal.Track(progress => Make(files, progress)).SelfCheck;
        if (parsed.GetValue(json))
        {
            terminal.Json(
                new JsonObject
                {
                    ["shot"] = files.Shot,
                    ["matte"] = files.Matte,
                    ["composite"] = files.Composite,
                    ["selfCheck"] = selfCheck,
                }
            );
            return;
        }
        terminal.Say(
            Invariant($"Self-check {selfCheck:0.0} dB. Open {files.Composite}; ")
                + "the shot, the matte, its exports and a moving example are beside it."
        );
    }

    private Solution Make(Results files, IProgress<Progression> progress)
    {
        using var stage = new SimulatedStage(Rig.Default);
        Shot shot = Shooter.Capture(
            Rig.Default,
            stage,
            stage,
            files.Shot,
            new() { Sequence = Patterns.Recipe.StandardName },
            progress,
            terminal.Cancel
        );
        Solution solution = Solver.Solve(shot, options: null, progress, terminal.Cancel);
        solution.Matte.Save(files.Matte);
        Image picture = Landscape.Paint(solution.Matte.Width, solution.Matte.Height);
        picture.Save(files.Background);
        solution.Matte.Over(picture).Save(files.Composite);
        Handover.Export(
            new(solution.Matte, new(picture), "Demo"),
            files.Exports,
            inputs: [],
            progress,
            terminal.Cancel
        );
        WriteMoving(solution.Matte, picture, files.Moving);
        return solution;
    }

    /// <summary>The glass drifts across the landscape, as frames that <c>composite</c> can take in turn.</summary>
    private static void WriteMoving(Mattes.Matte matte, Image picture, string folder)
    {
        const int Frames = 12;
        const float Sway = 0.12f;
        for (int frame = 0; frame < Frames; frame++)
        {
            var centre = new Vector2(
                picture.Width * (0.5f + Sway * MathF.Sin(MathF.Tau * frame / Frames)),
                picture.Height / 2f
            );
            matte
                .Over(picture, new(centre, Size: null))
                .Save(OutputGuard.Check(Path.Combine(folder, $"glass.{frame + 1:D4}.jpg")));
        }
    }

    private static string FreeFolder()
    {
        string folder = "demo";
        for (int number = 2; Path.Exists(folder); number++)
            folder = $"demo-{number}";
        return folder;
    }

    private sealed class Results(string folder)
    {
        public string Shot { get; } = Path.Combine(OutputGuard.Check(folder), "shot");

        public string Matte { get; } = OutputGuard.Check(Path.Combine(folder, "matte.exr"));

        public string Composite { get; } = OutputGuard.Check(Path.Combine(folder, "composite.png"));

        public string Background { get; } = OutputGuard.Check(Path.Combine(folder, "background.png"));

        public string Moving { get; } = OutputGuard.Check(Path.Combine(folder, "moving"));

        public string Exports { get; } = OutputGuard.Check(Path.Combine(folder, "exports"));
    }
}
