using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;

namespace CaptureRig.Solving.Ramps;

/// <summary>A matte for each frame of a clip that was filmed before the ramp. Each warning is given once.</summary>
internal sealed class RampClip(RampSolver solver, Action<Warning> warn)
{
    private readonly HashSet<Warning> warned = [];

    public void Solve(ClipFrame frame, string matte, CancellationToken cancel)
    {
        using Photograph photo = frame.ToPhotograph();
        Solution solution = solver.SolveNext(photo, cancel);
        foreach (Warning warning in solution.TypedWarnings.Where(warned.Add))
            warn(warning.About(frame.Source));
        var notes = new Dictionary<string, string>
        {
            ["sequence"] = "ramp",
            ["warnings"] = string.Join('\n', solution.Warnings),
        };
        solution.Matte.With(notes).Save(matte);
    }
}
