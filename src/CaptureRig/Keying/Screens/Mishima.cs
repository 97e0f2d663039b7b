using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Screens;

/// <summary>
/// Mishima's key, as Chuang 2001 describes it. Two polyhedra of 128 faces surround the backing's mean colour: the
/// smallest that holds the background samples, and the largest that holds no foreground sample. Alpha is a colour's
/// place between them, along the ray from the mean. The vertices are the whole points with |x| + |y| + |z| = 4.
/// </summary>
internal sealed class Mishima
{
    private const int Order = 4,
        Side = 2 * Order + 1;

    /// <summary>
    /// The share of each vertex's samples that may fall on the wrong side, since the samples are chosen by a rough key.
    /// </summary>
    private const double Strays = 0.02;

    private readonly Vector3 centre;
    private readonly float[] inner,
        outer;

    public Mishima(IReadOnlyList<Vector3> background, IReadOnlyList<Vector3> foreground)
    {
        centre = background.Aggregate(Vector3.Add) / background.Count;
        inner = Radii(background, 1 - Strays, background.Select(Distance).Median() + 1e-4f);
        outer = Radii(foreground, Strays, foreground.Select(Distance).Median());
    }

    public static Image Pull(KeyInput job)
    {
        const int MostSamples = 50_000;
        Trimap trimap = job.Trimap;
        List<Vector3> Samples(Region region)
        {
            int[] pixels = trimap.Where(region);
            return [.. Statistics.Spread(pixels.Length, MostSamples).Select(n => job.Photo.Colour(pixels[n]))];
        }

        var polyhedra = new Mishima(Samples(Region.Background), Samples(Region.Foreground));
        return job.Key((colour, _) => polyhedra.Alpha(colour), clearNoise: false);
    }

    public float Alpha(Vector3 colour)
    {
        float distance = Distance(colour);
        float inverseInner = 0;
        float inverseOuter = 0;
        if (distance < 1e-6f)
            return 0;
        foreach (var (vertex, weight) in Face(colour, stackalloc (int, float)[3]))
        {
            inverseInner = inverseInner + weight / inner[vertex];
            inverseOuter = inverseOuter + weight / outer[vertex];
        }
        return Math.Clamp((distance - 1 / inverseInner) / Math.Max(1 / inverseOuter - 1 / inverseInner, 1e-4f), 0, 1);
    }

    private float Distance(Vector3 colour) => Vector3.Sum(Vector3.Abs(colour - centre));

    private float[] Radii(IReadOnlyList<Vector3> samples, double quantile, float unseen)
    {
        var near = samples
            .Where(c => Distance(c) >= 1e-6f)
            .SelectMany(c =>
                Face(c, new (int, float)[3]).ToArray().Select(corner => (corner.Vertex, Distance: Distance(c)))
            )
            .ToLookup(s => s.Vertex, s => s.Distance);
        return
        [
            .. Enumerable
                .Range(0, Side * Side * Side)
                .Select(vertex => Math.Max(1e-4f, near[vertex].Quantile(quantile, unseen))),
        ];
    }

    /// <summary>The corners of the face that a colour's ray passes through, with their barycentric weights.</summary>
    private Span<(int Vertex, float Weight)> Face(Vector3 colour, Span<(int Vertex, float Weight)> corners)
    {
        Vector3 at = Vector3.Abs(colour - centre) * (Order * 0.99999f / Distance(colour));
        Vector3 whole = Vector3.Truncate(at);
        Vector3 part = at - whole;
        bool upright = Vector3.Sum(part) < 1.5f;
        for (int k = 0; k < 3; k++)
        {
            Vector3 axis = Vector3.Zero.WithElement(k, 1);
            Vector3 corner =
                Vector3.CopySign(whole + (upright ? axis : Vector3.One - axis), colour - centre) + new Vector3(Order);
            corners[k] = ((int)Vector3.Dot(corner, new(Side * Side, Side, 1)), upright ? part[k] : 1 - part[k]);
        }
        return corners;
    }
}
