using CaptureRig.Imaging;

namespace CaptureRig.Patterns.Codes;

/// <summary>The frames from which a rig is measured.</summary>
internal sealed class CalibrationCode : Code
{
    private const int GreyStep = 16,
        PhaseSteps = 4;

    private static readonly Rgb8[] Primaries = [new(255, 0, 0), new(0, 255, 0), new(0, 0, 255)];

    /// <summary>White pixels in 64, closer together in the shadows.</summary>
    private static readonly int[] Halftones = [1, 2, 4, 8, 16, 24, 32, 40, 48, 56];

    /// <summary>
    /// Backdrop pixels: one period longer than any error of the markers, and one fine enough to show blur.
    /// </summary>
    private static readonly int[] Periods = [96, 12];

    public override string Name => "calibration";

    public override bool IsForEmptyStage => true;

    public override IEnumerable<Pattern> Frames(Recipe recipe, Box backdrop)
    {
        var frequencies = Periods.SelectMany(period =>
            new[] { Vector2.UnitX, Vector2.UnitY }.Select(axis => axis * MathF.Tau / period)
        );
        return
        [
            .. Primaries.Select(colour => new Solid(colour)),
            .. Halftones.Select(share => new Halftone(share)),
            .. Enumerable.Range(1, 256 / GreyStep - 1).Select(step => new Solid(Rgb8.Grey(GreyStep * step))),
            .. frequencies.SelectMany(
                (frequency, index) =>
                    Enumerable.Range(0, PhaseSteps).Select(quarter => new Wave(index, frequency, quarter))
            ),
            // Black and white again: the differences are the noise.
            new Solid(Rgb8.Black),
            new Solid(Rgb8.White),
        ];
    }
}
