using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Developing.Measuring;

/// <summary>
/// Reads the codes across the object's outline against an even, bright backdrop. The lens is focused on the object, so
/// its outline is sharp even where the monitor's own edges are not.
/// </summary>
internal sealed class Silhouette(Photograph photo, Box area)
{
    /// <summary>Photograph pixels to each side of the outline: past any halo that a sharp edge gets.</summary>
    public const int Reach = 10;

    /// <summary>Photograph pixels between the profile's points.</summary>
    public const float Step = 0.5f;

    private const int LinesEachWay = 160;

    /// <summary>Fewer crossings do not average the noise and the moiré away.</summary>
    private const int FewestCrossings = 40;

    /// <summary>Of the scale, over two pixels: a fall that no noise makes.</summary>
    private const float LeastFall = 0.1f;

    /// <summary>Of the backdrop's usual code. What is darker than this is not the clear backdrop.</summary>
    private const float LeastClear = 0.94f;

    /// <summary>How far from square to a line the outline may cross it, as a tangent.</summary>
    private const float MostSlant = 0.6f;

    /// <summary>
    /// The usual code less the backdrop's, at even steps from inside the object to outside it; null if too little of
    /// an outline is found.
    /// </summary>
    public float[]? Profile()
    {
        float usual = Enumerable
            .Range(0, 1000)
            .Select(n => new Vector2(area.X, area.Y) + Statistics.Scatter(n) * new Vector2(area.Width, area.Height))
            .Select(at => CodeAt(at))
            .Quantile(0.7);
        List<List<(float Distance, float Code)>> crossings =
        [
            .. Crossings(Vector2.UnitX, Vector2.UnitY, usual),
            .. Crossings(Vector2.UnitY, Vector2.UnitX, usual),
        ];
        if (crossings.Count < FewestCrossings)
            return null;
        var bins = crossings
            .SelectMany(crossing => crossing)
            .ToLookup(pixel => (int)MathF.Round(pixel.Distance / Step), pixel => pixel.Code);
        int half = (int)(Reach / Step);
        return [.. Enumerable.Range(-half, 2 * half + 1).Select(bin => MiddleMean([.. bins[bin].Order()]))];
    }

    /// <summary>A highlight on the rim is left out, and codes that are whole numbers still give fractions.</summary>
    private static float MiddleMean(float[] sorted) =>
        sorted.Length == 0 ? 0 : sorted[(sorted.Length / 5)..^(sorted.Length / 5)].Average();

    private float CodeAt(Vector2 at) =>
        Photograph.BrightnessOf(
            photo.CodeAt(Math.Clamp((int)at.X, 0, photo.Width - 1), Math.Clamp((int)at.Y, 0, photo.Height - 1))
        );

    private IEnumerable<List<(float, float)>> Crossings(Vector2 along, Vector2 across, float usual)
    {
        var size = new Vector2(area.Width, area.Height);
        for (int line = 0; line < LinesEachWay; line++)
        {
            Vector2 start = new Vector2(area.X, area.Y) + Vector2.Truncate(across * size * line / LinesEachWay);
            float[] codes =
            [
                .. Enumerable.Range(0, (int)Vector2.Dot(size, along)).Select(n => CodeAt(start + n * along)),
            ];
            for (int n = 2 * Reach; n < codes.Length - 2 * Reach; n++)
            {
                if (
                    Math.Abs(codes[n + 1] - codes[n - 1]) > LeastFall
                    && Crossing(codes, n, start + n * along, across, usual) is { } found
                )
                    yield return found;
            }
        }
    }

    /// <summary>Null unless the line is steepest here, and has the clear backdrop on its bright side.</summary>
    private List<(float, float)>? Crossing(float[] codes, int n, Vector2 at, Vector2 across, float usual)
    {
        int outwards = Math.Sign(codes[n + 1] - codes[n - 1]);
        float RiseAt(int i) => outwards * (codes[i + 1] - codes[i - 1]);
        var (before, rise, after) = (RiseAt(n - 1), RiseAt(n), RiseAt(n + 1));
        float slant = (CodeAt(at + across) - CodeAt(at - across)) / rise;
        if (rise <= before || rise < after || Math.Abs(slant) > MostSlant)
            return null;
        float[] outside = [.. Enumerable.Range(2, Reach + 2).Select(i => codes[n + outwards * i])];
        if (outside.Min() < LeastClear * usual)
            return null;
        float backdrop = outside[(Reach / 2)..].Average();
        float edge = n + (before - after) / (2 * (before - 2 * rise + after));
        float perPixel = outwards / float.Hypot(1, slant);
        return
        [
            .. Enumerable.Range(n - 2 * Reach, 4 * Reach).Select(i => ((i - edge) * perPixel, codes[i] - backdrop)),
        ];
    }
}
