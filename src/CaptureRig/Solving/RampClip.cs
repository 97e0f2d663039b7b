using CaptureRig.Imaging;
using CaptureRig.Imaging.Video;
using CaptureRig.Solving.Ramps;

namespace CaptureRig.Solving;

/// <summary>A matte for each frame of a clip that was filmed before the ramp. Each warning is given once.</summary>
internal sealed class RampClip(string clip, SolveRequest request, Action<string> warn)
{
    private readonly RampSolver solver = RampSolver.ForClip(
        clip,
        new()
        {
            Calibration = request.Calibration,
            View = request.View ?? default,
            Scale = request.Scale ?? 1,
            Beauty = request.Beauty,
            White = request.White,
            Garbage = request.Garbage,
        }
    );
    private readonly HashSet<string> warned = [];

    public void Solve(ClipFrame frame, string matte, CancellationToken cancel)
    {
        using Photograph photo = frame.ToPhotograph();
        Solution solution = solver.SolveNext(photo, cancel);
        foreach (string warning in solution.Warnings.Where(warned.Add))
            warn($"{frame.Source}: {warning}");
        solution.Matte.Notes = new Dictionary<string, string>
        {
            ["sequence"] = "ramp",
            ["warnings"] = string.Join('\n', solution.Warnings),
        };
        solution.Matte.Save(matte);
    }
}
