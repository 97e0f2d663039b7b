using CaptureRig.Imaging;

namespace CaptureRig.Keying.Natural;

/// <summary>Hillman, Hannah and Renshaw (2001): each side's nearby colours are a line segment along their principal axis.</summary>
internal static class Hillman
{
    /// <summary>Pixels past the nearest known one from which colours are taken.</summary>
    private const float Radius = 12;

    public static Image Pull(KeyInput job) =>
        SampledCutout.Make(job, depth: Radius, side: 4, (colours, front, back, pixel) =>
        {
            var (foregrounds, backgrounds) = (Segment(colours, front, pixel), Segment(colours, back, pixel));
            return seen =>
            {
                var (foreground, background) = (Nearest(foregrounds, seen), Nearest(backgrounds, seen));
                return (foreground, background, SampledCutout.Along(seen, background, foreground));
            };
        });

    private static Vector3 Nearest((Vector3 From, Vector3 To) segment, Vector3 colour) =>
        Vector3.Lerp(segment.From, segment.To, SampledCutout.Along(colour, segment.From, segment.To));

    private static (Vector3 From, Vector3 To) Segment(Image colours, Perimeter side, int pixel)
    {
        Vector4[] samples =
        [
            .. side.Within(pixel, 1.05f * side.DistanceAt(pixel) + Radius)
                .Select(sample => new Vector4(colours.Colour(sample.Pixel), 1)),
        ];
        var whole = new ColourCluster[1];
        ColourClusters.Find(samples, tight: 0, whole);
        var (mean, axis) = (whole[0].Mean, whole[0].Covariance.Principal().Direction);
        float Place(Vector4 sample) => Vector3.Dot(sample.AsVector3() - mean, axis);
        return (mean + axis * samples.Min(Place), mean + axis * samples.Max(Place));
    }
}
