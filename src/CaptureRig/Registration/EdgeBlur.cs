using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Registration;

/// <summary>How sharp a photograph of the margin is.</summary>
internal static class EdgeBlur
{
    /// <summary>
    /// The blur's standard deviation in display pixels. Shake blurs one way only, so the worse of the level and the
    /// upright edges counts.
    /// </summary>
    /// <param name="photo">The photograph.</param>
    /// <param name="margin">What it shows.</param>
    /// <param name="view">Where that is in it.</param>
    /// <param name="evening">For a place in it, the factor that takes a pulsed backlight's bands out.</param>
    public static float Measure(Photograph photo, Margin margin, View view, Func<Vector2, float>? evening = null) =>
        StripLevels
            .Read(photo, margin, view, PatchSample.Roughly)
            .Select(levels => margin.Strips[levels.Index])
            .GroupBy(strip => strip.Patches[0].Box.X == strip.Patches[4].Box.X)
            .Select(same =>
                same.Select(strip =>
                        Across(
                            at => photo.LightAt(at, photo.Nominal).Mean() * (evening?.Invoke(at) ?? 1),
                            view.Warp,
                            strip
                        )
                    )
                    .Median()
            )
            .DefaultIfEmpty()
            .Max();

    /// <summary>
    /// From the edge between a strip's white and black patches: a Gaussian edge's s(1 − s) sums to σ/√π.
    /// </summary>
    private static float Across(Func<Vector2, float> lightAt, Warp warp, PatchStrip strip)
    {
        const int Steps = 96,
            Lines = 9,
            Ends = 8;
        Vector2 white = strip.Patches[0].Box.Centre;
        Vector2 across = strip.Patches[4].Box.Centre - white;
        Vector2 along = new(-across.Y, across.X);
        float[] profile =
        [
            .. Enumerable
                .Range(0, Steps)
                .Select(i =>
                    Enumerable
                        .Range(-Lines / 2, Lines)
                        .Average(line =>
                            lightAt(warp.ToPhoto(white + across * (i + 0.5f) / Steps + along * line / (2 * Lines)))
                        )
                ),
        ];
        float high = profile[..Ends].Average();
        float low = profile[^Ends..].Average();
        // Only near the crossing, where the flats' noise and slope do not add up.
        return profile.Select(v => (v - low) / (high - low)).Where(s => s is > 0.03f and < 0.97f).Sum(s => s * (1 - s))
            * across.Length()
            / Steps
            * MathF.Sqrt(MathF.PI)
            * 1.04f;
    }
}
