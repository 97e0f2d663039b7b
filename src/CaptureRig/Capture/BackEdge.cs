using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Capture;

/// <summary>
/// The far edge of a table: the lowest long, level line of all that hides the backdrop from its bottom up. It may bow,
/// as a turntable's does. What rises above it stands on the table.
/// </summary>
/// <param name="Rows">The row at which it crosses each column.</param>
/// <param name="From">The table's first column.</param>
/// <param name="To">The column after its last.</param>
internal sealed record BackEdge(float[] Rows, int From, int To)
{
    /// <summary>Rows by which a silhouette strays from the edge itself.</summary>
    private const float Stray = 1.5f;

    /// <summary>Rows to a column. A steeper line is the table's side, running towards the camera.</summary>
    private const float Steepest = 0.12f;

    /// <summary>The share of the table's width, and the columns, in which its edge must be seen.</summary>
    private const float LeastShare = 0.08f;
    private const int FewestColumns = 12;

    /// <summary>Rows by which a thing must rise above the edge, or another edge lie under it.</summary>
    private const int Step = 6;

    /// <summary>A thing that is not this many times wider than high may be a box or a jar, cut off by the edge.</summary>
    private const float LeastShape = 1.5f;

    public int Width => To - From;

    /// <summary>The mean of its rows.</summary>
    public float Level => Rows[From..To].Average();

    /// <param name="hidden">1 where the plain backdrop is not seen.</param>
    /// <returns>Null if nothing with a level top reaches the bottom.</returns>
    public static BackEdge? Find(Image hidden)
    {
        int[] tops = Tops(hidden);
        var (from, to) = WidestRun(tops, hidden.Height);
        Vector2[] points =
        [
            .. Enumerable.Range(from, to - from).Where(x => tops[x] > 0).Select(x => new Vector2(x, tops[x])),
        ];
        int fewest = Math.Max(FewestColumns, (int)(LeastShare * (to - from)));
        Func<float, float>? edge = null;
        while (LongestLine(points, fewest) is { } line)
        {
            edge = Bowed(line, points, hidden.Width);
            points = Array.FindAll(points, point => point.Y > edge(point.X) + Step);
        }
        return edge is null ? null : new([.. Enumerable.Range(0, hidden.Width).Select(x => edge(x))], from, to);
    }

    /// <summary>Whether what is under it has a table's shape: low and wide, or about as wide as the picture.</summary>
    public bool IsLow(Image hidden) => Width > Math.Min(LeastShape * (hidden.Height - Level), 0.9f * hidden.Width);

    /// <summary>
    /// Without that, what is under it is itself the object. A thin sliver that is little wider than the object is only
    /// the blur that joins it to the picture's bottom.
    /// </summary>
    public bool CarriesSomething(Image hidden)
    {
        int occupied = Occupied(hidden).Count(true);
        bool isSliver = hidden.Height - Level < Step && Width < 2 * occupied;
        return occupied >= Step && !isSliver;
    }

    /// <summary>For each column, whether something rises from the table there.</summary>
    public bool[] Occupied(Image hidden)
    {
        int[] tops = Tops(hidden);
        return [.. tops.Select((top, x) => x >= From && x < To && top < Rows[x] - Step)];
    }

    /// <summary>For each column, the first row of what is hidden without a break down to the bottom.</summary>
    private static int[] Tops(Image hidden)
    {
        int[] tops = new int[hidden.Width];
        for (int x = 0; x < tops.Length; x++)
        {
            int y = hidden.Height;
            while (y > 0 && hidden.Samples[(y - 1) * hidden.Width + x] > 0.5f)
                y--;
            tops[x] = y;
        }
        return tops;
    }

    private static (int From, int To) WidestRun(int[] tops, int height)
    {
        (int From, int To) widest = default;
        int start = 0;
        for (int x = 0; x < tops.Length; x++)
        {
            if (tops[x] == height)
                start = x + 1;
            else if (x + 1 - start > widest.To - widest.From)
                widest = (start, x + 1);
        }
        return widest;
    }

    private static Func<float, float>? LongestLine(Vector2[] points, int fewest)
    {
        const int Tried = 40;
        Vector2[] some = [.. Statistics.Spread(points.Length, Tried).Select(n => points[n])];
        var lines =
            from left in some
            from right in some
            where right.X - left.X >= FewestColumns / 2
            let slope = (right.Y - left.Y) / (right.X - left.X)
            where Math.Abs(slope) < Steepest
            select (Func<float, float>)(x => left.Y + slope * (x - left.X));
        Func<float, float>? longest = lines.MaxBy(line => On(line, points).Count());
        return longest is not null && On(longest, points).Count() >= fewest ? longest : null;
    }

    private static IEnumerable<Vector2> On(Func<float, float> edge, Vector2[] points) =>
        points.Where(point => Math.Abs(point.Y - edge(point.X)) <= Stray);

    /// <summary>A parabola that follows the points outwards from a line.</summary>
    private static Func<float, float> Bowed(Func<float, float> edge, Vector2[] points, int width)
    {
        const int Rounds = 6;
        const double UsualBow = 3;
        double[] Terms(float x) => [1, 2 * x / width - 1, Math.Pow(2 * x / width - 1, 2)];
        for (int round = 0; round < Rounds; round++)
        {
            var fit = new LeastSquares(3);
            foreach (Vector2 point in On(edge, points))
                fit.Add(Terms(point.X), point.Y);
            fit.Expect(2, 0, UsualBow);
            double[] weights = fit.Solve();
            edge = x => (float)LeastSquares.Evaluate(Terms(x), weights);
        }
        return edge;
    }
}
