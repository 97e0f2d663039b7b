using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CaptureRig.Imaging;
using CaptureRig.Patterns;

namespace CaptureRig.Registration;

/// <summary>
/// Finds a marker to a hundredth of a pixel by aligning all of its edges with a softened copy (Lucas-Kanade).
/// Blur and bloom push opposite edges opposite ways, so they do not move the result as they move a corner.
/// </summary>
internal sealed class MarkerTemplate(Vector4[] grid)
{
    /// <summary>
    /// Cells from the marker's centre to the edge of the window, which stops short of its neighbours.
    /// </summary>
    private const float Reach = 3.75f;
    private const int PerCell = 12,
        Side = (int)(2 * Reach * PerCell) + 2;
    private const double SoftnessCells = 0.22;

    private static readonly ConcurrentDictionary<int, MarkerTemplate> Made = [];

    /// <summary>Brightness, its slope along x and y, and 1.</summary>
    private readonly Vector4[] grid = grid;

    private static MarkerTemplate Of(Marker marker)
    {
        Vector4[] grid = [.. Enumerable.Repeat(Vector4.UnitW, Side * Side)];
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
                grid[i] += new Vector4(x.X * y.X, x.Y * y.X, x.X * y.Y, 0);
            }
        }
        return new(grid);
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
        var template = Made.GetOrAdd(marker.Id, _ => Of(marker));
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
        Box box,
        Vector2 centre,
        int cell,
        Warp guess,
        Vector3 channels
    )
    {
        int step = photo.Half is null ? 1 : 2;
        Photograph decoded = photo.Half ?? photo;
        box = new(box.X / step, box.Y / step, box.Width / step, box.Height / step);
        int bin = Math.Max(1, (int)(guess.ScaleAt(centre) * cell / 5 / step));
        int across = box.Width / bin;
        var samples = new List<Vector3>(across * (box.Height / bin));
        Vector4[] line = new Vector4[across * bin];
        Vector4[] sums = new Vector4[across];
        for (int y = box.Y; y + bin <= box.Bottom; y += bin)
        {
            Array.Clear(sums);
            for (int k = 0; k < bin; k++)
            {
                decoded.Linearise(box.X, y + k, line, photo.Nominal);
                for (int x = 0, at = 0; x < across; x++)
                {
                    for (int end = at + bin; at < end; at++)
                        sums[x] += line[at];
                }
            }
            for (int x = 0; x < across; x++)
            {
                Vector2 middle = step * new Vector2(box.X + x * bin, y) + new Vector2((step * bin - 1) / 2f);
                samples.Add(
                    new(
                        (guess.ToDisplay(middle) - centre) / cell,
                        Vector3.Dot(sums[x].AsVector3(), channels) / (bin * bin)
                    )
                );
            }
        }
        return samples;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 At(Vector2 at)
    {
        int x = float.ConvertToIntegerNative<int>(at.X);
        int y = float.ConvertToIntegerNative<int>(at.Y);
        int i = y * Side + x;
        Vector4 upper = grid[i] + (grid[i + 1] - grid[i]) * (at.X - x);
        Vector4 lower = grid[i + Side] + (grid[i + Side + 1] - grid[i + Side]) * (at.X - x);
        return upper + (lower - upper) * (at.Y - y);
    }

    private (Vector2 Step, float Likeness)? Step(List<Vector3> samples, Vector2 shift)
    {
        // The sums of the template's four numbers: alone, and times its brightness, the photograph's, and its slope along x.
        Vector4 alone = default;
        Vector4 byTemplate = default;
        Vector4 byPhoto = default;
        Vector4 bySlope = default;
        Vector2 squares = default;
        Vector2 corner = new Vector2(Reach) - shift;
        foreach (Vector3 sample in CollectionsMarshal.AsSpan(samples))
        {
            Vector2 at = (sample.AsVector2() + corner) * PerCell;
            if (!(at.X >= 0 && at.Y >= 0 && at.X < Side - 2 && at.Y < Side - 2))
                continue;
            Vector4 t = At(at);
            alone += t;
            byTemplate += t * t.X;
            byPhoto += t * sample.Z;
            bySlope += t * t.Y;
            squares += new Vector2(t.Z * t.Z, sample.Z * sample.Z);
        }
        double n = alone.W;
        double sumT = alone.X;
        double sumI = byPhoto.W;
        double tt = byTemplate.X;
        double ti = byPhoto.X;
        double ii = squares.Y;
        var slope = new Vector2(alone.Y, alone.Z);
        var slopeT = new Vector2(byTemplate.Y, byTemplate.Z);
        var slopeI = new Vector2(byPhoto.Y, byPhoto.Z);
        var hessian = new Vector3(bySlope.Y, bySlope.Z, squares.X);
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
