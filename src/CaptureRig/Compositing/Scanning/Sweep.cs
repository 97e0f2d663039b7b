using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Compositing.Scanning;

/// <summary>What one sweep tells: how far each pixel's ray of light lands from it, across the shadow's edge.</summary>
/// <param name="Normals">Unit vectors across that edge.</param>
/// <param name="Distances">In pixels along them. On flat ground they are zero.</param>
/// <param name="Trust">From 0, where that was filled in from around, to 1.</param>
internal sealed record Sweep(Image Normals, Image Distances, Image Trust)
{
    /// <summary>Of the flat ground: if the shadow was timed on less, there was no sweep.</summary>
    private const float LeastSwept = 0.1f;

    /// <param name="times">Of the sweep.</param>
    /// <param name="ground">The pixels of flat ground.</param>
    /// <param name="name">The sweep, for messages.</param>
    public static Sweep Of(ShadowTimes times, int[] ground, string name)
    {
        if (ground.Count(pixel => !float.IsNaN(times.Times.Samples[pixel])) < LeastSwept * ground.Length)
            throw new CaptureRigException(
                $"{name}: no shadow is seen to sweep over the flat ground. Start with the stick's shadow outside the picture, "
                    + "and move it so slowly that it covers every place in some frame."
            );
        Dictionary<int, ShadowEdge> edges = Edges(times, ground);
        if (edges.Count == 0)
            throw new CaptureRigException(
                $"{name}: the plane's mask is too small to fit the shadow's edge to. "
                    + "Paint more of the flat ground white, on both sides of the shape."
            );
        Reading[] readings = Read(times, edges);
        foreach (int pixel in ground.Where(pixel => readings[pixel].Allows(0)))
            readings[pixel] = readings[pixel] with { Distance = 0, Slack = 0, Trust = 1 };
        return Settled(readings, times.Times);
    }

    private static Vector2 PlaceOf(int pixel, Image size) => new(pixel % size.Width, pixel / size.Width);

    /// <summary>By their frames.</summary>
    private static Dictionary<int, ShadowEdge> Edges(ShadowTimes times, int[] ground)
    {
        const int MostPoints = 400_000;
        float TimeOf(int pixel) => times.Times.Samples[pixel];
        EdgePoint PointOf(int pixel) => new(PlaceOf(pixel, times.Times), TimeOf(pixel) % 1, times.Trust(pixel));
        var fitted =
            from pixel in Statistics.Spread(ground.Length, MostPoints).Select(n => ground[n])
            where times.IsExact(pixel)
            group PointOf(pixel) by (int)TimeOf(pixel) into points
            let edge = ShadowEdge.Through([.. points])
            where edge is not null
            select (points.Key, edge);
        return fitted.ToDictionary();
    }

    private static Reading[] Read(ShadowTimes times, Dictionary<int, ShadowEdge> edges)
    {
        // In pixels: how far the best reading may be off, and how much further the worst.
        const float LeastSlack = 1,
            NoiseSlack = 6;
        // All normals point to one side, so that neighbours can be averaged.
        Vector2 side = edges.Values.ElementAt(edges.Count / 2).From(default, 0.5f).Normal;
        (Vector2 Normal, float Distance)? To(int pixel, int frame, float phase) =>
            edges.GetValueOrDefault(frame)?.From(PlaceOf(pixel, times.Times), phase) is not var (normal, distance)
                ? null
            : Vector2.Dot(normal, side) < 0 ? (-normal, -distance)
            : (normal, distance);
        Reading At(int pixel)
        {
            float time = times.Times.Samples[pixel];
            float trust = times.Trust(pixel);
            float slack = LeastSlack + NoiseSlack * (1 - trust);
            if (times.IsExact(pixel) && To(pixel, (int)time, time % 1) is var (normal, distance))
                return new(normal, distance, slack, trust * trust);
            // The edge jumped over it, so it lies between two frames' edges.
            if (time % 1 == 0 && To(pixel, (int)time - 1, 1) is { } left && To(pixel, (int)time, 0) is { } reached)
                return new(
                    reached.Normal,
                    (left.Distance + reached.Distance) / 2,
                    Math.Abs(left.Distance - reached.Distance) / 2 + slack - LeastSlack / 2,
                    0
                );
            return Reading.Unknown;
        }

        var readings = new Reading[times.Times.Area];
        Cores.Ranges(readings.Length, 4096, (from, to) =>
        {
            for (int pixel = from; pixel < to; pixel++)
                readings[pixel] = At(pixel);
        });
        return readings;
    }

    private static Sweep Settled(Reading[] readings, Image size)
    {
        Image means = size.Map(pixel =>
            float.IsFinite(readings[pixel].Slack) ? MeanOfAllowed(readings, pixel, size) : float.NaN
        );
        Image known = size.Map(pixel => float.IsNaN(means.Samples[pixel]) ? 0 : 1);
        Image distances = size.Map(pixel => known.Samples[pixel] > 0 ? means.Samples[pixel] : 0);
        Image directed = size.Map(pixel => readings[pixel].Normal == default ? 0 : 1);
        Image normals = Flow.Of(size, (x, y) => readings[y * size.Width + x].Normal);
        return new(normals.Spread(directed), distances.Spread(known), size.Map(pixel => readings[pixel].Trust));
    }

    /// <summary>
    /// A pixel takes the mean of those trusted neighbours whose distances its own reading allows. That leaves out those
    /// across a step in the shape. If it allows hardly any of them, it has been misread, and the result is not a number.
    /// </summary>
    private static float MeanOfAllowed(Reading[] readings, int pixel, Image size)
    {
        const int FurthestReach = 12;
        const float Trace = 1e-5f,
            LeastAllowed = 0.1f;
        Reading own = readings[pixel];
        var (y, x) = Math.DivRem(pixel, size.Width);
        int reach = Math.Min(FurthestReach, (int)(1.5f * own.Slack));
        float sum = Trace * own.Distance;
        float allowed = Trace;
        float total = Trace;
        for (int v = Math.Max(0, y - reach); v <= Math.Min(size.Height - 1, y + reach); v++)
        {
            for (int u = Math.Max(0, x - reach); u <= Math.Min(size.Width - 1, x + reach); u++)
            {
                Reading other = readings[v * size.Width + u];
                float apart = 0.5f + (u - x) * (u - x) + (v - y) * (v - y);
                float weight = other.Trust / (apart * MathF.Sqrt(apart));
                total += weight;
                if (!own.Allows(other.Distance))
                    continue;
                sum += weight * other.Distance;
                allowed += weight;
            }
        }
        return own.Trust > 0 && allowed < LeastAllowed * total ? float.NaN : sum / allowed;
    }

    /// <summary>What a pixel's own frames say: a distance along a normal, give or take a slack.</summary>
    private readonly record struct Reading(Vector2 Normal, float Distance, float Slack, float Trust)
    {
        public static Reading Unknown => new(default, 0, float.PositiveInfinity, 0);

        public bool Allows(float distance) => Math.Abs(distance - Distance) <= Slack;
    }
}
