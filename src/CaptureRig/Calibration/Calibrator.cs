using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Shots;

namespace CaptureRig.Calibration;

/// <summary>Measures a rig from the sequence <c>calibration</c>: the responses first, then through them the geometry, then through both the plate.</summary>
internal static class Calibrator
{
    public const string SequenceName = "calibration";

    /// <summary>Backdrop pixels at the edge, which the lens blurs together with the dark margin.</summary>
    private const int Edge = 4;

    public static RigCalibration Measure(Shot shot, IProgress<Progression>? progress, CancellationToken cancel)
    {
        Sequence sequence = shot.Sequence;
        if (sequence.Recipe.Code != SequenceName)
            throw new CaptureRigException(
                $"{shot.Folder} is a shot of \"{sequence.Name}\". Calibrate from the sequence \"{SequenceName}\", on the empty stage."
            );
        var grid = Grid.Over(sequence.Stage.Backdrop, 1);
        var developer = new ShotDeveloper(
            shot,
            grid,
            (photo, view) => Optics.FromMargin(photo, sequence.Margin, view),
            null,
            cancel
        );
        var (photometry, responseResidual) = ResponseSurvey.Measure(developer, progress, cancel);
        developer.Optics = developer.Inspect(Sequence.BlackIndex, (photo, _) =>
            Optics.From(photo, sequence.Margin, developer.Reference, photometry)
        );
        float whiteCode = developer.Inspect(Sequence.BlackIndex, (photo, view) =>
            StripLevels
                .Read(photo, sequence.Margin, view)
                .Select(s => Srgb.Encode(s.FirstWhite.Light(photo.Nominal).Mean()))
                .Median()
        );

        progress?.Report(new("Measuring the geometry", 0, 2));
        var (measured, modulation) = ReadWaves(developer);
        Image shift = Inside(measured).Blur(6);
        developer.Optics = developer.Optics with { Shift = shift };
        progress?.Report(new("Measuring the geometry", 1, 2));
        Image[] blacks = ReadAll(developer, Rgb8.Black),
            whites = ReadAll(developer, Rgb8.White);
        Image black = Inside(
            Image.FromColours(grid.Width, grid.Height, (x, y) => (blacks[0].Colour(x, y) + blacks[1].Colour(x, y)) / 2)
        );
        Image range = Inside(
            Image.FromColours(grid.Width, grid.Height, (x, y) =>
                Vector3.Max((whites[0].Colour(x, y) + whites[1].Colour(x, y)) / 2 - black.Colour(x, y), new(1e-3f))
            )
        );
        var plate = new CleanPlate(range.Blur(3), black.Blur(3));
        RequireEmpty(shot, range.Blur(1), black.Blur(1), Inside(measured).Blur(1));
        progress?.Report(new("Measuring the geometry", 2, 2));

        int[] sample = [.. Statistics.Spread(grid.Area)];
        List<Vector3> Errors(Image[] pair) =>
            [.. sample.Select(i => (pair[0].Colour(i) - pair[1].Colour(i)) / plate.Range.Colour(i) / MathF.Sqrt(2))];
        var noise = Noise.Measure(Errors(blacks), Errors(whites));
        float ripple = sample
            .Select(i => Vector3.Dot(range.Colour(i) / plate.Range.Colour(i), Noise.Brightness) - 1)
            .Sigma();
        float moire = MathF.Sqrt(Math.Max(0, ripple * ripple - noise.White * noise.White / 2));
        float finest = sequence.Patterns.OfType<Wave>().Max(w => w.Frequency.Length());
        float blur =
            MathF.Sqrt(
                -2
                    * MathF.Log(
                        Math.Clamp(
                            sample.Select(i => modulation.Samples[i] / plate.Range.Colour(i).Mean()).Median()
                                / WaveHarmonics.Of(photometry).First.Mean(),
                            1e-3f,
                            1
                        )
                    )
            ) / finest;
        float[] blackLevels = [.. sample.Select(i => plate.Black.Colour(i).Mean() / plate.Range.Colour(i).Mean())];
        float[] brightness = [.. sample.Select(i => plate.Range.Colour(i).Mean())],
            gains = [.. developer.Gains.Values.Select(g => g.Mean())];
        float flicker = gains.Select(g => g / gains.Average() - 1).Rms();
        Figure[] figures =
        [
            Figure.Of("markerResidual", "Marker accuracy", developer.Residuals.Values.Median(), 3, "px"),
            Figure.Of(
                "mapResidual",
                "Residual of the dense map",
                sample.Select(i => Vector2.Distance(measured.Xy[i], shift.Xy[i])).Median(),
                3,
                "px"
            ),
            Figure.Of(
                "mapCorrection",
                "Curvature beyond the lens model",
                sample.Select(i => shift.Xy[i].Length()).Quantile(0.99),
                2,
                "px"
            ),
            Figure.Of("distortion", "Lens distortion in the corners", 100 * developer.Optics.Distortion, 2, "%"),
            Figure.Of("responseResidual", "Residual of the camera's response", 100 * responseResidual, 3, "% of white"),
            Figure.Of("monitorGamma", "Monitor gamma", photometry.MonitorGamma, 3),
            Figure.Of(
                "crosstalk",
                "Colour crosstalk",
                100 * (1 - (photometry.Crosstalk.M11 + photometry.Crosstalk.M22 + photometry.Crosstalk.M33) / 3),
                1,
                "%"
            ),
            Figure.Of("blackLevel", "Black level", 100 * blackLevels.Median(), 2, "% of white"),
            Figure.Of(
                "vignetting",
                "Vignetting over the backdrop",
                100 * (1 - brightness.Quantile(0.001) / brightness.Quantile(0.999)),
                1,
                "%"
            ),
            Figure.Of("noise", "Noise on white", 100 * noise.White, 2, "%"),
            Figure.Of("moire", "Moiré", 100 * moire, 2, "%"),
            Figure.Of("flicker", "Flicker", 100 * flicker, 2, "%"),
            Figure.Of("blur", "Blur", blur, 2, "px"),
        ];
        string?[] advice =
        [
            Advice.Focus(blur, grid.Width),
            Advice.Exposure(whiteCode),
            Advice.Room(blackLevels.Quantile(0.9)),
            Advice.Moire(moire),
            Advice.Flicker(flicker),
            Advice.Response(responseResidual),
            Advice.Framing(developer.Reference.Warp.ScaleAt(grid.Backdrop.Centre)),
        ];
        return new(
            sequence.Stage,
            developer.PhotoSize,
            developer.Optics,
            plate,
            noise,
            blur,
            figures,
            [.. advice.OfType<string>()]
        );
    }

