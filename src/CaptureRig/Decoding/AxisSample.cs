using CaptureRig.Numerics;
using CaptureRig.Solving.Striped;

namespace CaptureRig.Decoding;

/// <summary>
/// A well-lit pixel, decoded along one axis. In each frame its light is Offset + Gain × the display's.
/// </summary>
internal sealed record AxisSample(int Pixel, float Position, float Sigma, float Offset, float Gain)
{
    /// <summary>The share of its readings' length that the fit leaves.</summary>
    public float Misfit { get; private init; }

    /// <summary>The standard deviation of its position, in display pixels, as that misfit implies it.</summary>
    public float Scatter { get; private init; }

    /// <summary>Searches the whole axis, unless there is a <paramref name="start"/> to climb from.</summary>
    public static AxisSample Decode(PatternAxis axis, int pixel, AxisSample? start)
    {
        const float Tiny = 1e-9f;
        float[] readings = new float[axis.Looks.Lanes];
        float mean = axis.Read(pixel, readings);
        AxisFit fit = start is null
            ? axis.Search(readings)
            : axis.Near(readings, new(start.Position, axis.Looks.LevelOf(start.Sigma), 0));
        float position = axis.Between(readings, fit);
        float[] shown = Shown(axis, position, fit.Sigma);
        var line = Trend.Of(shown, readings[..shown.Length]);
        float steepness = MathF.Sqrt(
            Shown(axis, position + 0.5f, fit.Sigma)
                .Zip(Shown(axis, position - 0.5f, fit.Sigma), (a, b) => (a - b) * (a - b))
                .Sum()
        );
        return new(pixel, position, fit.Sigma, mean + line.AtZero, Math.Max(Tiny, line.Slope))
        {
            Misfit = MathF.Sqrt(fit.Cost / Math.Max(Tiny, Looks.Dot(readings, readings))),
            Scatter = line.Scatter / Math.Max(Tiny, line.Slope * steepness),
        };
    }

    public static float[] Shown(PatternAxis axis, float position, float sigma)
    {
        float[] lights = new float[axis.Frames.Length];
        axis.Blurred(position, sigma, lights);
        return lights;
    }

    /// <summary>How far a photograph is from a pattern here, as a share of the pixel's contrast.</summary>
    public float Miss(float[] profile, short code, Responses responses)
    {
        float shown = 0;
        foreach (var (pixel, share) in new AxisWindow(Position, Sigma, profile.Length))
            shown += share * responses.Display.At(profile[pixel]);
        return (responses.LightOf(code) - Offset) / Gain - shown;
    }
}
