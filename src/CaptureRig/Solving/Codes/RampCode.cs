using CaptureRig.Developing;
using CaptureRig.Patterns;
using CaptureRig.Rigs;

namespace CaptureRig.Solving.Codes;

/// <summary>One frame, whose colour tells the place. A calibration stands in for the dark and solid frames.</summary>
internal sealed class RampCode : Code, ISingleFrame
{
    public override string Name => "ramp";

    public override bool HasOpening => false;

    public override IEnumerable<Pattern> Frames(Recipe recipe, Box backdrop) =>
        [new Ramp(backdrop.Width, backdrop.Height)];

    public Solution Solve(
        ShotPhotos photos,
        Func<ShotPhotos, Framing> frame,
        SolveOptions options,
        CancellationToken cancel
    ) => Ramps.RampSolver.Solve(photos, frame, options, cancel);
}