    /// <summary>What each pixel sees, less where the warp puts it; and the finest waves' amplitude.</summary>
    private static (Image Shift, Image Modulation) ReadWaves(ShotDeveloper developer)
    {
        Grid grid = developer.Grid;
        Image shift = new(grid.Width, grid.Height, 2),
            modulation = shift.Like(1);
        var patterns = developer.Shot.Sequence.Patterns;
        foreach (
            var frames in Enumerable
                .Range(0, patterns.Count)
                .Where(i => patterns[i] is Wave)
                .GroupBy(i => ((Wave)patterns[i]).Frequency)
                .OrderBy(same => same.Key.Length())
        )
        {
            Image phasor = shift.Like();
            developer.Stream([.. frames], (frame, light) =>
            {
                Vector2 turn = ((Wave)patterns[frame]).Quarter switch
                {
                    0 => new(0.5f, 0),
                    1 => new(0, 0.5f),
                    2 => new(-0.5f, 0),
                    _ => new(0, -0.5f),
                };
                lock (phasor)
                {
                    for (int i = 0; i < grid.Area; i++)
                        phasor.Xy[i] += turn * light.Colour(i).Mean();
                }
            });
            Vector2 w = frames.Key;
            Cores.Rows(grid.Height, y =>
            {
                for (int x = 0, i = y * grid.Width; x < grid.Width; x++, i++)
                {
                    // Each frequency corrects what the coarser ones found.
                    float miss = MathF.IEEERemainder(
                        MathF.Atan2(phasor.Xy[i].Y, phasor.Xy[i].X) - Vector2.Dot(w, new Vector2(x, y) + shift.Xy[i]),
                        MathF.Tau
                    );
                    shift.Xy[i] += w * (miss / w.LengthSquared());
                    modulation.Samples[i] =
                        w.X > 0 ? phasor.Xy[i].Length() : (modulation.Samples[i] + phasor.Xy[i].Length()) / 2;
                }
            });
        }
        return (shift, modulation);
    }

