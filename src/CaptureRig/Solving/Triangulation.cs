using CaptureRig.Developing;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Solving;

/// <summary>
/// The solid frames, solved per channel by least squares (Smith and Blinn's triangulation; Zongker 1998, section 3.1):
/// a pixel's light is Black + Slope × the backdrop's. All are in units of the margin's white, before the clean plate.
/// </summary>
/// <param name="Slope">What a white backdrop adds.</param>
/// <param name="Black">The light before a black backdrop, with the margin lit as in every other frame.</param>
/// <param name="Own">The same with the margin's light cancelled.</param>
internal sealed record Triangulation(Image Slope, Image Black, Image Own)
{
    public static Triangulation Read(ShotDeveloper developer)
    {
        Dictionary<int, LineWeights> weights = WeightsOfSolids(developer);
        var slope = new Image(developer.Grid.Width, developer.Grid.Height, 3);
        Image black = slope.Like();
        Image dark = slope.Like();
        void Fold(int frame, Image light)
        {
            if (frame == Sequence.DarkIndex)
            {
                light.Rgb.CopyTo(dark.Rgb);
                return;
            }
            Accumulate(slope, light, weights[frame].ForSlope);
            Accumulate(black, light, weights[frame].ForBlack);
        }

        developer.Stream([Sequence.DarkIndex, .. weights.Keys], Fold);
        Vector3 dimming =
            developer.Photometry.Emitted(Rgb8.White.Dimmed(Dark.Dimming)) / developer.Frames[Sequence.DarkIndex].Room;
        CancelMargin(dark, black, dimming);
        return new(slope, black, Own: dark);
    }

    /// <summary>
    /// A line's slope and intercept are weighted sums of its points, so each frame can be added and dropped.
    /// </summary>
    private static Dictionary<int, LineWeights> WeightsOfSolids(ShotDeveloper developer)
    {
        var shown = developer
            .Shot.Sequence.FramesOf<Solid>()
            .ToDictionary(solid => solid.Frame, solid => developer.Photometry.Emitted(solid.Pattern.Colour));
        Vector3 mean = shown.Values.Aggregate(Vector3.Add) / shown.Count;
        Vector3 spread = shown.Values.Select(light => (light - mean) * (light - mean)).Aggregate(Vector3.Add);
        LineWeights WeightsOf(Vector3 light)
        {
            Vector3 forSlope = (light - mean) / Vector3.Max(spread, new(1e-6f));
            return new(forSlope, new Vector3(1f / shown.Count) - forSlope * mean);
        }

        return shown.ToDictionary(solid => solid.Key, solid => WeightsOf(solid.Value));
    }

    private static void Accumulate(Image sum, Image light, Vector3 weight)
    {
        if (weight == default)
            return;
        lock (sum)
        {
            Span<Vector3> from = light.Rgb;
            Span<Vector3> to = sum.Rgb;
            for (int i = 0; i < from.Length; i++)
                to[i] += from[i] * weight;
        }
    }

    /// <summary>
    /// With M for the margin's light, black = Own + M, and the dark frame is scale × Own + dimming × M. The scale is
    /// nearly 1, but rests on the monitor's response in its shadows; the pixels that see no margin give it exactly.
    /// </summary>
    private static void CancelMargin(Image dark, Image black, Vector3 dimming)
    {
        const float MostDimming = 0.5f;
        float scale = ScaleOfDark(dark, black);
        dimming = Vector3.Min(dimming / scale, new(MostDimming));
        Span<Vector3> darks = dark.Rgb;
        Span<Vector3> blacks = black.Rgb;
        for (int i = 0; i < darks.Length; i++)
            darks[i] = (darks[i] / scale - dimming * blacks[i]) / (Vector3.One - dimming);
    }

    private static float ScaleOfDark(Image dark, Image black)
    {
        // Of white; and the ratios within which a pixel sees none of the margin.
        const float WellLit = 0.03f,
            Lowest = 0.8f,
            Highest = 1.25f;
        const int Samples = 100_000,
            FewestSamples = 200;
        List<float> ratios =
        [
            .. Statistics
                .Spread(dark.Area, Samples)
                .Where(pixel => black.Rgb[pixel].Mean() > WellLit)
                .Select(pixel => dark.Rgb[pixel].Mean() / black.Rgb[pixel].Mean())
                .Where(ratio => ratio is > Lowest and < Highest),
        ];
        return ratios.Count >= FewestSamples ? ratios.Median() : 1;
    }

    private readonly record struct LineWeights(Vector3 ForSlope, Vector3 ForBlack);
}
