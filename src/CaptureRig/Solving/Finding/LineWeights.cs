using CaptureRig.Developing;
using CaptureRig.Patterns;

namespace CaptureRig.Solving.Finding;

/// <summary>
/// What a solid frame counts for. A line's slope and intercept are weighted sums of its points, so each frame can be
/// added and dropped.
/// </summary>
internal readonly record struct LineWeights(Vector3 ForSlope, Vector3 ForBlack)
{
    /// <summary>For a line through the first <paramref name="most"/> solid frames, by frame.</summary>
    public static Dictionary<int, LineWeights> OfSolids(DevelopedShot shot, int most = int.MaxValue)
    {
        var shown = shot
            .Sequence.FramesOf<Solid>()
            .Take(most)
            .ToDictionary(solid => solid.Frame, solid => shot.Photometry.Emitted(solid.Pattern.Colour));
        Vector3 mean = shown.Values.Aggregate(Vector3.Add) / shown.Count;
        Vector3 spread = shown.Values.Select(light => (light - mean) * (light - mean)).Aggregate(Vector3.Add);
        LineWeights WeightsOf(Vector3 light)
        {
            Vector3 forSlope = (light - mean) / Vector3.Max(spread, new(1e-6f));
            return new(forSlope, new Vector3(1f / shown.Count) - forSlope * mean);
        }

        return shown.ToDictionary(solid => solid.Key, solid => WeightsOf(solid.Value));
    }

    public static void Accumulate(Span<Vector3> sum, ReadOnlySpan<Vector3> light, Vector3 weight)
    {
        for (int i = 0; i < light.Length; i++)
            sum[i] += light[i] * weight;
    }
}
