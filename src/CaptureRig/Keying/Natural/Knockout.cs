using CaptureRig.Imaging;

namespace CaptureRig.Keying.Natural;

/// <summary>Knockout, as Chuang's thesis describes it from Berman's patents: each side's edge colours are carried inwards.</summary>
internal static class Knockout
{
    public static Image Pull(KeyInput job) =>
        SampledCutout.Make(job, depth: 1.5f, side: 1, (colours, front, back, pixel) =>
        {
            var (foreground, background) = (Extrapolated(colours, front, pixel), Extrapolated(colours, back, pixel));
            return seen => Unmix(seen, foreground, background);
        });

    /// <summary>The nearest edge pixel weighs 1, and one twice as far nothing.</summary>
    private static Vector3 Extrapolated(Image colours, Perimeter edge, int pixel)
    {
        float nearest = edge.DistanceAt(pixel);
        Vector4 sum = default;
        foreach (var (sample, distance) in edge.Within(pixel, 2 * nearest))
            sum += new Vector4(colours.Colour(sample), 1) * Math.Max(1e-6f, 2 - distance / nearest);
        return sum.AsVector3() / Math.Max(sum.W, 1e-9f);
    }

    /// <summary>
    /// The background is moved, across the line to the foreground, to under the colour. Each axis then gives an alpha,
    /// which weighs as much as the two differ along it.
    /// </summary>
    private static (Vector3, Vector3, float) Unmix(Vector3 seen, Vector3 foreground, Vector3 guess)
    {
        Vector3 normal = foreground - guess;
        Vector3 background =
            seen - normal * (Vector3.Dot(seen - guess, normal) / Math.Max(1e-8f, normal.LengthSquared()));
        Vector3 apart = foreground - background;
        float alpha =
            Vector3.Dot(seen - background, Vector3.CopySign(Vector3.One, apart))
            / Math.Max(1e-6f, Vector3.Sum(Vector3.Abs(apart)));
        return (foreground, background, Math.Clamp(alpha, 0, 1));
    }
}
