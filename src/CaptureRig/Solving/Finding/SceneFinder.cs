using CaptureRig.Calibration;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Registration;

namespace CaptureRig.Solving.Finding;

/// <summary>
/// Learns what "no object" looks like in a shot, from its clear pixels and from the calibration if there is one.
/// </summary>
internal static class SceneFinder
{
    /// <summary>
    /// Of white: how far a pixel's transmittance and own light may be off, for it to be taken as a sample of the clear.
    /// </summary>
    private const float ClearTransmittance = 0.06f,
        ClearForeground = 0.04f;

    /// <summary>Fewer samples of the clear backdrop say nothing of noise or blur.</summary>
    private const int FewestClearPixels = 100;

    private const int FewestSpecks = 2;

    /// <summary>See <see cref="Scene.ToneDoubt"/>. Fused exposures leave up to about this much in a strong colour.</summary>
    private const float ToneDoubt = 0.25f;

    /// <summary>A middling camera's, for an object that fills the backdrop.</summary>
    private static readonly Noise UsualNoise = new(Black: 0.002f, White: 0.01f, Colour: 1.5f);

    public static Scene Find(
        DevelopedShot shot,
        Triangulation solids,
        Survey? survey,
        RigCalibration? calibration,
        IReadOnlyList<int> spoilt
    )
    {
        Grid grid = shot.Grid;
        BackdropEdge? outline = grid.Window is null ? null : new(grid);
        Image? cover = calibration?.Stand is { } stand ? grid.Lay(stand.Cover.ToRgb()) : null;
        Func<int, bool> looksStraight = LooksStraight(survey, grid);
        bool SeesBackdrop(int pixel) => outline?.IsInside(pixel, 0) != false && !(cover?.Rgb[pixel].X > 0);
        Func<int, bool> straight = pixel => SeesBackdrop(pixel) && looksStraight(pixel);
        CleanPlate plate = new PlateEstimate(shot, solids, straight, calibration).Find();
        var scene = new Scene(shot.Grid, solids, plate)
        {
            Outline = outline,
            ToneDoubt = shot.Camera.Flaws.Tone is null ? 0 : ToneDoubt,
            Blur = calibration?.Blur ?? Scene.UsualBlur,
            Noise = calibration?.Noise ?? UsualNoise,
        };

        bool IsClear(int pixel) =>
            straight(pixel)
            && Math.Abs(scene.Transmittance(pixel).Mean() - 1) < ClearTransmittance
            && scene.Foreground(pixel).Mean() < ClearForeground;
        int[] clear = [.. Statistics.Spread(shot.Grid.Area).Where(IsClear)];
        if (clear.Length >= FewestClearPixels)
            scene = WithBlur(WithNoise(scene, clear), survey, clear);
        if (survey is not null)
            scene = scene with { UsualCues = UsualCues(survey, IsClear) };
        var (mask, marks) = ObjectMask.Find(scene, survey, clear, spoilt);
        float white = mask.Pixels.Select(pixel => plate.Range.Rgb[pixel].Mean()).Median(ifEmpty: 1);
        return scene with { Mask = mask, Marks = marks, Ceiling = solids.Ceiling / white };
    }

    /// <summary>Adds what can only be measured on the object, once its mask is settled.</summary>
    public static Scene Complete(Scene scene, Survey? survey)
    {
        // Glass has specks of its own, but a dusty screen has them beside the glass too.
        if (
            survey is not null
            && scene.Marks.Specks >= FewestSpecks
            && new Dust(scene, survey).Find() is var (dusty, specks)
        )
            scene = scene with { Plate = dusty, DustSpecks = specks };
        return scene with { Defocus = Defocus.Measure(scene, survey) };
    }

    private static Func<int, bool> LooksStraight(Survey? survey, Grid grid)
    {
        // As far as an unmeasured lens or a curved screen can move a source, in backdrop pixels.
        float near = Math.Max(3, grid.Backdrop.Width / 100f);
        return pixel =>
            survey is null || (survey[pixel].Offset.Length() < near && survey[pixel].Misfit < 4 * survey.Floors.Misfit);
    }

    private static Scene WithBlur(Scene scene, Survey? survey, int[] clear) =>
        survey is null
            ? scene
            : scene with
            {
                Blur = survey.BlurOf(clear.Select(pixel => survey[pixel].Sharpness).Median()),
            };

    /// <summary>
    /// Moiré is on the clear backdrop and not on the object, so the noise is taken from what differs between near
    /// neighbours.
    /// </summary>
    private static Scene WithNoise(Scene scene, int[] clear)
    {
        // Resampling ties a pixel to the next one, but hardly to the one after.
        const int Apart = 2;
        int width = scene.Grid.Width;
        int[] inner =
        [
            .. clear.Where(pixel => pixel >= Apart * (width + 1) && pixel < scene.Grid.Area - Apart * (width + 1)),
        ];
        List<Vector3> Grain(Func<int, Vector3> value, int step) =>
            [.. inner.Select(pixel => (2 * value(pixel) - value(pixel - step) - value(pixel + step)) / MathF.Sqrt(6))];
        // Along its own stripes moiré changes least.
        int[] directions = [1, width, width + 1, width - 1];
        int quietest =
            Apart
            * directions.MinBy(step => Grain(scene.Transmittance, Apart * step).Select(Noise.BrightnessOf).Sigma());
        var grain = Noise.Measure(Grain(scene.Foreground, quietest), Grain(scene.Transmittance, quietest));
        List<Vector3> unevenness = [.. inner.Select(pixel => scene.Transmittance(pixel) - Vector3.One)];
        var whole = Noise.Measure([.. inner.Select(scene.Foreground)], unevenness);
        float moire = Noise.Ripple(unevenness, grain.White * Noise.CoarseColour);
        // Without moiré the whole is the better measure, since JPEG's errors are not quite independent either.
        const float MostBeyondGrain = 1.3f;
        var noise = whole with
        {
            Black = Math.Min(whole.Black, MostBeyondGrain * grain.Black),
            White = Math.Min(whole.White, MostBeyondGrain * grain.White),
        };
        return scene with { Noise = noise, Moire = moire };
    }

    private static Image UsualCues(Survey survey, Func<int, bool> isClear)
    {
        Image cues = survey.Cues;
        SmoothField Fit(int cue) =>
            SmoothField.Fit(
                SmoothField.Blocks(cues.Width, cues.Height, pixel => cues.Rgba[pixel][cue], isClear),
                survey.Floors.Packed[cue] / 3
            );
        return SmoothField.Tabulate([.. Enumerable.Range(0, cues.Channels).Select(Fit)]);
    }
}
