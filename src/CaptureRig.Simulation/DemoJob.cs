using CaptureRig.Capture;
using CaptureRig.Compositing;
using CaptureRig.Delivery.Exporting;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Simulation;
using CaptureRig.Solving;
using static System.FormattableString;

namespace CaptureRig.Jobs;

/// <summary>Where a demonstration leaves its files.</summary>
public sealed record DemoRequest : JobRequest
{
    /// <summary>A folder. By default <c>demo</c>, or the next free name.</summary>
    public string? Output { get; init; }
}

/// <summary>A demonstration's files.</summary>
public sealed record DemoResult : JobResult
{
    internal DemoResult() { }

    /// <summary>The shot's folder.</summary>
    public string Shot { get; internal init; } = "";

    /// <summary>The matte.</summary>
    public string Matte { get; internal init; } = "";

    /// <summary>The glass over a landscape.</summary>
    public string Composite { get; internal init; } = "";

    /// <inheritdoc cref="Solution.SelfCheck"/>
    public double? SelfCheck { get; internal init; }
}

/// <summary>A whole shoot without hardware, as <c>demo</c> does it.</summary>
public static class DemoJob
{
    /// <summary>Shoots products on a table of the simulated rig, solves it, and composites and exports it.</summary>
    public static DemoResult Run(
        DemoRequest request,
        IProgress<Progression>? progress = null,
        CancellationToken cancel = default
    )
    {
        string folder = OutputGuard.Check(request.Output ?? FreeFolder());
        string In(string name) => OutputGuard.Check(Path.Combine(folder, name));
        var files = new DemoResult
        {
            Shot = Path.Combine(folder, "shot"),
            Matte = In("matte.exr"),
            Composite = In("composite.png"),
        };
        var (background, exports, moving) = (In("background.png"), In("exports"), In("moving"));
        if (Shot.Exists(files.Shot))
            throw new CaptureRigException(
                $"{files.Shot} already holds a shot, which will not be replaced. Choose another folder with `Output`."
            );

        using var stage = new SimulatedStage(Rig.Demonstration);
        Shot shot = Shooter.Capture(
            Rig.Demonstration,
            stage,
            stage,
            files.Shot,
            new() { Sequence = Patterns.Recipe.StandardName },
            progress,
            cancel
        );
        Solution solution = Solver.Solve(shot, options: null, progress, cancel);
        Matte matte = solution.Matte;
        matte.Save(files.Matte);
        Image picture = Landscape.Paint(matte.Width, matte.Height);
        picture.Save(background);
        matte.Over(picture).Save(files.Composite);
        new MatteExport(matte, "Demo", new(picture)).Write(exports, inputs: [], progress, cancel);
        WriteMoving(matte, picture, moving);
        return files with
        {
            SelfCheck = solution.SelfCheck,
            Summary =
                Invariant($"Self-check {solution.SelfCheck:0.0} dB. Open {files.Composite}; ")
                + "the shot, the matte, its exports and a moving example are beside it.",
        };
    }

    /// <summary>The glass drifts across the landscape, as frames that <c>composite</c> can take in turn.</summary>
    private static void WriteMoving(Matte matte, Image picture, string folder)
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
}
