using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Striped;

/// <summary>Decodes stripes softly, into one lobe for each pixel.</summary>
internal sealed class StripeDecoder(DevelopedShot shot)
{
    /// <summary>Keeps an opaque pixel's noise from being divided by nothing, in units of white.</summary>
    private const float LeastContrast = 0.002f;

    /// <summary>Backdrop pixels. A clear pixel that seems more blurred has not been decoded.</summary>
    private const float WidestBlur = 4;

    /// <summary>Stripes judge a pixel's blur too coarsely to use as a cue, so its floor is out of reach.</summary>
    private const float NoCue = 1e4f;

    private readonly Grid grid = shot.Grid;
    private readonly Recipe recipe = shot.Sequence.Recipe;
    private readonly Dictionary<int, Stripes> frames = shot.Sequence.FramesOf<Stripes>().ToDictionary();

    private Stripes First => frames.Values.First();

    public CodeReading Look(Triangulation solids, CancellationToken cancel)
    {
        var (bits, log) = ReadBits(solids);
        StripeMap read = bits.Decode(cancel);
        StripeMap map = read with { Sources = StripeMap.Smooth(read.Sources, read.Sources, radius: 1) };
        Image cues = Image.FromRgba(grid.Width, grid.Height, (x, y) => CueAt(map, x, y).Packed);
        // Stripes place a pixel only to a fraction of a code word.
        var floors = new Cue(new(First.Code.Step + 0.5f), Sharpness: NoCue, Misfit: 1);
        var survey = new Survey(cues, floors, sigma => Math.Min(sigma, WidestBlur)) { IsInColour = recipe.Rgb };
        return new(
            survey,
            (scene, _, _, stop) => new(Decode(map, scene, stop), Auditing.Contradictions.None),
            log,
            Unread: []
        );
    }

    private static Matte Decode(StripeMap map, Scene scene, CancellationToken cancel)
    {
        (Lobe, float) LobeAt(int x, int y, int pixel)
        {
            Vector2 variance = map.Sigmas.Xy[pixel] * map.Sigmas.Xy[pixel];
            var covariance = new Symmetric2(variance.X, 0, variance.Y).Widened(-scene.Defocus.Variance);
            Lobe lobe = scene.Lobe(
                x,
                y,
                scene.Transmittance(pixel).Positive(),
                map.Sources.Xy[pixel],
                covariance,
                path: 0
            );
            return (lobe, map.Confidence(pixel));
        }

        return scene.WithOneLobe(LobeAt, cancel);
    }

    private Cue CueAt(StripeMap map, int x, int y)
    {
        int pixel = grid.IndexOf(x, y);
        return new(map.Sources.Xy[pixel] - grid.ToBackdrop(new(x, y)), map.Sigmas.Xy[pixel].X, Misfit: 0);
    }

    /// <summary>
    /// A bit's reading is how far a pixel is from halfway between its two colours, towards the one for "set".
    /// </summary>
    private (SoftBits Bits, FrameLog Log) ReadBits(Triangulation solids)
    {
        Vector3 off = shot.Photometry.Emitted(First.Off);
        Vector3 on = shot.Photometry.Emitted(First.On);
        Image middle = Image.FromColours(grid.Width, grid.Height, (x, y) =>
            solids.Black.Colour(x, y) + solids.Slope.Colour(x, y) * (on + off) / 2
        );
        Image direction = Image.FromColours(grid.Width, grid.Height, (x, y) =>
            PerSwing(solids.Slope.Colour(x, y) * (on - off) / 2)
        );
        var bits = new SoftBits(First.Code, grid.Width, grid.Height);
        FrameLog log = FrameLog.Empty;
        foreach (DevelopedFrame frame in shot.Read([.. frames.Keys]))
        {
            log = log.With(frame);
            Stripes stripes = frames[frame.Index];
            float weight = (recipe.Inverse ? 0.5f : 1) * (stripes.Inverse ? -1 : 1);
            for (int channel = 0; channel < stripes.BitCount; channel++)
            {
                Vector3 channels = recipe.Rgb ? Vector3.Zero.WithElement(channel, 1) : Vector3.One;
                bits.Add(stripes.BitOf(channel), frame.Light, middle, direction, channels * weight);
            }
        }
        return (bits, log);
    }

    private Vector3 PerSwing(Vector3 swing)
    {
        Vector3 power = swing * swing + new Vector3(LeastContrast * LeastContrast);
        return swing / (recipe.Rgb ? power : new(Vector3.Sum(power)));
    }
}
