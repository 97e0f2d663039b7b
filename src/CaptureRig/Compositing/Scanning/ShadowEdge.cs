using CaptureRig.Numerics;

namespace CaptureRig.Compositing.Scanning;

/// <summary>A pixel of flat ground, and the share of a frame's time at which the shadow reached it.</summary>
internal readonly record struct EdgePoint(Vector2 At, float Phase, float Trust);

/// <summary>
/// The straight edge of the stick's shadow on flat ground, as it moves and turns during one frame's time. Each frame has
/// a fit of its own, so the hand may have any speed.
/// </summary>
internal sealed record ShadowEdge(Vector2 Centre, Vector2 Along, double[] Fit)
{
    private const int Unknowns = 5,
        FewestPoints = 16;

    /// <summary>Pixels, as a standard deviation: an edge that shows for less has no sure direction.</summary>
    private const float ShortestSpread = 6;

    /// <summary>Across the edge, at a right angle.</summary>
    private Vector2 Across => new(-Along.Y, Along.X);

    /// <summary>Null if the points do not make a line.</summary>
    public static ShadowEdge? Through(IReadOnlyList<EdgePoint> points)
    {
        const int Rounds = 3;
        if (points.Count < FewestPoints)
            return null;
        Vector2 centre = points.Aggregate(Vector2.Zero, (sum, point) => sum + point.At) / points.Count;
        Symmetric2 spread = points.Aggregate(default(Symmetric2), (sum, point) =>
            sum.Plus(point.At - centre, 1f / points.Count)
        );
        var (length, width, along) = Mattes.Footprint.FromCovariance(spread);
        if (length < Math.Max(ShortestSpread, 2 * width))
            return null;
        var edge = new ShadowEdge(centre, along, new double[Unknowns]);
        for (int round = 0; round < Rounds; round++)
            edge = edge.Refitted(points);
        return edge;
    }

    /// <summary>The shortest step from a pixel to where the edge is at a phase.</summary>
    /// <returns>The edge's unit normal, and the step's length along it.</returns>
    public (Vector2 Normal, float Distance) From(Vector2 pixel, float phase)
    {
        float slope = (float)(Fit[3] + Fit[4] * (phase - 0.5f));
        Vector2 normal = Across - slope * Along;
        return (Vector2.Normalize(normal), -Miss(new(pixel, phase, 1)) / normal.Length());
    }

    private double[] Terms(EdgePoint point)
    {
        double time = point.Phase - 0.5;
        double along = Vector2.Dot(point.At - Centre, Along);
        return [1, time, time * time, along, along * time];
    }

    private float Miss(EdgePoint point) =>
        Vector2.Dot(point.At - Centre, Across) - (float)LeastSquares.Evaluate(Terms(point), Fit);

    /// <summary>Points that lay far from the last fit count less: a mask may take in a little of the shape.</summary>
    private ShadowEdge Refitted(IReadOnlyList<EdgePoint> points)
    {
        // In pixels; and in pixels for each pixel along the edge.
        const float LeastMiss = 0.1f,
            UsualSpeed = 20,
            UsualBend = 2,
            UsualTurn = 0.02f;
        float usual = Math.Max(LeastMiss, points.Select(Miss).Sigma());
        var fit = new LeastSquares(Unknowns);
        fit.Expect(1, 0, UsualSpeed);
        fit.Expect(2, 0, UsualBend);
        fit.Expect(4, 0, UsualTurn);
        foreach (EdgePoint point in points)
        {
            float miss = Miss(point) / (2 * usual);
            double weight = point.Trust / (usual * usual * (1 + miss * miss) * (1 + miss * miss));
            fit.AddWeighted(Terms(point), Vector2.Dot(point.At - Centre, Across), weight);
        }
        return this with { Fit = fit.Solve() };
    }
}
