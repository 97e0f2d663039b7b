using CaptureRig.Imaging;

namespace CaptureRig.Patterns.Codes;

/// <summary>One frame, whose colour tells the place. A calibration stands in for the dark and solid frames.</summary>
internal sealed class RampCode : Code
{
    public override string Name => "ramp";

    public override bool HasOpening => false;

    public override IEnumerable<Pattern> Frames(Recipe recipe, Box backdrop) =>
        [new Ramp(backdrop.Width, backdrop.Height)];
}
