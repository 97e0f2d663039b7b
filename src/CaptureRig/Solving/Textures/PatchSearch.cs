using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Textures;

/// <summary>
/// Finds each patch's map by guessing, handing good guesses on to neighbours, and refining them, as Barnes et al. 2009
/// do. Guesses have any scale and flip, and start where the texture has the patch's hue. What chance has found is then
/// dropped, and the rest grows into its place.
/// </summary>
internal sealed class PatchSearch(MatchField field, ILookup<int, Vector2> placesByHue, Image seenHues)
{
    private const int Rounds = 6;

    /// <summary>Rows of nodes that one thread sweeps.</summary>
    private const int Band = 16;

    /// <summary>A match that costs less is not looked for anew.</summary>
    private const float Settled = 0.08f;

    private static readonly (int X, int Y)[] Neighbours =
    [
        (-1, 0),
        (0, -1),
        (1, 0),
        (0, 1),
        (-4, 0),
        (0, -4),
        (4, 0),
        (0, 4),
    ];

    public static MatchField Run(TexturePair pair, CancellationToken cancel)
    {
        var scorer = PatchScorer.For(pair);
        int width = pair.Seen.Width / MatchField.Stride;
        int height = pair.Seen.Height / MatchField.Stride;
        PatchMatch? Start(int node) =>
            new Vector2(node % width, node / width) * MatchField.Stride is var at && pair.Object.Bilinear(at).X > 0
                ? scorer.Score(scorer.PatchAt(at), Affine.Straight(at))
                : null;
        var field = new MatchField(width, height, [.. Enumerable.Range(0, width * height).Select(Start)], scorer);
        Image hues = pair.Empty.Blur(5);
        var places = Statistics
            .Spread(hues.Area, 80_000)
            .ToLookup(pixel => HueOf(hues.Rgb[pixel]), pixel => new Vector2(pixel % hues.Width, pixel / hues.Width));
        new PatchSearch(field, places, pair.Seen.Blur(2)).Improve(cancel);
        MatchField sure = field.WithoutChance();
        new PatchSearch(sure, Array.Empty<Vector2>().ToLookup(_ => 0), pair.Seen).Improve(cancel);
        return sure.WithoutChance();
    }

    /// <summary>Every other band at a time, so that none is read while it changes, and the result is always the same.</summary>
    private void Improve(CancellationToken cancel)
    {
        int bands = (field.Height + Band - 1) / Band;
        for (int round = 0; round < 2 * Rounds; round++)
            Cores.For((bands + 1 - round % 2) / 2, n => Sweep(2 * n + round % 2, round / 2), cancel: cancel);
    }

    private static int HueOf(Vector3 colour)
    {
        const int Steps = 24;
        Vector3 shares = colour.Positive() / (Vector3.Sum(colour.Positive()) + 1e-6f);
        return (int)(shares.X * Steps) * Steps + (int)(shares.Z * Steps);
    }

    private static Vector2 Jitter(Random random) => new(2 * random.NextSingle() - 1, 2 * random.NextSingle() - 1);

    private void Sweep(int band, int round)
    {
        var random = new Random(round * field.Height + band);
        var nodes = new Box(0, band * Band, field.Width, Band).Pixels();
        foreach (Vector2 node in round % 2 == 0 ? nodes : nodes.Reverse())
        {
            if (field.At((int)node.X, (int)node.Y) is { } known)
                field.Nodes[(int)node.Y * field.Width + (int)node.X] = Improved(
                    known,
                    (int)node.X,
                    (int)node.Y,
                    random
                );
        }
    }

    private PatchMatch Improved(PatchMatch best, int x, int y, Random random)
    {
        const int Guesses = 6;
        Vector2 at = new Vector2(x, y) * MatchField.Stride;
        PatchScorer.Patch patch = field.Scorer.PatchAt(at);
        void Try(Affine map)
        {
            if (field.Scorer.Score(patch, map) is var tried && tried.Cost < best.Cost)
                best = tried;
        }

        foreach (var (dx, dy) in Neighbours)
        {
            if (field.At(x + dx, y + dy) is { Cost: < float.MaxValue } near)
                Try(near.Map.MovedBy(new Vector2(-dx, -dy) * MatchField.Stride));
        }
        var alike = (IList<Vector2>)placesByHue[HueOf(seenHues.Bilinear(at).AsVector3())];
        for (int n = 0; n < Guesses && best.Cost > Settled && alike.Count > 0; n++)
            Try(Guess(alike[random.Next(alike.Count)], random));
        for (float step = 4; step > 0.1f && best.Cost < float.MaxValue; step /= 2)
        {
            var (source, across, down) = best.Map;
            float size = MathF.Sqrt(best.Map.Spread.Trace / 2);
            Try(new(source + step * size * Jitter(random) / 2, across, down));
            Try(
                new(best.Map.Source, across + step * size * Jitter(random) / 8, down + step * size * Jitter(random) / 8)
            );
        }
        return best;
    }

    /// <summary>Upright glass stretches and flips the two axes apart.</summary>
    private static Affine Guess(Vector2 source, Random random)
    {
        float Scale() => (random.Next(2) * 2 - 1) * MathF.Pow(2, 3 * random.NextSingle() - 1);
        float across = Scale();
        return new(
            source,
            new(across, 0),
            new(
                0,
                random.Next(3) switch
                {
                    0 => 1,
                    1 => across,
                    _ => Scale(),
                }
            )
        );
    }
}
