using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using OpenCvSharp;

namespace CaptureRig.Calibration;

/// <summary>Finds where a stand hides the backdrop, and continues the empty stage behind it.</summary>
internal sealed class StandOutline(Image cover)
{
    /// <summary>Of the brightest white. Vignetting leaves more, and a mirror or an opaque stand less.</summary>
    private const float DimmestBackdrop = 0.55f;

    /// <summary>Backdrop pixels: more than the markers and one lens term can miss by.</summary>
    private const float LongestShift = 6;

    /// <summary>Backdrop pixels that the cover reaches past the stand, for the lens's blur and JPEG's colour.</summary>
    public const int Rim = 4;

    /// <summary>A stand may hide this share of the backdrop at most; the rest must give the plate.</summary>
    public const float MostHidden = 0.6f;

    /// <summary>How freely a surface may bend behind the stand: see <see cref="SmoothField.Fit"/>.</summary>
    private const float Suppleness = 3;

    public static StandOutline Find(StagePictures stage, Image measuredShift, string source)
    {
        Image white = stage.Range.Blur(1).ToGrey();
        Image own = stage.Black.Blur(1).ToGrey();
        Image shift = EmptyStage.WithoutEdge(measuredShift).Blur(1);
        float brightest = Statistics.Spread(white.Area).Select(pixel => white.Samples[pixel]).Quantile(0.95);
        bool MayBeClear(int pixel) =>
            white.Samples[pixel] > DimmestBackdrop * brightest && shift.Xy[pixel].Length() < LongestShift;
        Func<int, bool> Departs(Func<int, float> cue, float limit) => Departure(white, cue, MayBeClear, limit);
        Func<int, bool>[] tests =
        [
            pixel => !MayBeClear(pixel),
            Departs(pixel => MathF.Log(white.Samples[pixel]), EmptyStage.OddBrightness),
            Departs(pixel => own.Samples[pixel], EmptyStage.OddLight),
            Departs(pixel => shift.Xy[pixel].X, EmptyStage.OddShift),
            Departs(pixel => shift.Xy[pixel].Y, EmptyStage.OddShift),
        ];
        Image cover = Tidy(
            Image.FromValues(white.Width, white.Height, (x, y) => tests.Any(odd => odd(y * white.Width + x)) ? 1 : 0)
        );
        if (cover.Samples.Average() > MostHidden)
            throw new CaptureRigException(
                $"{source}: the stand hides {100 * cover.Samples.Average():0}% of the backdrop, and too little is left "
                    + "to measure. Lower the stand or raise the monitor, and calibrate again."
            );
        return new(cover);
    }

    /// <summary>1 on the stand and just around it, and 0 elsewhere.</summary>
    public Image Cover { get; } = cover;

    public bool IsEmpty => !Cover.Samples.Contains(1);

    /// <summary>A picture of the backdrop, with a smooth surface through the rest of it where the stand is.</summary>
    /// <param name="picture">Of any channels.</param>
    /// <param name="error">How far its clear pixels may be from such a surface.</param>
    public Image Behind(Image picture, float error)
    {
        int channels = picture.Channels;
        SmoothField Fit(int channel) =>
            SmoothField.Fit(
                SmoothField.Blocks(
                    picture.Width,
                    picture.Height,
                    pixel => picture.Samples[pixel * channels + channel],
                    pixel => Cover.Samples[pixel] == 0
                ),
                error,
                Suppleness
            );
        Image table = SmoothField.Tabulate([.. Enumerable.Range(0, channels).Select(Fit)]);
        Image filled = picture.Clone();
        foreach (int pixel in Enumerable.Range(0, picture.Area).Where(pixel => Cover.Samples[pixel] > 0))
        {
            Vector4 smooth = table.Stretched(
                pixel % picture.Width,
                pixel / picture.Width,
                picture.Width,
                picture.Height
            );
            for (int channel = 0; channel < channels; channel++)
                filled.Samples[pixel * channels + channel] = smooth[channel];
        }
        return filled;
    }

    /// <summary>The stand's own matte; null if it hides none of the backdrop.</summary>
    public Stand? Measure(StagePictures stage, CleanPlate plate)
    {
        Vector3 Through(int x, int y) => stage.Range.Colour(x, y) / plate.Range.Colour(x, y);
        Vector3 Light(int x, int y) =>
            (stage.Black.Colour(x, y) - Through(x, y) * plate.Black.Colour(x, y)) / plate.Range.Colour(x, y);
        return IsEmpty
            ? null
            : new(
                Cover,
                Image.FromColours(Cover.Width, Cover.Height, Through),
                Image.FromColours(Cover.Width, Cover.Height, Light)
            );
    }

    private static Func<int, bool> Departure(Image grid, Func<int, float> cue, Func<int, bool> counts, float limit)
    {
        var smooth = SmoothField.Fit(SmoothField.Blocks(grid.Width, grid.Height, cue, counts), limit / 4, Suppleness);
        Image table = SmoothField.Tabulate(smooth);
        float Miss(int pixel) =>
            Math.Abs(cue(pixel) - table.Stretched(pixel % grid.Width, pixel / grid.Width, grid.Width, grid.Height).X);
        float beyond = EmptyStage.Beyond(limit, Statistics.Spread(grid.Area).Where(counts).Select(Miss));
        return pixel => Miss(pixel) > beyond;
    }

    /// <summary>Drops dust and dead pixels, fills chinks, and adds the rim.</summary>
    private static Image Tidy(Image odd) => odd.Through(odd.Like(), (from, to) =>
        {
            Cv2.MorphologyEx(from, to, MorphTypes.Open, null);
            Cv2.Dilate(to, to, null, iterations: 2 * Rim);
            Cv2.Erode(to, to, null, iterations: Rim);
        });
}
