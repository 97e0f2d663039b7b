using CaptureRig.Calibration;
using CaptureRig.Imaging;
using CaptureRig.Registration;

namespace CaptureRig.Solving;

/// <summary>Learns what "no object" looks like in a shot, from its clear pixels and from the calibration if there is one.</summary>
internal static class SceneFinder
{
    /// <summary>A block this much darker than the plate is glass: half of what the thinnest pane loses.</summary>
    private const float Glass = 0.04f;

    public static Scene Find(ShotDeveloper developer, Triangulation solids, Survey? survey, RigCalibration? calibration)
    {
        Grid grid = developer.Grid;
        float near = Math.Max(3, grid.Backdrop.Width / 100f);
        bool Straight(int i) =>
            survey is null
            || (survey.Cues.Rgba[i].AsVector2().Length() < near && survey.Cues.Rgba[i].W < 4 * survey.Floors.W);
        CleanPlate plate = calibration?.Plate.Resize(grid.Width, grid.Height)
            ?? EstimatePlate(developer, solids, Straight);
        var scene = new Scene(grid, solids, plate, default, new(2, 2, 2), calibration?.Blur ?? 0.7f);

        bool Clear(int i) =>
            Straight(i)
            && Math.Abs(scene.Transmittance(i).Mean() - 1) < Glass + 0.02f
            && scene.Foreground(i).Mean() < Glass;
        int[] clear = [.. Statistics.Spread(grid.Area).Where(Clear)];
        var noise = Noise.Measure(
            [.. clear.Select(scene.Foreground)],
            [.. clear.Select(i => scene.Transmittance(i) - Vector3.One)]
        );
        // With too few clear pixels to ask, assume a middling camera.
        noise =
            clear.Length < 100
                ? calibration?.Noise ?? new(0.002f, 0.01f, 1.5f)
                : Noise.Worse(noise, calibration?.Noise ?? default);
        scene = scene with { Noise = noise };
        Image usual = new(2, 2, 4);
        if (survey is not null)
        {
            SmoothField[] fields =
            [
                .. Enumerable
                    .Range(0, 4)
                    .Select(cue =>
                        SmoothField.Fit(
                            SmoothField.Blocks(grid.Width, grid.Height, i => survey.Cues.Samples[4 * i + cue], Clear),
                            survey.Floors[cue] / 3
                        )
                    ),
            ];
            usual = SmoothField.Tabulate(fields);
            scene = scene with
            {
                Drift = usual,
                Blur =
                    clear.Length < 100 ? scene.Blur : survey.BlurOf(clear.Select(i => survey.Cues.Rgba[i].Z).Median()),
            };
        }
        return scene with { Mask = ObjectMask.Find(scene, survey, usual, clear, calibration is not null) };
    }

    /// <summary>The plate is the smooth upper envelope of what looks straight through, starting from the margin's white patches.</summary>
    private static CleanPlate EstimatePlate(ShotDeveloper developer, Triangulation solids, Func<int, bool> straight)
    {
        Grid grid = developer.Grid;
        var strips = developer.Shot.Sequence.Margin.Strips;
        List<FieldPoint> ring =
        [
            .. developer.Optics.StripWhites.Select(strip => new FieldPoint(
                (
                    (strips[strip.Key].Patches[0].Box.Centre + strips[strip.Key].Patches[^1].Box.Centre) / 2
                    - grid.Backdrop.Centre
                )
                    * 2
                    / new Vector2(grid.Backdrop.Width, grid.Backdrop.Height),
                strip.Value.Mean()
            )),
        ];
        var bowl = new LeastSquares(4);
        double[] Terms(Vector2 at) =>
            [1, at.X, at.Y, (at * new Vector2(1, grid.Height / (float)grid.Width)).LengthSquared()];
        ring.ForEach(point => bowl.Add(Terms(point.At), point.Value, 0.01));
        for (int i = 1; i < 4; i++)
            bowl.Expect(i, 0, 0.15);
        double[] shape = bowl.Solve();

        Func<Vector2, float> envelope = at => (float)LeastSquares.Evaluate(Terms(at), shape);
        List<FieldPoint> blocks = SmoothField.Blocks(
                grid.Width,
                grid.Height,
                i => solids.Slope.Colour(i).Mean(),
                straight
            ),
            kept = [];
        for (int round = 0; round < 5; round++)
        {
            kept =
            [
                .. blocks.Where(block => block.Value > envelope(block.At) * (1 - Glass * (round == 0 ? 1.25f : 0.75f))),
            ];
            envelope = SmoothField.Fit([.. kept, .. ring], 0.006f, suppleness: 3).At;
        }

        HashSet<Vector2> places = [.. kept.Select(block => block.At)];
        Image Surface(Image image, float sigma, List<FieldPoint> anchors)
        {
            Image table = SmoothField.Tabulate([
                .. Enumerable
                    .Range(0, 3)
                    .Select(c =>
                        SmoothField.Fit(
                            [
                                .. SmoothField
                                    .Blocks(grid.Width, grid.Height, i => image.Samples[3 * i + c], straight)
                                    .Where(block => places.Contains(block.At)),
                                .. anchors,
                            ],
                            sigma,
                            suppleness: 3
                        )
                    ),
            ]);
            return Image.FromColours(grid.Width, grid.Height, (x, y) =>
                Vector3.Max(
                    table.Stretched(x, y, grid.Width, grid.Height).AsVector3(),
                    new(anchors.Count > 0 ? 1e-3f : 0)
                )
            );
        }

        return new(Surface(solids.Slope, 0.006f, ring), Surface(solids.Own, 0.002f, []));
    }
}
