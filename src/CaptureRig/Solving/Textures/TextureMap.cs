using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Registration;

namespace CaptureRig.Solving.Textures;

/// <summary>
/// Each pixel's view, from the matches around it. A match that its neighbours disagree with is dropped, and the rest
/// count as well as they explain the pixel. Where none does, the pixel sees a blur of where they look.
/// </summary>
/// <param name="Views">Null for a clear pixel.</param>
/// <param name="Width">Of the grid that they are on.</param>
internal sealed record TextureMap(TextureMap.PixelView?[] Views, int Width)
{
    /// <summary>Nodes each way whose matches a pixel may take.</summary>
    private const int Reach = 4;

    /// <summary>Pixels: the footprint of a guessed path, and how far around it its source is taken from.</summary>
    private const float Wide = 25,
        Nearby = 6;

    /// <summary>The most that a guessed path lets through: two faces of glass reflect the rest.</summary>
    private const float MostGuessed = 0.9f;

    /// <summary>Pixels inside the outline, over which the object begins. Blur has made it look larger.</summary>
    private const float Outside = 1,
        Inside = 3.5f;

    /// <summary>The share of the object in which the texture was recognised.</summary>
    public float MatchedShare => Views.OfType<PixelView>().Select(view => view.Trust).DefaultIfEmpty(1).Average();

    public static TextureMap Of(TexturePair pair, MatchField all)
    {
        MatchField field = all with
        {
            Nodes = [.. all.Nodes.Select((match, n) => IsBorneOut(all, n % all.Width, n / all.Width) ? match : null)],
        };
        Image size = pair.Seen;
        var matched = new PixelView?[size.Area];
        Cores.Rows(size.Height, y =>
        {
            for (int x = 0; x < size.Width; x++)
                matched[y * size.Width + x] = pair.Object.Colour(x, y).X > 0 ? Matched(pair, field, x, y) : null;
        });
        Image trust = size.Map(pixel => matched[pixel]?.Trust ?? 0);
        Image turns = Flow.Of(size, (x, y) => matched[y * size.Width + x]?.Map.Source - new Vector2(x, y) ?? default)
            .MeanNearby(trust, Nearby);
        Image support = trust.Blur(Nearby);
        Image seen = pair.Seen.ToGrey().Blur(1);
        Image around = pair.Empty.ToGrey().Blur(Wide);
        Image depth = pair.Object.DepthAbove(0.5f);
        PixelView? Completed(PixelView? view, int pixel)
        {
            Vector2 source =
                new Vector2(pixel % size.Width, pixel / size.Width)
                + turns.Xy[pixel] * Ease.Between(0, 0.05f, support.Samples[pixel]);
            return view is { } own && depth.Samples[pixel] > Outside
                ? own with
                {
                    Guessed = source,
                    GuessedGain = Math.Clamp(seen.Samples[pixel] / around.Bilinear(source).X, 0, MostGuessed),
                    Cover = Ease.Between(Outside, Inside, depth.Samples[pixel]),
                }
                : null;
        }

        return new([.. matched.Select(Completed)], size.Width);
    }

    /// <param name="own">The grid that the views are on.</param>
    /// <param name="grid">The matte's.</param>
    /// <param name="cancel">Stops it.</param>
    public Matte ToMatte(Grid own, Grid grid, CancellationToken cancel)
    {
        Lobe LobeOf(float through, Vector2 source, Symmetric2 spread) =>
            new(
                new(through),
                grid.FromBackdrop(own.ToBackdrop(source)),
                Footprint.FromCovariance(grid.FromBackdrop(spread.Scaled(Vector2.One / own.Scale)))
            );
        void Fill(int y, MatteRow row)
        {
            for (int x = 0; x < grid.Width; x++)
            {
                Vector2 at = own.FromBackdrop(grid.ToBackdrop(new(x, y)));
                Vector2 whole = Vector2.Round(at);
                if (
                    !new Box(0, 0, own.Width, own.Height).Contains(whole)
                    || Views[(int)whole.Y * Width + (int)whole.X] is not { } view
                )
                    continue;
                Lobe[] lobes =
                [
                    new(new(1 - view.Cover), new(x, y), default),
                    LobeOf(view.Cover * view.Trust * view.Gain, view.Map.SourceAt(at - whole), view.Spread),
                    LobeOf(
                        view.Cover * (1 - view.Trust) * view.GuessedGain,
                        view.Guessed,
                        default(Symmetric2).Widened(Wide * Wide)
                    ),
                ];
                Lobe[] paths =
                [
                    .. lobes
                        .Where(lobe => lobe.Transmittance.X > 1e-3f)
                        .OrderByDescending(lobe => lobe.Transmittance.X)
                        .Select((lobe, path) => lobe with { Path = path }),
                ];
                row.Add(x, new(view.Cover * view.Trust * view.Veil), view.Trust, paths);
            }
        }

        return Matte.Build(grid.Width, grid.Height, Fill, cancel);
    }

