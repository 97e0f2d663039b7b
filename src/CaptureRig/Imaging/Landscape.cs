namespace CaptureRig.Imaging;

/// <summary>
/// A painted evening over a lake, seen from a tiled terrace: a background with edges, gradients and fine detail for
/// glass to bend.
/// </summary>
internal static class Landscape
{
    private const float Horizon = 0.56f,
        Terrace = 0.74f;

    /// <summary>Of white. A pixel that differs by more from a neighbour is on an edge.</summary>
    private const float SmoothStep = 0.01f;

    /// <summary>No <see cref="Ridge"/> is higher, or deeper.</summary>
    private const float TallestRidge = 1;

    /// <summary>Most of it is smooth, so only the edges take more than one sample to a pixel.</summary>
    public static Image Paint(int width, int height)
    {
        Vector3 Sample(float x, float y) => At((x + 0.5f - width / 2f) / height, (y + 0.5f) / height);
        Vector3 MeanOfFour(int x, int y)
        {
            Vector3 sum = default;
            for (int n = 0; n < 4; n++)
                sum += Sample(x + n % 2 * 0.5f - 0.25f, y + n / 2 * 0.5f - 0.25f);
            return sum / 4;
        }

        Image rough = Image.FromColours(width, height, (x, y) => Sample(x, y));
        return Image.FromColours(width, height, (x, y) =>
            (IsOnEdge(rough, x, y) ? MeanOfFour(x, y) : rough.Colour(x, y)).Clip()
        );
    }

    private static bool IsOnEdge(Image rough, int x, int y)
    {
        ReadOnlySpan<Vector3> colours = rough.Rgb;
        int at = y * rough.Width + x;
        int left = x > 0 ? at - 1 : at;
        int right = x + 1 < rough.Width ? at + 1 : at;
        int above = y > 0 ? at - rough.Width : at;
        int below = y + 1 < rough.Height ? at + rough.Width : at;
        Vector3 across = Vector3.Abs(colours[left] - colours[right]);
        Vector3 down = Vector3.Abs(colours[above] - colours[below]);
        return Vector3.MaxNative(across, down).Largest() > SmoothStep;
    }

    private static Vector3 At(float u, float v)
    {
        if (v > Terrace)
        {
            float depth = 1 / (v - 0.42f);
            bool light = (((int)MathF.Floor(u * depth * 3.2f) + (int)MathF.Floor(depth * 4.2f)) & 1) == 0;
            return (light ? new Vector3(0.86f, 0.62f, 0.42f) : new(0.16f, 0.08f, 0.1f))
                * (0.6f + 0.4f * MathF.Exp(-3 * (u - 0.3f) * (u - 0.3f)));
        }
        if (v < Horizon)
            return Above(u, v);
        float ripple = MathF.Sin(9 / (v - Horizon + 0.07f) + 2 * MathF.Sin(u * 23 + v * 90));
        return Above(u + 0.012f * ripple, Horizon - (v - Horizon) * 1.7f - 0.012f * (ripple + 1))
                * new Vector3(0.6f, 0.68f, 0.85f)
            + new Vector3(0.01f, 0.03f, 0.06f);
    }

    private static Vector3 Above(float u, float v)
    {
        for (int range = 2; range >= 0; range--)
        {
            float belowMiddle = v - (0.4f + 0.05f * range - 0.1f * Math.Abs(u - 0.3f));
            float inPeaks = belowMiddle / (0.075f - 0.018f * range);
            if (inPeaks > TallestRidge || (inPeaks > -TallestRidge && inPeaks > Ridge(u + range, range)))
                return Vector3.Lerp(new(0.42f, 0.2f, 0.3f), new(0.02f, 0.035f, 0.09f), MathF.Sqrt(range / 2f))
                    * (0.75f + 0.5f * v);
        }
        return Sky(u, v);
    }

    private static Vector3 Sky(float u, float v)
    {
        float sun = Vector2.Distance(new(u, v), new(0.36f, 0.3f));
        if (sun < 0.055f)
            return new(1, 0.95f, 0.7f);
        float t = Math.Clamp(v / Horizon, 0, 1);
        Vector3 sky =
            t < 0.55f
                ? Vector3.Lerp(new(0.05f, 0.16f, 0.48f), new(0.72f, 0.4f, 0.48f), t / 0.55f)
                : Vector3.Lerp(new(0.72f, 0.4f, 0.48f), new(1, 0.55f, 0.14f), (t - 0.55f) / 0.45f);
        float cloud =
            Math.Clamp(2.2f * (Ridge(u * 0.35f + v * 7, 5) + 0.7f * Ridge(v * 11 - u * 0.5f, 9)) - 0.7f, 0, 1)
            * (1 - t);
        return Vector3.Lerp(sky, new(1, 0.68f, 0.55f), cloud) + new Vector3(0.6f, 0.35f, 0.1f) * MathF.Exp(-9 * sun);
    }

    private static float Ridge(float u, int seed)
    {
        float sum = 0;
        float frequency = 5;
        float size = 0.5f;
        for (int octave = 0; octave < 6; octave++, frequency *= 2.13f, size *= 0.48f)
            sum += size * MathF.Sin(u * frequency + seed * 2.4f + octave * octave * 1.7f);
        return sum;
    }
}
