using CaptureRig.Imaging;

namespace CaptureRig.Patterns;

/// <summary>
/// Sinusoids along one direction, with periods spaced evenly on a log scale from 0 (the whole backdrop) to 1 (the
/// finest).
/// </summary>
internal sealed record WaveSet(double Angle, int Count, double From, double To)
{
    /// <summary>
    /// The coarsest wave is a quarter longer than the backdrop, so that its two edges cannot be confused.
    /// </summary>
    private const double LongestShare = 1.25;

    public IEnumerable<(double Fineness, Vector2 Frequency)> WavesOn(Box backdrop, double finest)
    {
        var (sin, cos) = double.SinCosPi(Angle / 180);
        double coarsest = LongestShare * (Math.Abs(cos) * backdrop.Width + Math.Abs(sin) * backdrop.Height);
        for (int n = 0; n < Count; n++)
        {
            double fineness = From + (To - From) * n / Math.Max(1, Count - 1);
            double period = coarsest * Math.Pow(finest / coarsest, fineness);
            // Rounded, so that waves which are meant to be as fine keep the recipe's order.
            yield return (
                Math.Round(fineness, 6),
                new((float)(Math.Tau / period * cos), (float)(Math.Tau / period * sin))
            );
        }
    }
}
