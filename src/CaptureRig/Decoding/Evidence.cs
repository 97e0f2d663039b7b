using CaptureRig.Solving.Striped;

namespace CaptureRig.Decoding;

/// <summary>
/// How well pixels' readings bear out a guess at their sources. One pixel's word is weak, but those of a block add up.
/// </summary>
internal sealed record Evidence(AxisReadings Across, AxisReadings Down)
{
    /// <summary>
    /// A guess must beat one that is a stripe away by this many standard errors. Chance does so once in a few thousand.
    /// </summary>
    private const float Significant = 3.5f;

    /// <summary>How far a guess may be moved, in finest stripes, and the steps in which that is tried.</summary>
    private const float Slack = 0.5f;

    private const int SlackSteps = 4;

    /// <summary>The likeness that noise alone gives a pixel: the standard deviation of a likeness.</summary>
    public float Noise => MathF.Sqrt(2f / (Across.Looks.Lanes + Down.Looks.Lanes));

    /// <summary>From −1 to 1.</summary>
    public float Likeness(int pixel, Vector2 source) =>
        (Likeness(Across, pixel, source.X) + Likeness(Down, pixel, source.Y)) / 2;

    /// <summary>
    /// The small shift that best fits guesses to their pixels, or null if the finest frames do not bear them out.
    /// </summary>
    public Vector2? Confirm(IReadOnlyList<(int Pixel, Vector2 Source)> guesses)
    {
        int[] pixels = [.. guesses.Select(guess => guess.Pixel)];
        return
            Confirm(Across, pixels, [.. guesses.Select(guess => guess.Source.X)]) is { } x
            && Confirm(Down, pixels, [.. guesses.Select(guess => guess.Source.Y)]) is { } y
            ? new(x, y)
            : null;
    }

    /// <summary>
    /// At the blur that just shows the finest frame. A sharper look would trust its edges more than a dim pixel can.
    /// </summary>
    private static int LevelOf(AxisReadings axis) => axis.Looks.LevelOf(axis.FinestStripe / 3);

    private static void ReadUnit(AxisReadings axis, int pixel, Span<float> readings)
    {
        axis.Read(pixel, readings);
        float perNorm = 1 / Math.Max(1e-6f, MathF.Sqrt(Looks.Dot(readings, readings)));
        foreach (ref float reading in readings)
            reading *= perNorm;
    }

    private static float Likeness(AxisReadings axis, int pixel, float position)
    {
        Span<float> readings = stackalloc float[axis.Looks.Lanes];
        ReadUnit(axis, pixel, readings);
        return Looks.Dot(readings, axis.Looks.At(position, LevelOf(axis)));
    }

    private static float? Confirm(AxisReadings axis, int[] pixels, float[] positions)
    {
        int lanes = axis.Looks.Lanes;
        int level = LevelOf(axis);
        float[] readings = new float[pixels.Length * lanes];
        for (int n = 0; n < pixels.Length; n++)
            ReadUnit(axis, pixels[n], readings.AsSpan(n * lanes, lanes));
        float[] Matches(float shift) =>
            [
                .. positions.Select(
                    (position, n) =>
                        Looks.Dot(readings.AsSpan(n * lanes, lanes), axis.Looks.At(position + shift, level))
                ),
            ];

        var shifts = Enumerable
            .Range(-SlackSteps, 2 * SlackSteps + 1)
            .Select(step => step * Slack * axis.FinestStripe / SlackSteps);
        float best = shifts.MaxBy(shift => Matches(shift).Sum());
        float[] own = Matches(best);
        // Light that has bounced follows the coarse frames too, so only the fine ones can tell this surface from
        // another.
        float[] rivals = [-2, -1, 1, 2];
        float[][] others = Array.ConvertAll(rivals, stripes => Matches(best + stripes * axis.FinestStripe));
        float[] leads = [.. own.Select((match, n) => match - others.Average(other => other[n]))];
        return IsPositive(leads) && others.All(other => other.Sum() < own.Sum()) ? best : null;
    }

    private static bool IsPositive(float[] samples)
    {
        float mean = samples.Average();
        float variance = samples.Average(sample => (sample - mean) * (sample - mean));
        return mean > Significant * MathF.Sqrt(variance / samples.Length);
    }
}