    /// <summary>Whether matches a patch's width away, which saw other pixels, lie on the same smooth map.</summary>
    private static bool IsBorneOut(MatchField field, int x, int y)
    {
        const int Away = 3,
            FewestAgreeing = 3;
        if (field.At(x, y) is not { } match || match.Cost > MatchField.MostCost)
            return false;
        bool Agrees(Vector2 step) =>
            field.At(x + (int)step.X, y + (int)step.Y) is { } other
            && other.Cost < MatchField.MostCost
            && match.Map.Meets(other.Map, step * MatchField.Stride, slack: 1);
        return new Box(-1, -1, 3, 3).Pixels().Count(way => way != default && Agrees(way * Away)) >= FewestAgreeing;
    }

    private static PixelView Matched(TexturePair pair, MatchField field, int x, int y)
    {
        // An offer's weight falls by e for each of these: pixels squared, light, and cost.
        const float Distant = 24,
            Missed = 0.05f,
            Costly = 0.2f;
        // The weight that is half trusted, and the camera's blur in pixels.
        const float HalfTrusted = 0.1f,
            CameraBlur = 0.6f;
        var at = new Vector2(x, y);
        List<(PatchMatch Match, float Weight)> offers = [];
        foreach (Vector2 node in new Box(x / MatchField.Stride, y / MatchField.Stride, 1, 1).Grow(Reach).Pixels())
        {
            if (field.At((int)node.X, (int)node.Y) is not { } match)
                continue;
            Vector2 offset = at - node * MatchField.Stride;
            PatchMatch here = match with { Map = match.Map.MovedBy(offset) };
            Vector3 predicted =
                match.Gain * field.Scorer.Through(match.Map).Bilinear(here.Map.Source).AsVector3()
                + new Vector3(match.Veil);
            float miss =
                Vector3.DistanceSquared(predicted, pair.Seen.Colour(x, y))
                / 3
                / (Missed * Missed + 4 * pair.Noise * pair.Noise);
            offers.Add((here, MathF.Exp(-offset.LengthSquared() / Distant - miss - match.Cost / Costly)));
        }
        float total = offers.Sum(offer => offer.Weight);
        if (total < 1e-12f)
            return new(Affine.Straight(at), default, 0, 0, 0);
        float Mean(Func<PatchMatch, float> value) => offers.Sum(offer => offer.Weight * value(offer.Match)) / total;
        Vector2 Middle(Func<Affine, Vector2> value) =>
            new(Mean(match => value(match.Map).X), Mean(match => value(match.Map).Y));
        var map = new Affine(Middle(each => each.Source), Middle(each => each.Across), Middle(each => each.Down));
        // As wide as the offers differ, and as the camera's blur is at the source.
        Symmetric2 spread = offers.Aggregate(map.Spread.Scaled(new(CameraBlur)), (sum, offer) =>
            sum.Plus(offer.Match.Map.Source - map.Source, offer.Weight / total)
        );
        return new(map, spread, Mean(match => match.Gain), Mean(match => match.Veil), total / (total + HalfTrusted));
    }

    /// <summary>What one pixel sees: a matched path for a share of <paramref name="Trust"/>, and a guessed one for the rest.</summary>
    internal readonly record struct PixelView(Affine Map, Symmetric2 Spread, float Gain, float Veil, float Trust)
    {
        public Vector2 Guessed { get; init; }

        public float GuessedGain { get; init; }

        /// <summary>The share of the pixel that the object takes.</summary>
        public float Cover { get; init; }
    }
}
