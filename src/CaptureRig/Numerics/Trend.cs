namespace CaptureRig.Numerics;

/// <summary>A straight line through measurements.</summary>
/// <param name="AtZero">Its value at 0.</param>
/// <param name="Slope">Its rise from 0 to 1.</param>
/// <param name="Scatter">The measurements' standard deviation about it.</param>
/// <param name="SlopeError">The slope's.</param>
internal sealed record Trend(float AtZero, float Slope, float Scatter, float SlopeError)
{
    /// <summary>Standard deviations. With a handful of measurements, chance passes this about once in fifty.</summary>
    private const float Significant = 3;

    public bool IsSignificant => Math.Abs(Slope) > Significant * SlopeError;

    public static Trend Of(IReadOnlyList<float> xs, IReadOnlyList<float> ys)
    {
        float meanX = xs.Average();
        float meanY = ys.Average();
        float spread = xs.Sum(x => (x - meanX) * (x - meanX));
        float slope = spread > 0 ? xs.Zip(ys, (x, y) => (x - meanX) * (y - meanY)).Sum() / spread : 0;
        float squares = xs.Zip(ys, (x, y) => MathF.Pow(y - meanY - slope * (x - meanX), 2)).Sum();
        float scatter = MathF.Sqrt(squares / Math.Max(1, xs.Count - 2));
        return new(
            meanY - slope * meanX,
            slope,
            scatter,
            spread > 0 ? scatter / MathF.Sqrt(spread) : float.PositiveInfinity
        );
    }
}
