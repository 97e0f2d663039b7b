using System.Collections.Concurrent;
using CaptureRig.Imaging;
using CaptureRig.Patterns;

namespace CaptureRig.Registration;

/// <summary>
/// Finds a marker to a hundredth of a pixel by aligning all of its edges with a softened copy (Lucas-Kanade).
/// Blur and bloom push opposite edges opposite ways, so they do not move the result as they move a corner.
/// </summary>
internal sealed class MarkerTemplate
{
    /// <summary>
    /// Cells from the marker's centre to the edge of the window, which stops short of its neighbours.
    /// </summary>
    private const float Reach = 3.75f;
    private const int PerCell = 12,
        Side = (int)(2 * Reach * PerCell) + 2;
    private const double SoftnessCells = 0.22;

    private static readonly ConcurrentDictionary<int, MarkerTemplate> Made = [];

    /// <summary>Brightness, and its slope along x and y.</summary>
    private readonly Vector3[] grid = new Vector3[Side * Side];

    private MarkerTemplate(Marker marker)
    {
        static Vector2 Edge(double t) =>
            new(
                (float)MathNet.Numerics.SpecialFunctions.Erf(t / SoftnessCells / Math.Sqrt(2)) / 2,
                (float)(Math.Exp(-t * t / (2 * SoftnessCells * SoftnessCells)) / SoftnessCells / Math.Sqrt(Math.Tau))
            );
        Vector2[][] bands =
        [
            .. Enumerable
                .Range(0, Margin.MarkerCells)
                .Select(cell =>
                    Enumerable
                        .Range(0, Side)
                        .Select(i => i / (double)PerCell - Reach + Margin.MarkerCells / 2 - cell)
                        .Select(t => Edge(t) - Edge(t - 1))
                        .ToArray()
                ),
        ];
        for (int cell = 0; cell < marker.Lit.Length; cell++)
        {
            var (row, column) = Math.DivRem(cell, Margin.MarkerCells);
            for (int i = 0; i < grid.Length && marker.Lit[row, column]; i++)
            {
                Vector2 x = bands[column][i % Side];
                Vector2 y = bands[row][i / Side];
                grid[i] += new Vector3(x.X * y.X, x.Y * y.X, x.X * y.Y);
            }
        }
    }

    /// <summary>
    /// The marker's centre in the photograph and how alike the two are (1 is identical), or null if it is not there.
    /// </summary>
    public static (Vector2 Photo, float Likeness)? Align(
        Photograph photo,
        Marker marker,
        int cell,
        Warp guess,
        Vector3 channels
    )
    {
        if (guess.Bounds(marker.Box.Centre, new(Reach * cell)) is not { } box)
            return null;
        var template = Made.GetOrAdd(marker.Id, _ => new(marker));
        List<Vector3> samples = Sample(photo, box, marker.Box.Centre, cell, guess, channels);
        Vector2 shift = default;
        for (int round = 0; round < 12; round++)
        {
            if (
                template.Step(samples, shift) is not var (step, likeness)
                || !((shift += step).Length() < 1.2f)
                || (round > 2 && likeness < 0.5f)
            )
                return null;
            if (step.Length() < 4e-4f)
                return (guess.ToPhoto(marker.Box.Centre + shift * cell), likeness);
        }
        return null;
    }

    /// <summary>
    /// Places in cells from the marker's centre, and brightness; binned to a few samples a cell in a large photograph.
    /// </summary>
    private static List<Vector3> Sample(
        Photograph photo,
        Rigs.Box box,
        Vector2 centre,
        int cell,
        Warp guess,
        Vector3 channels
    )
    {
        int bin = Math.Max(1, (int)(guess.ScaleAt(centre) * cell / 5));
        int across = box.Width / bin;
        var samples = new List<Vector3>(across * (box.Height / bin));
        Vector4[] line = new Vector4[across * bin];
        Vector4[] sums = new Vector4[across];
        for (int y = box.Y; y + bin <= box.Bottom; y += bin)
        {
            Array.Clear(sums);
            for (int k = 0; k < bin; k++)
            {
                photo.Linearise(box.X, y + k, line, photo.Nominal);
                for (int x = 0, at = 0; x < across; x++)
                {
                    for (int end = at + bin; at < end; at++)
                        sums[x] += line[at];
                }
            }
            for (int x = 0; x < across; x++)
                samples.Add(
                    new(
                        (guess.ToDisplay(new Vector2(box.X + x * bin, y) + new Vector2((bin - 1) / 2f)) - centre)
                            / cell,
                        Vector3.Dot(sums[x].AsVector3(), channels) / (bin * bin)
                    )
                );
        }
        return samples;
    }

    private (Vector2 Step, float Likeness)? Step(List<Vector3> samples, Vector2 shift)
    {
        double n = 0;
        double sumT = 0;
        double sumI = 0;
        double tt = 0;
        double ti = 0;
        double ii = 0;
        Vector2 slope = default;
        Vector2 slopeT = default;
        Vector2 slopeI = default;
        Vector3 hessian = default;
        foreach (Vector3 sample in samples)
        {
            Vector2 at = (sample.AsVector2() - shift + new Vector2(Reach)) * PerCell;
            if (!(at.X >= 0 && at.Y >= 0 && at.X < Side - 2 && at.Y < Side - 2))
                continue;
            int x = (int)at.X;
            int y = (int)at.Y;
            int i = y * Side + x;
            Vector3 t = Vector3.Lerp(
                Vector3.Lerp(grid[i], grid[i + 1], at.X - x),
                Vector3.Lerp(grid[i + Side], grid[i + Side + 1], at.X - x),
                at.Y - y
            );
            var g = new Vector2(t.Y, t.Z);
            n = n + 1;
            sumT = sumT + t.X;
            sumI = sumI + sample.Z;
            tt = tt + t.X * t.X;
            ti = ti + t.X * sample.Z;
            ii = ii + sample.Z * sample.Z;
            slope = slope + g;
            slopeT = slopeT + g * t.X;
            slopeI = slopeI + g * sample.Z;
            hessian += new Vector3(g.X * g.X, g.X * g.Y, g.Y * g.Y);
        }
        double covariance = ti - sumT * sumI / n;
        double spreadT = tt - sumT * sumT / n;
        double gain = covariance / spreadT;
        if (!(gain > 0) || n < 60)
            return null;
        Vector2 pull = slopeT - (slopeI - slope * (float)((sumI - gain * sumT) / n)) / (float)gain;
        Vector2 step =
            new Vector2(hessian.Z * pull.X - hessian.Y * pull.Y, hessian.X * pull.Y - hessian.Y * pull.X)
            / (hessian.X * hessian.Z - hessian.Y * hessian.Y);
        return (step, (float)(covariance / Math.Sqrt(spreadT * (ii - sumI * sumI / n))));
    }
}
