using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Rigs;
using CaptureRig.Solving.Striped;

namespace CaptureRig.Solving.Codes;

/// <summary>Binary and Gray stripes (Zongker 1998, section 3.2), decoded softly into one lobe per pixel.</summary>
internal sealed class BitCode(string name, bool gray) : Code, ISolvable
{
    public override string Name => name;

    public override bool TakesColours => true;

    public override IReadOnlyList<string> Switches => ["inverse", "hamming", "rgb"];

    public override IEnumerable<Pattern> Frames(Recipe recipe, Box backdrop)
    {
        // The narrowest stripe of a Gray code is two code words wide.
        int wordWidth = Math.Max(1, gray ? (recipe.Finest + 1) / 2 : recipe.Finest);
        var code = new StripeCode(backdrop.Width, backdrop.Height, gray, recipe.Hamming, wordWidth);
        int perFrame = recipe.Rgb ? 3 : 1;
        for (int bit = 0; bit < code.Bits; bit += perFrame)
        {
            var stripes = new Stripes(
                code,
                bit,
                Math.Min(perFrame, code.Bits - bit),
                Inverse: false,
                recipe.Colours[0],
                recipe.Colours[1]
            );
            yield return stripes;
            if (recipe.Inverse)
                yield return stripes with
                {
                    Inverse = true,
                };
        }
    }

    public IDecoder Decoder(DevelopedShot shot, CancellationToken cancel) => new StripeDecoder(shot, cancel);

    private sealed class StripeDecoder(DevelopedShot shot, CancellationToken cancel) : IDecoder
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
        private StripeMap map = null!;

        private Stripes First => frames.Values.First();

        public Survey? Look(Triangulation solids)
        {
            map = ReadBits(solids).Decode(cancel);
            map = map with { Sources = StripeMap.Smooth(map.Sources, map.Sources, radius: 1) };
            Image cues = Image.FromRgba(grid.Width, grid.Height, (x, y) => CueAt(x, y).Packed);
            // Stripes place a pixel only to a fraction of a code word.
            var floors = new Cue(new(First.Code.Step + 0.5f), Sharpness: NoCue, Misfit: 1);
            return new(cues, floors, sigma => Math.Min(sigma, WidestBlur)) { IsInColour = recipe.Rgb };
        }

        public Matte Decode(Scene scene, IProgress<Progression>? progress, CancellationToken cancel)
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

        private Cue CueAt(int x, int y)
        {
            int pixel = grid.IndexOf(x, y);
            return new(map.Sources.Xy[pixel] - grid.ToBackdrop(new(x, y)), map.Sigmas.Xy[pixel].X, Misfit: 0);
        }

        /// <summary>
        /// A bit's reading is how far a pixel is from halfway between its two colours, towards the one for "set".
        /// </summary>
        private SoftBits ReadBits(Triangulation solids)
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
            foreach (var (frame, light, _) in shot.Read([.. frames.Keys]))
            {
                Stripes stripes = frames[frame];
                float weight = (recipe.Inverse ? 0.5f : 1) * (stripes.Inverse ? -1 : 1);
                for (int channel = 0; channel < stripes.BitCount; channel++)
                {
                    Vector3 channels = recipe.Rgb ? Vector3.Zero.WithElement(channel, 1) : Vector3.One;
                    bits.Add(stripes.BitOf(channel), light, middle, direction, channels * weight);
                }
            }
            return bits;
        }

        private Vector3 PerSwing(Vector3 swing)
        {
            Vector3 power = swing * swing + new Vector3(LeastContrast * LeastContrast);
            return swing / (recipe.Rgb ? power : new(Vector3.Sum(power)));
        }
    }
}
