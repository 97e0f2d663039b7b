using CaptureRig.Calibration;
using CaptureRig.Imaging;
using CaptureRig.Registration;
using CaptureRig.Solving.Finding;
using OpenCvSharp;

namespace CaptureRig.Solving.Stands;

/// <summary>
/// Makes the calibration's stand vanish from a shot. Where the shot shows it unchanged, the matte is clear. Where it
/// has changed, that is either the object in front of it, or the object's reflection and shadow on it, which become the
/// stand's layer.
/// </summary>
internal sealed class StandDifference(Scene scene, StandComparison comparison, bool[] isObject, Image cover)
{
    /// <summary>The layer fades out over this share of the backdrop's height, towards the edge where it ends.</summary>
    private const float FadingShare = 0.05f;

    /// <summary>Of white. A shadow on a stand that is darker than this is mostly noise.</summary>
    private const float DarkestStand = 0.05f;

    /// <summary>A stand that shows at least this much of the backdrop is taken to show all of it, when bare.</summary>
    private const float FaintestMirror = 0.25f;

    /// <summary>Of white. Less of a layer than this is not carried on.</summary>
    private const float FaintestLayer = 0.002f;

    /// <param name="scene">The shot so far.</param>
    /// <param name="calibration">One with a stand.</param>
    /// <param name="cover">The stand's cover, on the scene's grid.</param>
    /// <param name="looksStraight">Whether a pixel's coded frames show the backdrop straight behind it.</param>
    /// <param name="shot">What to call the shot in a message.</param>
    public static StandDifference Find(
        Scene scene,
        RigCalibration calibration,
        Image cover,
        Func<int, bool> looksStraight,
        string shot
    )
    {
        StandComparison comparison = new(scene, calibration.Stand!, cover);
        if (comparison.HasMoved(looksStraight))
            throw new CaptureRigException(
                $"{shot}: the stand is not where it was in {calibration.Name}. It has been moved or taken away, or the "
                    + "camera has moved. Calibrate again with --stand, without touching the stand or the camera."
            );
        bool[] isObject = new ContactLine(scene.Grid, comparison).FindObject();
        return new(scene, comparison, isObject, cover);
    }

    public bool Covers(int pixel) => comparison.Covers(pixel);

    /// <summary>Marks the pixels at which the object may be in front of the stand.</summary>
    public void MarkObject(Mat touched)
    {
        Grid grid = scene.Grid;
        Image near = Image
            .FromValues(grid.Width, grid.Height, (x, y) => isObject[grid.IndexOf(x, y)] ? 1 : 0)
            .Morph(MorphTypes.Dilate, (int)MathF.Ceiling(Crossing.Reach * Math.Max(1, grid.Scale.X)));
        Span<byte> marks = touched.AsSpan<byte>(isObject.Length);
        for (int pixel = 0; pixel < marks.Length; pixel++)
        {
            if (Covers(pixel))
                marks[pixel] = (byte)near.Samples[pixel];
        }
    }

    /// <param name="mask">Where the object is away from the stand.</param>
    /// <param name="step">The finished matte's pixels along the side of one of the grid's.</param>
    public StandRemoval Removal(ObjectMask mask, int step)
    {
        bool[] isRoughly = [.. isObject];
        foreach (int pixel in mask.Pixels.Where(pixel => !Covers(pixel)))
            isRoughly[pixel] = true;
        var crossing = Crossing.Find(scene, comparison, pixel => isRoughly[pixel]);
        return new(cover, crossing, Layer(crossing.Depth), step);
    }

    /// <summary>Near the outline the object blurs into it, so there it is carried on from further out.</summary>
    private Appearances Layer(Image depth)
    {
        const float Clear = -Crossing.Reach / 2;
        Grid grid = scene.Grid;
        bool IsClear(int pixel) => depth.Samples[pixel] < Clear;
        var measured = Appearances.Of(grid.Width, grid.Height, pixel =>
            comparison.Changed[pixel] ? MeasureLayer(pixel) : default
        );
        Image weights = Image.FromValues(grid.Width, grid.Height, (x, y) => IsClear(grid.IndexOf(x, y)) ? 1 : 0);
        Appearances carried = measured.From(weights, Math.Max(1, grid.Scale.X));
        Appearance Seen(Appearance layer) => layer.Length() > FaintestLayer ? layer : default;
        return Appearances.Of(grid.Width, grid.Height, pixel =>
            IsClear(pixel) ? measured[pixel] : Seen(carried[pixel])
        );
    }

    /// <summary>
    /// The share of the backdrop that a mirror no longer shows is hidden, and so is the share of a matt stand's light
    /// that a shadow takes. What is brighter than before is added.
    /// </summary>
    private Appearance MeasureLayer(int pixel)
    {
        Grid grid = scene.Grid;
        var (y, x) = Math.DivRem(pixel, grid.Width);
        float fade = Math.Clamp(grid.DepthOf(new(x, y)) / (FadingShare * grid.Backdrop.Height), 0, 1);
        var (through, own) = comparison.Change(pixel);
        var (mirrored, lit) = comparison.Bare(pixel);
        Vector3 shadow = (-own).Positive() / Vector3.Max(lit, new(DarkestStand));
        Vector3 perMirrored = Vector3.One / Vector3.Max(mirrored, new(FaintestMirror));
        Vector3 hidden = -through * perMirrored + (Vector3.One - mirrored * perMirrored) * shadow;
        return new Appearance(Vector3.Min(hidden, Vector3.One), own.Positive()) * fade;
    }
}
