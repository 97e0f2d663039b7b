using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Decoding;

/// <summary>
/// Decides pixels that are too dim to decode alone. The picture is cut into blocks. Well-lit ones are fitted with
/// facets, which then grow into dim ones for as long as those blocks' own readings, taken together, bear them out.
/// A facet carried across an edge is not borne out, and neither is one carried into a shadow.
/// </summary>
/// <param name="sources">The map, in which decided pixels are replaced.</param>
/// <param name="alone">What each pixel decoded to by itself.</param>
/// <param name="dim">Which pixels need deciding.</param>
/// <param name="evidence">The readings.</param>
/// <param name="agreement">Display pixels within which two sources are of one surface.</param>
internal sealed class DimRegions(Image sources, Image alone, bool[] dim, Evidence evidence, float agreement)
{
    /// <summary>
    /// Pixels along a block: enough to find a signal at a third of the noise, and few enough to be flat.
    /// </summary>
    private const int Side = 10;

    /// <summary>
    /// A block with fewer dim pixels than this is well lit, and one with fewer cannot bear a facet out.
    /// </summary>
    private const int FewestDim = Side * Side / 4;

    /// <summary>Pixels to each side whose readings help a pixel to choose its facet.</summary>
    private const int Helpers = 2;

    /// <summary>Standard errors by which they must be like it.</summary>
    private const float Significant = 3;

    private readonly int across = (sources.Width + Side - 1) / Side;
    private readonly int down = (sources.Height + Side - 1) / Side;
    private Facet?[] facets = [];

    /// <param name="decided">Told of each pixel that has been given a source.</param>
    /// <param name="cancel">Stops it.</param>
    public void Decide(Action<int> decided, CancellationToken cancel)
    {
        int[] dimCounts = new int[across * down];
        Cores.Rows(dimCounts.Length, block => dimCounts[block] = CountDim(BoxOf(block)));
        facets = new Facet?[dimCounts.Length];
        Cores.Rows(facets.Length, block =>
            facets[block] = Around(block).Any(near => dimCounts[near] > 0)
                ? Facet.Fit(alone, BoxOf(block), agreement)
                : null
        );
        Grow(block => dimCounts[block] >= FewestDim, cancel);
        Cores.Rows(facets.Length, block =>
        {
            if (dimCounts[block] > 0)
                Assign(block, decided);
        });
    }

    private Box BoxOf(int block) =>
        new Box(block % across * Side, block / across * Side, Side, Side).Within(sources.Width, sources.Height);

    private int IndexOf(Vector2 place) => (int)place.Y * sources.Width + (int)place.X;

    private int CountDim(Box box)
    {
        int count = 0;
        for (int y = box.Y; y < box.Bottom; y++)
            count += dim.AsSpan(y * sources.Width + box.X, box.Width).Count(true);
        return count;
    }

    private IEnumerable<Vector2> DimIn(Box box) => box.Pixels().Where(place => dim[IndexOf(place)]);

    /// <summary>A block and the eight around it.</summary>
    private IEnumerable<int> Around(int block) =>
        new Box(block % across, block / across, 1, 1)
            .Grow(1)
            .Within(across, down)
            .Pixels()
            .Select(place => (int)place.Y * across + (int)place.X);

    /// <summary>One facet for each surface that reaches a block, the best attested first.</summary>
    private List<Facet> SurfacesAt(int block)
    {
        Vector2 centre = BoxOf(block).Centre;
        List<List<Facet>> surfaces = [];
        foreach (
            Facet facet in Around(block).Select(near => facets[near]).OfType<Facet>().OrderBy(facet => facet.Generation)
        )
        {
            if (
                surfaces.Find(surface => Vector2.Distance(surface[0].At(centre), facet.At(centre)) < 2 * agreement) is
                { } same
            )
                same.Add(facet);
            else
                surfaces.Add([facet]);
        }
        return
        [
            .. surfaces.OrderByDescending(surface => surface.Count).Select(surface => Facet.Blend(surface, centre)),
        ];
    }

    /// <summary>In waves, so that the result does not depend on which core was first.</summary>
    private void Grow(Func<int, bool> isDim, CancellationToken cancel)
    {
        int[] grown = [.. Enumerable.Range(0, facets.Length).Where(block => facets[block] is not null)];
        while (grown.Length > 0)
        {
            int[] front =
            [
                .. grown.SelectMany(Around).Distinct().Where(block => facets[block] is null && isDim(block)),
            ];
            var found = new Facet?[front.Length];
            Cores.For(
                front.Length,
                n =>
                    found[n] = SurfacesAt(front[n])
                        .Select(facet => Confirmed(facet, BoxOf(front[n])))
                        .FirstOrDefault(facet => facet is not null),
                cancel: cancel
            );
            foreach (var (block, facet) in front.Zip(found))
                facets[block] = facet;
            grown = [.. front.Where(block => facets[block] is not null)];
        }
    }

    private Facet? Confirmed(Facet guess, Box box) =>
        evidence.Confirm([.. DimIn(box).Select(place => (IndexOf(place), guess.At(place)))]) is { } shift
            ? guess with
            {
                Source = guess.Source + shift,
            }
            : null;

    /// <summary>Gives each dim pixel the surface that it and the dim pixels around it are most like.</summary>
    private void Assign(int block, Action<int> decided)
    {
        Box own = BoxOf(block);
        Box wider = own.Grow(Helpers).Within(sources.Width, sources.Height);
        bool isSpeck = CountDim(wider) < FewestDim;
        List<Facet> surfaces = SurfacesAt(block).FindAll(facet => isSpeck || Confirmed(facet, wider) is not null);
        List<float?[]> likenesses = surfaces.ConvertAll(facet => Likenesses(facet, wider));
        foreach (Vector2 place in surfaces.Count > 0 ? DimIn(own) : [])
        {
            List<float> scores = likenesses.ConvertAll(likeness => Score(likeness, wider, place));
            if (scores.Max() < Significant)
                continue;
            sources.Xy[IndexOf(place)] = surfaces[scores.IndexOf(scores.Max())].At(place);
            decided(IndexOf(place));
        }
    }

    private float?[] Likenesses(Facet facet, Box box) =>
        [
            .. box.Pixels()
                .Select(place =>
                    dim[IndexOf(place)] ? evidence.Likeness(IndexOf(place), facet.At(place)) : (float?)null
                ),
        ];

    /// <summary>The mean likeness around a place, in standard errors of noise.</summary>
    private float Score(float?[] likenesses, Box box, Vector2 place)
    {
        Box helpers = new Box((int)place.X - box.X, (int)place.Y - box.Y, 1, 1)
            .Grow(Helpers)
            .Within(box.Width, box.Height);
        float sum = 0;
        int count = 0;
        for (int y = helpers.Y; y < helpers.Bottom; y++)
        {
            foreach (float? likeness in likenesses.AsSpan(y * box.Width + helpers.X, helpers.Width))
            {
                sum += likeness ?? 0;
                count += likeness is null ? 0 : 1;
            }
        }
        return sum / (evidence.Noise * MathF.Sqrt(count));
    }
}
