using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Patterns;

namespace CaptureRig.Solving.Striped;

/// <summary>Binary and Gray stripes (Zongker 1998, section 3.2), decoded softly into one lobe per pixel.</summary>
internal sealed class StripeDecoder(ShotDeveloper developer, CancellationToken cancel) : IDecoder
{
    /// <summary>Keeps an opaque pixel's noise from being divided by nothing, in units of white.</summary>
    private const float LeastContrast = 0.002f;

    private StripeMap map = null!;

    public Survey? Look(Triangulation solids)
    {
        var (grid, patterns) = (developer.Grid, developer.Shot.Sequence.Patterns);
        int[] frames = [.. Enumerable.Range(0, patterns.Count).Where(i => patterns[i] is Stripes)];
        var first = (Stripes)patterns[frames[0]];
        Vector3 off = developer.Photometry.Emitted(first.Off),
            on = developer.Photometry.Emitted(first.On);
        bool perChannel = developer.Shot.Sequence.Recipe.Rgb;
        Image middle = Image.FromColours(grid.Width, grid.Height, (x, y) =>
            solids.Black.Colour(x, y) + solids.Slope.Colour(x, y) * (on + off) / 2
        );
        Image direction = Image.FromColours(grid.Width, grid.Height, (x, y) =>
        {
            Vector3 swing = solids.Slope.Colour(x, y) * (on - off) / 2,
                power = swing * swing + new Vector3(LeastContrast * LeastContrast);
            return swing / (perChannel ? power : new(Vector3.Sum(power)));
        });

        var bits = new SoftBits(first.Code, grid.Width, grid.Height);
        float share = developer.Shot.Sequence.Recipe.Inverse ? 0.5f : 1;
        developer.Stream(frames, (frame, light) =>
        {
            var stripes = (Stripes)patterns[frame];
            for (int c = 0; c < stripes.BitCount; c++)
                bits.Add(
                    stripes.BitOf(c),
                    light,
                    middle,
                    direction,
                    (perChannel ? Vector3.Zero.WithElement(c, 1) : Vector3.One) * (stripes.Inverse ? -share : share)
                );
        });
        map = bits.Decode(cancel);
        map = map with { Sources = StripeMap.Smooth(map.Sources, map.Sources, radius: 1) };

        // Stripes place a pixel only to a fraction of a code word, and judge its blur too coarsely to use as a cue.
        Image cues = Image.FromRgba(grid.Width, grid.Height, (x, y) =>
            new(map.Sources.Xy[y * grid.Width + x] - grid.ToBackdrop(new(x, y)), map.Sigmas.Xy[y * grid.Width + x].X, 0)
        );
        return new(cues, new(new(first.Code.Step + 0.5f), 1e4f, 1), sigma => Math.Min(sigma, 4))
        {
            IsInColour = perChannel,
        };
    }

    public Matte Decode(Scene scene, IProgress<Progression>? progress, CancellationToken cancel) =>
        SolidDecoder.Assemble(
            scene,
            (x, y, pixel) =>
            {
                Vector2 sigma = map.Sigmas.Xy[pixel];
                return (
                    scene.Lobe(
                        x,
                        y,
                        scene.Transmittance(pixel).Positive(),
                        map.Sources.Xy[pixel],
                        new Symmetric2(sigma.X * sigma.X, 0, sigma.Y * sigma.Y).Widened(-scene.Defocus.Variance),
                        0
                    ),
                    map.Confidence(pixel)
                );
            },
            cancel
        );
}
