using CaptureRig.Calibration;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Registration;
using OpenCvSharp;

namespace CaptureRig.Solving.Stands;

/// <summary>
/// Makes the calibration's stand vanish from a shot. Where the shot shows it unchanged, the matte is clear. Where it
/// has changed, that is either the object in front of it, or the object's reflection and shadow on it, which become the
/// stand's layer.
/// </summary>
internal sealed class StandDifference
{
    /// <summary>The layer fades out over this share of the backdrop's height, towards the edge where it ends.</summary>
    private const float FadingShare = 0.05f;

    /// <summary>Of white. A shadow on a stand that is darker than this is mostly noise.</summary>
    private const float DarkestStand = 0.05f;

    /// <summary>A stand that shows at least this much of the backdrop is taken to show all of it, when bare.</summary>
    private const float FaintestMirror = 0.25f;

    private readonly Scene scene;
    private readonly StandComparison comparison;
    private readonly bool[] isObject;
    private readonly Image light;
    private readonly Image opacity;

    /// <param name="scene">The shot so far.</param>
    /// <param name="calibration">One with a stand.</param>
    /// <param name="cover">The stand's cover, on the scene's grid.</param>
    /// <param name="looksStraight">Whether a pixel's coded frames show the backdrop straight behind it.</param>
    /// <param name="shot">What to call the shot in a message.</param>
    public StandDifference(
        Scene scene,
        RigCalibration calibration,
        Image cover,
        Func<int, bool> looksStraight,
        string shot
    )
    {
        this.scene = scene;
        comparison = new(scene, calibration.Stand!, cover);
        if (comparison.HasMoved(looksStraight))
            throw new CaptureRigException(
                $"{shot}: the stand is not where it was in {calibration.Name}. It has been moved or taken away, or the "
                    + "camera has moved. Calibrate again with --stand, without touching the stand or the camera."
            );
        isObject = new ContactLine(scene.Grid, comparison).FindObject();
        light = new(scene.Grid.Width, scene.Grid.Height, 3);
        opacity = light.Like();
        LayerPixels =
        [
            .. Enumerable.Range(0, scene.Grid.Area).Where(pixel => comparison.Changed[pixel] && !isObject[pixel]),
        ];
        Array.ForEach(LayerPixels, MeasureLayer);
    }

    /// <summary>Their indices on the grid, ascending.</summary>
    public int[] LayerPixels { get; }

    public bool Covers(int pixel) => comparison.Covers(pixel);

    /// <summary>Marks the pixels at which the object is in front of the stand.</summary>
    public void MarkObject(Mat touched)
    {
        Span<byte> marks = touched.AsSpan<byte>(isObject.Length);
        for (int pixel = 0; pixel < marks.Length; pixel++)
        {
            if (Covers(pixel))
                marks[pixel] = isObject[pixel] ? (byte)1 : (byte)0;
        }
    }

    /// <summary>Whether a finer pixel, inside one at the object's outline, is nearer to the stand than to the object.</summary>
    public bool IsBare(int pixel, Vector3 through, Vector3 own)
    {
        int width = scene.Grid.Width;
        float DistanceTo(int other) =>
            Vector3.DistanceSquared(through, scene.Transmittance(other))
            + Vector3.DistanceSquared(own, scene.Foreground(other));
        float toStand = float.MaxValue;
        float toObject = DistanceTo(pixel);
        foreach (int other in (ReadOnlySpan<int>)[pixel - 1, pixel + 1, pixel - width, pixel + width])
        {
            if ((uint)other < isObject.Length && Covers(other) && !isObject[other])
                toStand = Math.Min(toStand, DistanceTo(other));
        }
        return toStand < toObject;
    }

    /// <summary>What the layer adds, and how much it hides, between the grid's pixels.</summary>
    public (Vector3 Light, Vector3 Opacity) LayerAt(Vector2 at) =>
        (light.Bilinear(at).AsVector3(), opacity.Bilinear(at).AsVector3());

    /// <summary>The matte with the layer, wherever it has no object.</summary>
    public Matte AddLayer(Matte matte)
    {
        void Fill(int y, MatteRow row)
        {
            for (int x = 0; x < matte.Width; x++)
            {
                if (matte.Rows[y].Find(x) is { } pixel)
                    row.Add(pixel, matte.Rows[y].LobesOf(pixel));
                else
                    row.AddOnStand(x, y, light.Colour(x, y), opacity.Colour(x, y));
            }
        }

        Matte layered = Matte.Build(matte.Width, matte.Height, Fill);
        layered.Error = matte.Error;
        return layered;
    }

    /// <summary>
    /// The share of the backdrop that a mirror no longer shows is hidden, and so is the share of a matt stand's light
    /// that a shadow takes. What is brighter than before is added.
    /// </summary>
    private void MeasureLayer(int pixel)
    {
        Grid grid = scene.Grid;
        var (y, x) = Math.DivRem(pixel, grid.Width);
        float fade = Math.Clamp(grid.DepthOf(new(x, y)) / (FadingShare * grid.Backdrop.Height), 0, 1);
        var (through, own) = comparison.Change(pixel);
        var (mirrored, lit) = comparison.Bare(pixel);
        Vector3 shadow = (-own).Positive() / Vector3.Max(lit, new(DarkestStand));
        Vector3 perMirrored = Vector3.One / Vector3.Max(mirrored, new(FaintestMirror));
        Vector3 hidden = -through * perMirrored + (Vector3.One - mirrored * perMirrored) * shadow;
        opacity.Rgb[pixel] = fade * Vector3.Min(hidden, Vector3.One);
        light.Rgb[pixel] = fade * own.Positive();
    }
}
