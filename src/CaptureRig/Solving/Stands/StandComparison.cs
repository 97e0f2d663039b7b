using CaptureRig.Calibration;
using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Registration;
using CaptureRig.Solving.Finding;
using OpenCvSharp;

namespace CaptureRig.Solving.Stands;

/// <summary>A shot beside the calibration's bare stand, pixel by pixel, in transmittance and in own light.</summary>
internal sealed class StandComparison
{
    /// <summary>Backdrop pixels. Both are blurred alike, against noise and their different resampling.</summary>
    private const float Smoothing = 0.7f;

    /// <summary>Standard deviations of a pixel's noise before smoothing.</summary>
    private const float Sigmas = 2;

    /// <summary>What a change must exceed: a share of white, and a share of the stand's own value.</summary>
    private const float LeastChange = 0.006f;
    private const float Drift = 0.035f;

    /// <summary>And this share of the stand's contrast nearby, since registration slips a little.</summary>
    private const float Slip = 0.2f;

    /// <summary>Backdrop pixels. A smaller patch of change is noise or dust.</summary>
    private const int FewestPixels = 24;

    /// <summary>Backdrop pixels at the edge, which the calibration does not measure.</summary>
    private const float Unmeasured = 5;

    private readonly Scene scene;
    private readonly Image cover;
    private readonly Compared through;
    private readonly Compared own;

    /// <summary>How bright the room is, against the calibration's.</summary>
    private readonly float room = 1;

    public StandComparison(Scene scene, Stand stand, Image cover)
    {
        this.scene = scene;
        this.cover = cover;
        Grid grid = scene.Grid;
        Vector3 BeforeBlack(int pixel) =>
            scene.Foreground(pixel)
            + (scene.Solids.Black.Rgb[pixel] - scene.Solids.Own.Rgb[pixel]) / scene.Plate.Range.Rgb[pixel];
        through = Compare(scene.Transmittance, stand.Transmittance);
        own = Compare(BeforeBlack, stand.Light);
        Judged = [.. Enumerable.Range(0, grid.Area).Where(IsJudged)];
        room = RoomStrength();
        Changed = FindChanges();
    }

    /// <summary>The pixels that are compared.</summary>
    public int[] Judged { get; }

    public bool[] Changed { get; }

    public bool Covers(int pixel) => cover.Rgb[pixel].X > 0;

    /// <summary>The shot's transmittance and own light.</summary>
    public (Vector3 Through, Vector3 Own) Shot(int pixel) => (through.Shot.Rgb[pixel], own.Shot.Rgb[pixel]);

    /// <summary>The same without the object.</summary>
    public (Vector3 Through, Vector3 Own) Bare(int pixel) => (through.Bare.Rgb[pixel], room * own.Bare.Rgb[pixel]);

    /// <summary>The same, not smoothed.</summary>
    public Appearance Sharp(int pixel) => new(through.Sharp.Rgb[pixel], room * own.Sharp.Rgb[pixel]);

    /// <summary>The least changes that count.</summary>
    public (float Through, float Own) Tolerance(int pixel) =>
        (ToleranceOf(through, pixel, scene.NoiseAt(pixel, 1)), ToleranceOf(own, pixel, scene.NoiseAt(pixel, 0)));

    /// <summary>How far a pixel may be from what its neighbours lead one to expect of the stand.</summary>
    public float Doubt(int pixel) =>
        LeastChange / 2
        + scene.NoiseAt(pixel, 1) / 2
        + Slip / 2 * (through.Contrast.Samples[pixel] + own.Contrast.Samples[pixel]);

    /// <summary>Whether a pixel is about as bright as the bare stand, but of another hue.</summary>
    public bool IsCamouflaged(int pixel)
    {
        Vector3 change = Shot(pixel).Own - Bare(pixel).Own;
        float tolerance = Tolerance(pixel).Own;
        return Math.Abs(Noise.BrightnessOf(change)) < 2 * tolerance && change.Largest() - change.Smallest() > tolerance;
    }

    /// <summary>Whether the bare stand is about the same at two pixels.</summary>
    public bool IsEven(int one, int other) => (Sharp(one) - Sharp(other)).Length() < Drift;

    /// <summary>The shot less the bare stand, shrunk so that it starts from nothing where it begins to count.</summary>
    public (Vector3 Through, Vector3 Own) Change(int pixel)
    {
        static Vector3 Shrunk(Vector3 change, float tolerance) =>
            change * Math.Clamp(Vector3.Abs(change).Largest() / tolerance - 1, 0, 1);
        var (shot, bare, tolerance) = (Shot(pixel), Bare(pixel), Tolerance(pixel));
        return (Shrunk(shot.Through - bare.Through, tolerance.Through), Shrunk(shot.Own - bare.Own, tolerance.Own));
    }