    private static Image[] ReadAll(ShotDeveloper developer, Rgb8 colour)
    {
        var patterns = developer.Shot.Sequence.Patterns;
        int[] frames = [.. Enumerable.Range(0, patterns.Count).Where(i => patterns[i] == new Solid(colour))];
        var images = new Image[frames.Length];
        developer.Stream(frames, (frame, light) => images[Array.IndexOf(frames, frame)] = light.Clone());
        return images;
    }

    private static Image Inside(Image image) => image.Through(image.Like(), (from, to) =>
        {
            using var inner = from[Edge, image.Height - Edge, Edge, image.Width - Edge];
            OpenCvSharp.Cv2.CopyMakeBorder(
                inner,
                to,
                Edge,
                Edge,
                Edge,
                Edge,
                OpenCvSharp.BorderTypes.Replicate | OpenCvSharp.BorderTypes.Isolated
            );
        });

    /// <summary>An empty stage is smooth in brightness and in geometry. Dust and dead pixels are too small to count.</summary>
    private static void RequireEmpty(Shot shot, Image range, Image black, Image shift)
    {
        // The thinnest glass loses 8%; a screen's own unevenness is a few per cent.
        // A large pane could pass for unevenness, but for the step at its edge.
        float Brightness(int i) => MathF.Log(range.Colour(i).Mean());
        float Step(int i) =>
            Brightness(i)
            - Brightness(
                Math.Min(i / range.Width + 4, range.Height - 1) * range.Width
                    + Math.Min(i % range.Width + 4, range.Width - 1)
            );
        (Func<int, float> Value, float Limit)[] cues =
        [
            (Brightness, 0.07f),
            (Step, 0.045f),
            (i => black.Colour(i).Mean(), 0.1f),
            (i => shift.Xy[i].X, 1),
            (i => shift.Xy[i].Y, 1),
        ];
        int[] sample = [.. Statistics.Spread(range.Area)];
        Vector2 Place(int i) =>
            new Vector2(i % range.Width + 0.5f, i / range.Width + 0.5f) * 2 / new Vector2(range.Width, range.Height)
            - Vector2.One;
        foreach (var (value, limit) in cues)
        {
            var smooth = SmoothField.Fit(
                SmoothField.Blocks(range.Width, range.Height, value, _ => true),
                limit / 4,
                suppleness: 20
            );
            float[] misses = [.. sample.Select(i => Math.Abs(value(i) - smooth.At(Place(i))))];
            float beyond = Math.Max(limit, Math.Min(5 * misses.Sigma(), 3 * limit));
            List<Vector2> odd = [.. sample.Where((_, n) => misses[n] > beyond).Select(Place)];
            if (odd.Count > sample.Length / 400)
            {
                throw new CaptureRigException(
                    $"{shot.Folder}: something stands in front of the backdrop, about {50 + 50 * odd.Select(p => p.X).Median():0}% from its left and "
                        + $"{50 + 50 * odd.Select(p => p.Y).Median():0}% from its top. Take every object and stand off the stage, and calibrate again."
                );
            }
        }
    }
}
