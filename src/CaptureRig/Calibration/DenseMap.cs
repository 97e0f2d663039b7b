using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Calibration;

/// <summary>
/// What each pixel of the empty stage sees, less where the markers' warp puts it, from four-step waves.
/// </summary>
/// <param name="Measured">The offsets, in backdrop pixels.</param>
/// <param name="Modulation">The finest waves' amplitude.</param>
internal sealed record DenseMap(Image Measured, Image Modulation)
{
    /// <summary>Backdrop pixels. A lens and a screen bend far more slowly, and the noise is gone by then.</summary>
    private const double Smoothing = 6;

    public Image Smooth { get; } = EmptyStage.WithoutEdge(Measured).Blur(Smoothing);

    public static (DenseMap Map, FrameLog Log) Read(DevelopedShot shot)
    {
        var shift = new Image(shot.Grid.Width, shot.Grid.Height, 2);
        var waves = shot
            .Sequence.FramesOf<Wave>()
            .GroupBy(wave => wave.Pattern.Frequency)
            .OrderBy(steps => steps.Key.Length());
        List<Image> phasors = [];
        FrameLog log = FrameLog.Empty;
        foreach (var steps in waves)
        {
            var (ofWave, read) = Phasors(shot, steps.ToDictionary(step => step.Frame, step => step.Pattern.Quarter));
            phasors.Add(ofWave);
            log = log.With(read);
            Correct(shift, phasors[^1], steps.Key);
        }
        float Amplitude(int pixel) => (phasors[^1].Xy[pixel].Length() + phasors[^2].Xy[pixel].Length()) / 2;
        return (new(shift, Image.FromValues(shift.Width, shift.Height, (x, y) => Amplitude(y * shift.Width + x))), log);
    }

    private static (Image Phasors, FrameLog Log) Phasors(DevelopedShot shot, Dictionary<int, int> quarters)
    {
        var phasors = new Image(shot.Grid.Width, shot.Grid.Height, 2);
        FrameLog log = FrameLog.Empty;
        foreach (DevelopedFrame frame in shot.Read([.. quarters.Keys]))
        {
            log = log.With(frame);
            Image light = frame.Light;
            var (sin, cos) = float.SinCosPi(quarters[frame.Index] / 2f);
            for (int pixel = 0; pixel < light.Area; pixel++)
                phasors.Xy[pixel] += new Vector2(cos, sin) * light.Rgb[pixel].Mean() / 2;
        }
        return (phasors, log);
    }

    /// <summary>Each frequency corrects what the coarser ones found.</summary>
    private static void Correct(Image shift, Image phasors, Vector2 frequency) => Cores.Rows(shift.Height, y =>
        {
            for (int x = 0; x < shift.Width; x++)
            {
                int pixel = y * shift.Width + x;
                float seen = MathF.Atan2(phasors.Xy[pixel].Y, phasors.Xy[pixel].X);
                float expected = Vector2.Dot(frequency, new Vector2(x, y) + shift.Xy[pixel]);
                shift.Xy[pixel] +=
                    frequency * (MathF.IEEERemainder(seen - expected, MathF.Tau) / frequency.LengthSquared());
            }
        });
}
