using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Rigs;

namespace CaptureRig.Calibration;

/// <summary>Measures both responses and the crosstalk from the calibration's even frames, in cells across the backdrop. Vignetting gives each cell another part of the curve.</summary>
internal static class ResponseSurvey
{
    private const int Across = 5,
        Down = 3;

    public static (Photometry Photometry, float Residual) Measure(
        ShotDeveloper developer,
        IProgress<Progression>? progress,
        CancellationToken cancel
    )
    {
        Sequence sequence = developer.Shot.Sequence;
        Box backdrop = sequence.Stage.Backdrop;
        int side = Math.Max(4, Math.Min(64, Math.Min(backdrop.Width / Across, backdrop.Height / Down)));
        Box[] cells =
        [
            .. Enumerable
                .Range(0, Across * Down)
                .Select(i => new Box(
                    backdrop.X + (backdrop.Width - side) * (i % Across) / (Across - 1),
                    backdrop.Y + (backdrop.Height - side) * (i / Across) / (Down - 1),
                    side,
                    side
                )),
        ];
        int[] frames = [.. Enumerable.Range(0, sequence.Count).Where(i => sequence.Patterns[i] is Solid or Halftone)];
        var seen = new Seen[frames.Length];
        Cores.Tracked(
            "Measuring the response",
            frames.Length,
            progress,
            i => seen[i] = developer.Inspect(frames[i], (photo, view) =>
                {
                    PatchSample[] samples =
                    [
                        .. cells.Select(cell =>
                            PatchSample.Take(photo, view.Warp, cell)
                            ?? throw new CaptureRigException(
                                $"{photo.Name}: part of the backdrop is out of the picture. Zoom out until the whole margin shows."
                            )
                        ),
                    ];
                    if (samples.Max(s => s.Clipped) > 0.1f)
                        throw new CaptureRigException(
                            $"{photo.Name}: the highlights are clipped, so the monitor's white cannot be measured. Shorten the shutter or lower the ISO by a stop, and calibrate again."
                        );
                    return new Seen(
                        sequence.Patterns[frames[i]],
                        samples,
                        StripLevels.Read(photo, sequence.Margin, view),
                        photo.Bits,
                        photo.IsLinear
                    );
                }),
            developer.AtOnce,
            cancel
        );

        Seen black = seen.First(s => s.Pattern == new Solid(Rgb8.Black)),
            white = seen.First(s => s.Pattern == new Solid(Rgb8.White));
        Optics optics = developer.Optics;
        List<Comparison> Compare()
        {
            float Factor(Seen frame) =>
                1
                / (
                    optics.Gain(frame.Strips)?.Mean()
                    ?? throw new CaptureRigException(
                        $"{developer.Shot.Folder}: the margin's reference patches are covered. Uncover them, and calibrate again."
                    )
                );
            var (toBlack, toWhite) = (Factor(black), Factor(white));
            return
            [
                .. seen.Select(frame => (frame, Factor: Factor(frame)))
                    .SelectMany(f =>
                        cells.Select(
                            (_, c) =>
                                new Comparison(
                                    f.frame.Pattern,
                                    (f.frame.Cells[c], f.Factor),
                                    [(white.Cells[c], toWhite)],
                                    (black.Cells[c], toBlack)
                                )
                        )
                    ),
            ];
        }

        // Flicker is measured through the response, and the response with the flicker undone.
        for (int round = 0; round < 2; round++)
            optics = optics with
            {
                Photometry = optics.Photometry with
                {
                    Camera = CameraResponse.Fit(Compare(), white.Bits, white.IsLinear),
                },
            };
        List<Comparison> comparisons = Compare();
        return (
            Photometry.Measure(comparisons, optics.Photometry.Camera),
            CameraResponse.Residual(comparisons, optics.Photometry.Camera)
        );
    }

    private sealed record Seen(Pattern Pattern, PatchSample[] Cells, List<StripLevels> Strips, int Bits, bool IsLinear);
}