    /// <summary>Whether the plain backdrop shows where the stand was, or hardly any of its outline is in place.</summary>
    public bool HasMoved(Func<int, bool> looksStraight)
    {
        // Of white: what hides the backdrop, what shows it, and a step that is an outline.
        const float Hiding = 0.6f,
            Showing = 0.97f,
            Outline = 0.25f;
        const float LeastOutlineInPlace = 0.2f;
        bool IsRevealed(int pixel) =>
            Bare(pixel).Through.Mean() < Hiding && Shot(pixel).Through.Mean() > Showing && looksStraight(pixel);
        int[] outline = [.. Judged.Where(pixel => through.Contrast.Samples[pixel] > Outline)];
        return Judged.Count(IsRevealed) > Smallest
            || outline.Count(pixel => !Changed[pixel]) < LeastOutlineInPlace * outline.Length;
    }

    private float Smallest => FewestPixels * scene.Grid.Scale.X * scene.Grid.Scale.Y;

    private static float ToleranceOf(Compared cue, int pixel, float noise) =>
        LeastChange
        + Drift * Noise.BrightnessOf(cue.Bare.Rgb[pixel])
        + Slip * cue.Contrast.Samples[pixel]
        + Sigmas * noise;

    public bool IsJudged(int pixel) =>
        Covers(pixel) && scene.Grid.DepthOf(new(pixel % scene.Grid.Width, pixel / scene.Grid.Width)) > Unmeasured;

    private Compared Compare(Func<int, Vector3> shot, Image bare)
    {
        Grid grid = scene.Grid;
        float sigma = Smoothing * Math.Max(1, grid.Scale.X);
        Image sharp = grid.Lay(bare);
        Image laid = sharp.Blur(sigma);
        Image contrast = laid.ToGrey()
            .Through(laid.Like(1), (from, to) =>
                Cv2.MorphologyEx(from, to, MorphTypes.Gradient, null, iterations: (int)MathF.Ceiling(grid.Scale.X))
            );
        return new(
            Image.FromColours(grid.Width, grid.Height, (x, y) => shot(grid.IndexOf(x, y))).Blur(sigma),
            laid,
            sharp,
            contrast
        );
    }

    /// <summary>
    /// The commonest ratio of the stand's light to the calibration's, where it is well lit. Objects may hide most of
    /// it, so the middle one of the ratios would not do.
    /// </summary>
    private float RoomStrength()
    {
        const float WellLit = 0.015f;
        const int Parts = 5;
        float[] ratios =
        [
            .. Judged
                .Where(pixel => own.Bare.Rgb[pixel].Mean() > WellLit)
                .Where(pixel => Math.Abs((through.Shot.Rgb[pixel] - through.Bare.Rgb[pixel]).Mean()) < Drift)
                .Select(pixel => own.Shot.Rgb[pixel].Mean() / own.Bare.Rgb[pixel].Mean())
                .Order(),
        ];
        if (ratios.Length == 0)
            return 1;
        int span = ratios.Length / Parts;
        int densest = Enumerable.Range(0, ratios.Length - span).MinBy(first => ratios[first + span] - ratios[first]);
        return ratios[densest + span / 2];
    }

    private bool Differs(int pixel)
    {
        // One channel alone is noisier, and JPEG smears it.
        const float ForOneChannel = 2;
        static bool Exceeds(Vector3 change, float tolerance) =>
            Math.Abs(Noise.BrightnessOf(change)) > tolerance
            || Vector3.Abs(change).Largest() > ForOneChannel * tolerance;
        var (shot, bare, tolerance) = (Shot(pixel), Bare(pixel), Tolerance(pixel));
        return Exceeds(shot.Through - bare.Through, tolerance.Through) || Exceeds(shot.Own - bare.Own, tolerance.Own);
    }

    private bool[] FindChanges()
    {
        using var marked = new Mat(scene.Grid.Height, scene.Grid.Width, MatType.CV_8UC1, Scalar.All(0));
        foreach (int pixel in Judged.Where(Differs))
            marked.AsSpan<byte>(scene.Grid.Area)[pixel] = 1;
        return Array.ConvertAll(Regions.Label(marked, (int)MathF.Ceiling(Smallest)), label => label > 0);
    }

    /// <param name="Shot">Smoothed.</param>
    /// <param name="Bare">The calibration's, smoothed alike.</param>
    /// <param name="Sharp">The calibration's as it is.</param>
    /// <param name="Contrast">How much the calibration's varies around each pixel.</param>
    private sealed record Compared(Image Shot, Image Bare, Image Sharp, Image Contrast);
}
